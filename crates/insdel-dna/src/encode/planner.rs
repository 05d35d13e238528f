//! Choosing the size of a strand's message, and the numbers of blocks, parity and header strands.

use std::cmp::Reverse;

use codes_core::{ParameterError, check};

use super::parity::{block_parity, check_sparse, headers, headers_against, parity_for};
use super::span::Span;
use super::trial::{Estimate, Trials};
use super::{Options, Plan};
use crate::format::{
    HEADER_SLOTS, ID_TAG, Layout, MAX_GROUP_ROWS, MAX_ROWS, SHORT_INDEX_ROWS, Shape, Trailer,
};
use crate::progress::Progress;
use crate::{Error, Sequencer};

/// The largest share of lost strands that a plan allows for. A decoder cannot find the layout of a
/// block that has lost its 16 headers and its last 33 data rows, which here befalls one in 1,600.
const MAX_LOSS: f64 = 0.86;
/// The same for the strands that are in the tube, and go unread or fail. Their code must show in the
/// reads, and more of those cost far less than more strands.
const MAX_SEQUENCING_LOSS: f64 = 0.8;
/// The simulation has this many trials for each strand of a group, within the limits of [`Trials`].
/// Its error is then small beside chance.
const TRIALS_A_STRAND: usize = 2;
/// With a density and a dropout, the parity also covers this share of the other strands, which fail.
const DENSE_FAILURES: f64 = 0.02;
/// With a density, the parity is at least so many times the strands that the constraints rule out.
const OMITTED_FACTOR: f64 = 5.0;
/// So many strands of a block must decode before its id is known. Three show it, and the search for
/// the strand code needs a few more.
const UNAIDED_STRANDS: usize = 6;
/// Of the strands that decode, this share must do so before any id is known.
const LEAST_UNAIDED_SHARE: f64 = 0.5;
/// In version 2, every file gets the strand code that suits one of this size, by so many trials. Three
/// strands of a tiny file would not show a code of its own among the reads of large ones.
const USUAL_FILE_LEN: u64 = 1 << 20;
const USUAL_TRIALS: usize = 4000;
/// The most blocks of a file. Its ids then clash with another's at most twice in a million.
const MAX_BLOCKS: u64 = 4096;

impl Options {
    /// The plan for a file of `file_len` bytes that has no name. It takes a second or two of simulation.
    ///
    /// # Errors
    ///
    /// If no pool of this size meets the options.
    pub fn plan(&self, file_len: u64, progress: Progress) -> Result<Plan, Error> {
        Planner::new(self).plan(file_len, 0, progress)
    }
}

/// It keeps its simulations, which no plan depends on.
#[derive(Debug)]
pub struct Planner {
    options: Options,
    trials: Trials,
}

/// What is to be stored.
#[derive(Clone, Copy)]
struct Task {
    file_len: u64,
    name_len: usize,
    /// With a tag the version is 1.
    tag: Option<u8>,
    span: Span,
    /// The largest share of lost strands to plan for.
    max_loss: f64,
}

impl Task {
    fn version(&self) -> u8 {
        if self.tag.is_some() { 1 } else { 2 }
    }

    /// The plan with the fewest blocks. `parity` has that of a block, from its data rows and the
    /// number of blocks.
    fn plan(&self, shape: Shape, parity: impl Fn(usize, usize) -> usize) -> Option<Plan> {
        let (fields, has_blocks) = (shape.fields(self.version()), self.version() > 1);
        let overhead = if has_blocks { Trailer::FIXED_LEN + self.name_len } else { 0 };
        let rows = |len: u64| Layout::data_rows(overhead + len as usize, fields.row_len);
        let fewest = self.file_len.div_ceil((MAX_GROUP_ROWS * fields.row_len) as u64).max(1);
        let mut counts = if has_blocks { fewest..=MAX_BLOCKS } else { 1..=1 };
        let (blocks, layout) = counts.find_map(|blocks| {
            let data = rows(self.file_len.div_ceil(blocks));
            let parity = parity(data, blocks as usize);
            let layout = Layout { data, parity, headers: headers(parity) };
            let is_small = layout.groups() == 1 && layout.rows() <= SHORT_INDEX_ROWS;
            (is_small || !has_blocks).then_some((blocks, layout))
        })?;
        let longer = (self.file_len % blocks) as usize;
        let data_strands =
            longer * layout.data + (blocks as usize - longer) * rows(self.file_len / blocks);
        let (file_len, blocks) = (self.file_len, blocks as u16);
        layout.fits(&fields).then_some(Plan {
            file_len,
            shape,
            fields,
            blocks,
            layout,
            data_strands,
            span: self.span,
            channel: None,
        })
    }

    /// The plan that survives `loss`.
    fn plan_for(&self, shape: Shape, loss: Estimate) -> Option<Plan> {
        (loss.share <= self.max_loss)
            .then(|| self.plan(shape, |data, _| block_parity(data, loss)))?
    }

    fn too_large(&self) -> Error {
        let limit = if self.version() == 1 { "2^24 strands" } else { "4,096 blocks" };
        let rule = format!("it needs over {limit}; split the file");
        ParameterError::invalid("file size", self.file_len, rule).into()
    }
}

impl Planner {
    pub fn new(options: &Options) -> Self {
        Self { options: options.clone(), trials: Trials::new(options) }
    }

    pub fn plan(
        &mut self,
        file_len: u64,
        name_len: usize,
        progress: Progress,
    ) -> Result<Plan, Error> {
        self.options.check_read_length()?;
        let max_loss =
            Estimate::exact(MAX_SEQUENCING_LOSS).after(self.missing()).share.min(MAX_LOSS);
        let (tag, span) = (self.options.tag, Span::of(&self.options));
        let task = Task { file_len, name_len, tag, span, max_loss };
        let most =
            if task.version() == 1 { Options::MAX_TAGGED_LEN } else { Options::MAX_FILE_LEN };
        check::size("file size", usize::try_from(file_len).unwrap_or(usize::MAX), 0..=most)?;
        let mut plan = |task| match self.options.density {
            Some(density) => self.for_density(task, density, progress),
            None => self.for_channel(task, progress),
        };
        let with_tag = Task { tag: Some(0), ..task };
        match plan(task) {
            Err(Error::Parameter(codes_core::Error::Parameter(error)))
                if task.tag.is_none()
                    && file_len <= Options::MAX_TAGGED_LEN as u64
                    && plan(with_tag).is_ok() =>
            {
                Err(Error::NeedsTag(error))
            }
            result => result,
        }
    }

    /// The share of the strands that no coverage finds: they have dropped out, or have no molecule.
    fn missing(&self) -> f64 {
        self.trials.absent().after(self.options.dropout.unwrap_or(Sequencer::DROPOUT)).share
    }

    /// The shapes with an index of `index_len` bytes, by rising size of the message.
    fn shapes(&self, task: Task, index_len: usize) -> Vec<Shape> {
        let (Options { strand_len, rules, .. }, tag) = (&self.options, task.tag.unwrap_or(ID_TAG));
        let shape =
            |message_len| Shape { strand_len: *strand_len, message_len, rules: *rules, tag };
        let shapes = Shape::message_lens(*strand_len, index_len).map(shape);
        shapes.filter(|shape| task.version() == 1 || shape.may_have_ids()).collect()
    }

    /// The fewest strands that survive the channel.
    fn for_channel(&mut self, task: Task, progress: Progress) -> Result<Plan, Error> {
        let (channel, dropout) = (self.options.channel()?, self.missing());
        if dropout >= MAX_LOSS {
            return Err(self.refuse_missing().into());
        }
        // An index of three bytes is only for pools that need it.
        let mut shapes = [self.shapes(task, 2), self.shapes(task, 3)].concat();
        shapes.sort_by_key(|shape| {
            (Reverse(shape.fields(task.version()).row_len), shape.message_len)
        });
        let unread = Estimate::exact(self.trials.unread()).after(dropout);

        let trials = |plan: &Plan| TRIALS_A_STRAND * plan.layout.rows() / plan.layout.groups();
        let plan = match task.tag {
            Some(_) => self.best(task, (&shapes, unread), dropout, trials, progress)?,
            None => {
                let usual = Task { file_len: USUAL_FILE_LEN, name_len: 0, ..task };
                let code = self.best(
                    usual,
                    (&shapes, unread),
                    dropout,
                    |_| USUAL_TRIALS,
                    progress.part(0, 2),
                )?;
                let Some(shape) = code.map(|plan| plan.shape) else {
                    return Err(self.refuse_channel(&shapes, &channel));
                };
                let hoped = task.plan_for(shape, unread).ok_or_else(|| task.too_large())?;
                let [loss, unaided] =
                    [(true, trials(&hoped)), (false, 0)].map(|(has_ids, trials)| {
                        self.trials
                            .loss(shape, has_ids, trials, progress.part(1, 2))
                            .map(|loss| loss.after(dropout))
                    });
                let (loss, shown) =
                    (loss?, UNAIDED_STRANDS + parity_for(UNAIDED_STRANDS, unaided?));
                let plan = task.plan(shape, |data, _| {
                    block_parity(data, loss).max(shown.saturating_sub(data))
                });
                Some(plan.ok_or_else(|| task.too_large())?)
            }
        };
        if let Some(mut plan) = plan {
            check_sparse(&plan)?;
            plan.layout.headers = plan.layout.headers.max(headers_against(unread.share));
            return Ok(Plan { channel: Some(channel), ..plan });
        }
        let fits = shapes.iter().any(|&shape| task.plan_for(shape, unread).is_some());
        if unread.share <= task.max_loss && !fits {
            return Err(task.too_large());
        }
        Err(self.refuse_channel(&shapes, &channel))
    }

    fn refuse_channel(&mut self, shapes: &[Shape], channel: &Sequencer) -> Error {
        self.blocked_by_motifs(shapes).unwrap_or_else(|| {
            let [sequenced, all] = [MAX_SEQUENCING_LOSS, MAX_LOSS].map(|share| 100.0 * share);
            // The reads of a molecule count as one, so more of them may not help.
            let more = if channel.copies().is_some() { "copies and reads" } else { "reads" };
            let rule = format!(
                "it loses over {sequenced}% of the strands that are there or {all}% of all, or needs \
                 too many; plan for more {more}"
            );
            ParameterError::invalid("channel", channel, rule).into()
        })
    }

    /// Blames the copies if more of them would do, and else the dropout.
    fn refuse_missing(&self) -> ParameterError {
        let rule = format!(
            "a plan bears the loss of under {}% of the strands, at any coverage",
            100.0 * MAX_LOSS
        );
        let dropout = self.options.dropout.unwrap_or(Sequencer::DROPOUT);
        match self.options.copies.filter(|_| dropout < MAX_LOSS) {
            None => ParameterError::invalid("dropout", dropout, rule),
            Some(copies) => {
                ParameterError::invalid("copies", copies, rule).with_hint(format_args!(
                    "{:.1}% would have no molecule, so plan for more copies",
                    100.0 * self.missing()
                ))
            }
        }
    }

    /// The plan with the fewest strands among `shapes`, of which none loses less than `unread`.
    fn best(
        &mut self,
        task: Task,
        (shapes, unread): (&[Shape], Estimate),
        dropout: f64,
        trials: impl Fn(&Plan) -> usize,
        progress: Progress,
    ) -> Result<Option<Plan>, Error> {
        // A short simulation of each code picks those that are worth a long one.
        let hopes: Vec<_> = shapes.iter().map(|&shape| (shape, unread)).collect();
        let mut rough = self.race(task, &hopes, dropout, |_| 0, progress.part(0, 2))?;
        rough.sort_by_key(|(plan, _)| plan.strands());
        let hopes: Vec<_> = rough.iter().map(|(plan, loss)| (plan.shape, loss.least())).collect();
        let plans = self.race(task, &hopes, dropout, trials, progress.part(1, 2))?;
        Ok(plans.into_iter().map(|(plan, _)| plan).min_by_key(Plan::strands))
    }

    /// The plans and losses of those shapes that could beat the earlier ones with the loss that is
    /// hoped for. `trials` says how many each gets.
    fn race(
        &mut self,
        task: Task,
        hopes: &[(Shape, Estimate)],
        dropout: f64,
        trials: impl Fn(&Plan) -> usize,
        progress: Progress,
    ) -> Result<Vec<(Plan, Estimate)>, Error> {
        let (mut plans, mut settled_row_len) = (Vec::<(Plan, Estimate)>::new(), 0);
        for (done, &(shape, hope)) in hopes.iter().enumerate() {
            let progress = progress.part(done, hopes.len());
            progress.report("planning", 0, 1)?;
            let could_win = |hoped: &Plan| {
                hoped.fields.row_len != settled_row_len
                    && plans.iter().all(|(plan, _)| hoped.strands() < plan.strands())
            };
            let Some(hoped) = task.plan_for(shape, hope).filter(could_win) else { continue };
            if !self.trials.is_roomy(shape) {
                continue;
            }
            let has_ids = task.version() > 1;
            let loss = self.trials.loss(shape, has_ids, trials(&hoped), progress)?.after(dropout);
            let plan = task.plan_for(shape, loss);
            if plan.is_some() || loss.share > task.max_loss {
                settled_row_len = hoped.fields.row_len;
            }
            let Some(plan) = plan else { continue };
            // The code itself is found without the help of ids.
            if has_ids {
                let unaided = self.trials.loss(shape, false, 0, progress)?.after(dropout);
                if 1.0 - unaided.share < LEAST_UNAIDED_SHARE * (1.0 - loss.share) {
                    continue;
                }
            }
            plans.push((plan, loss));
        }
        Ok(plans)
    }

    /// The most parity that leaves `density` bits a base.
    fn for_density(&mut self, task: Task, density: f64, progress: Progress) -> Result<Plan, Error> {
        let (strand_len, bits) = (self.options.strand_len as f64, 8.0 * task.file_len as f64);
        let strands = (bits / (density * strand_len)) as usize;
        let is_long = task.version() == 1 && strands > SHORT_INDEX_ROWS;
        let (mut shapes, dropout) =
            (self.shapes(task, 2 + usize::from(is_long)), self.options.dropout);
        let most_strands =
            if task.version() == 1 { MAX_ROWS } else { MAX_BLOCKS as usize * SHORT_INDEX_ROWS };
        if strands > most_strands
            || shapes
                .last()
                .is_some_and(|&shape| task.plan_for(shape, Estimate::exact(0.0)).is_none())
        {
            return Err(task.too_large());
        }
        if dropout.is_none() {
            // Rows of 1 + D/2 bits a base split the redundancy about evenly between the strand code,
            // which meets errors, and the parity, which meets lost strands.
            let ideal = strand_len * (1.0 + density / 2.0) / 8.0;
            let gap = |shape: &Shape| (shape.fields(task.version()).row_len as f64 - ideal).abs();
            shapes.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        }
        let rest = |data: usize, blocks: usize| {
            let spare = (strands / blocks).saturating_sub(data);
            spare.saturating_sub(headers(spare))
        };
        let (mut most, mut barely) = (0.0f64, None);
        for (done, &shape) in shapes.iter().enumerate() {
            let progress = progress.part(done, shapes.len());
            progress.report("planning", 0, 1)?;
            let least = |cost: f64| {
                move |data: usize, _| {
                    let (omitted, lost) = (
                        (OMITTED_FACTOR * cost * data as f64) as usize,
                        dropout.unwrap_or(0.0).min(0.99),
                    );
                    let spare = |headers: usize| {
                        (lost * (data + headers) as f64 / (1.0 - lost)).ceil() as usize
                    };
                    (omitted + spare(headers(spare(HEADER_SLOTS))))
                        .max(data.div_ceil(MAX_GROUP_ROWS))
                }
            };
            let plan = task.plan(shape, rest);
            let could_help = plan.is_some()
                || task.plan(shape, least(0.0)).is_some_and(|it| it.density() > most);
            if !could_help || !self.trials.is_roomy(shape) {
                continue;
            }
            let least = least(self.trials.loss_without_errors(shape, progress)?);
            most = most.max(task.plan(shape, least).map_or(0.0, |plan| plan.density()));
            let Some(plan) = plan.filter(|plan| plan.layout.parity >= least(plan.layout.data, 0))
            else {
                continue;
            };
            let ample = |dropout| {
                parity_for(plan.layout.data, Estimate::exact(DENSE_FAILURES).after(dropout))
            };
            if dropout.is_none_or(|dropout| plan.layout.parity >= ample(dropout)) {
                return Ok(plan);
            }
            barely = Some(plan);
        }
        barely.ok_or_else(|| {
            self.blocked_by_motifs(&shapes).unwrap_or_else(|| {
                let (most, len) = ((most * 100.0).floor() / 100.0, task.file_len);
                let given = if dropout.is_some() { "strands and this dropout" } else { "strands" };
                let rule = format!(
                    "with these {given}, a file of {len} bytes reaches at most {most} bits a base; \
                     ask for less, or state a channel instead"
                );
                ParameterError::invalid("density", density, rule).into()
            })
        })
    }

    /// The error to give if the motifs rule out many strands even of the shortest message.
    fn blocked_by_motifs(&mut self, shapes: &[Shape]) -> Option<Error> {
        let shortest = *shapes.iter().min_by_key(|shape| shape.message_len)?;
        let (motifs, rule) = (
            self.options.motifs.len() / 2,
            "too few strands can avoid them; give fewer or longer motifs, or shorter strands",
        );
        (motifs > 0 && self.trials.loss_without_errors(shortest, Progress::NONE).ok()? > 0.1)
            .then(|| ParameterError::invalid("motifs", motifs, rule).into())
    }
}

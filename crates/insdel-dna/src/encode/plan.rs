//! The size of a strand's message, and the number of parity and header strands.

use codes_core::{ParameterError, check};

use super::{Options, trial};
use crate::format::{HEADER_SLOTS, Inner, Layout, MAX_ROWS, Shape};
use crate::progress::Progress;
use crate::{Error, Sequencer};

/// How a file of some size is laid out in strands.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    file_len: usize,
    /// Its tag is 0: the plan does not depend on it.
    pub(super) shape: Shape,
    pub(super) layout: Layout,
    channel: Option<Sequencer>,
}

/// The largest share of lost strands that a plan allows for.
const MAX_LOSS: f64 = 0.8;
/// The trials have this many times the stated errors, since real ones come in bursts.
const SAFETY: f64 = 1.25;

impl Options {
    /// The plan for a file of `file_len` bytes. It takes about a second of simulation.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if no pool of this size meets the options.
    pub fn plan(&self, file_len: usize) -> Result<Plan, Error> {
        self.plan_with_progress(file_len, Progress::NONE)
    }

    /// The same, and reports to `progress`.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`].
    pub fn plan_with_progress(&self, file_len: usize, progress: Progress) -> Result<Plan, Error> {
        Plan::new(file_len, self, progress)
    }
}

impl Plan {
    pub(super) fn new(
        file_len: usize,
        options: &Options,
        progress: Progress<'_>,
    ) -> Result<Self, Error> {
        check::size("file size", file_len, 0..=Options::MAX_FILE_LEN)?;
        let planner = Planner { file_len, options, progress };
        let (shape, layout, channel) = match options.density {
            Some(density) => {
                planner.for_density(density).map(|(shape, layout)| (shape, layout, None))?
            }
            None => {
                let third = options.error_rate / 3.0;
                let channel = Sequencer::new()
                    .with_errors(third, third, third)?
                    .with_coverage(options.coverage)?
                    .with_dropout(options.dropout)?;
                planner.for_channel().map(|(shape, layout)| (shape, layout, Some(channel)))?
            }
        };
        Ok(Self { file_len, shape, layout, channel })
    }

    /// The strands of the pool.
    pub fn strands(&self) -> usize {
        self.layout.strands()
    }

    /// Those that hold the file, its length and its hash.
    pub fn data_strands(&self) -> usize {
        self.layout.data
    }

    /// Those that hold parity. As many data and parity strands may be lost at random; a pool of
    /// over 32,767 of either kind is dealt into groups, which each bear their share.
    pub fn parity_strands(&self) -> usize {
        self.layout.parity
    }

    /// Those that state the layout. One of them must be read.
    pub fn header_strands(&self) -> usize {
        self.layout.headers
    }

    /// The bases of a strand, without primers.
    pub fn strand_len(&self) -> usize {
        self.shape.strand_len
    }

    /// The bases of the pool, without primers.
    pub fn bases(&self) -> u64 {
        self.strands() as u64 * self.strand_len() as u64
    }

    /// The bits of the file for each of those bases.
    pub fn density(&self) -> f64 {
        8.0 * self.file_len as f64 / self.bases() as f64
    }

    /// The channel that the pool is planned to survive. `None` if a density was asked for.
    pub fn channel(&self) -> Option<&Sequencer> {
        self.channel.as_ref()
    }
}

struct Planner<'a> {
    file_len: usize,
    options: &'a Options,
    progress: Progress<'a>,
}

impl Planner<'_> {
    /// The shapes with an index of `index_len` bytes, by rising size of the message.
    fn shapes(&self, index_len: usize) -> Vec<Shape> {
        let Options { strand_len, rules, .. } = *self.options;
        let shape = |message_len| Shape { strand_len, message_len, rules, tag: 0 };
        Shape::message_lens(strand_len, index_len).map(shape).collect()
    }

    fn data_rows(&self, shape: &Shape) -> usize {
        Layout::data_rows(self.file_len, shape.row_len())
    }

    /// The layout that survives if each strand is lost with the chance `loss`.
    fn layout(&self, shape: &Shape, loss: f64) -> Option<Layout> {
        if loss > MAX_LOSS {
            return None;
        }
        let data = self.data_rows(shape);
        let mut layout = Layout { data, parity: 1, headers: headers(loss, 1e-6) };
        // A group of N rows needs the parity f·N + 5·√(f·(1 − f)·N) + 3, and N includes it.
        while layout.rows() <= MAX_ROWS {
            let groups = layout.groups();
            let rows = layout.rows().div_ceil(groups) as f64;
            let needed = loss * rows + 5.0 * (loss * (1.0 - loss) * rows).sqrt() + 3.0;
            let parity = needed.ceil() as usize * groups;
            if parity <= layout.parity {
                break;
            }
            layout.parity = parity;
        }
        layout.fits(shape).then_some(layout)
    }

    /// The fewest strands that survive the channel.
    fn for_channel(&self) -> Result<(Shape, Layout), Error> {
        let Options { error_rate, coverage, dropout, .. } = *self.options;
        if dropout + (1.0 - dropout) * trial::failure_bound(0) > MAX_LOSS {
            let rule = "a plan bears the loss of under 80% of the strands, at any coverage";
            return Err(ParameterError::invalid("dropout", dropout, rule).into());
        }
        let sizes = trial::cluster_sizes(coverage);
        let loss = |cost| dropout + (1.0 - dropout) * (sizes[0] + trial::failure_bound(cost));
        let mut shapes = [self.shapes(2), self.shapes(3)].concat();
        shapes.sort_by_key(|shape| std::cmp::Reverse((shape.row_len(), shape.index_len() == 2)));

        let (mut best, mut planned_row_len) = (None::<(Shape, Layout)>, 0);
        for (done, shape) in shapes.iter().enumerate() {
            self.progress.report("planning", done, shapes.len())?;
            let wins =
                |layout: &Layout| best.is_none_or(|(_, best)| layout.strands() <= best.strands());
            // An index of three bytes is only for pools that need it.
            let could_win = self.layout(shape, loss(0)).is_some_and(|layout| wins(&layout));
            if !could_win || shape.row_len() == planned_row_len {
                continue;
            }
            let Some(inner) = Inner::new(*shape).ok().filter(trial::is_roomy) else { continue };
            let progress = self.progress.part(done, shapes.len());
            let cost = trial::cost(&inner, self.options, &sizes, SAFETY * error_rate, progress)?;
            let layout = self.layout(shape, loss(cost));
            if layout.is_some() || loss(cost) > MAX_LOSS {
                planned_row_len = shape.row_len();
            }
            best = layout.filter(wins).map(|layout| (*shape, layout)).or(best);
        }
        best.ok_or_else(|| {
            let fits = shapes.iter().any(|shape| self.layout(shape, loss(0)).is_some());
            if loss(0) <= MAX_LOSS && !fits {
                return self.too_large();
            }
            self.blocked_by_motifs(&shapes).unwrap_or_else(|| {
                let channel =
                    format!("{error_rate} errors a base, coverage {coverage}, dropout {dropout}");
                let rule =
                    "it loses over 80% of the strands, or needs over 2^24; plan for more reads";
                ParameterError::invalid("channel", channel, rule).into()
            })
        })
    }

    /// The most parity that leaves `density` bits a base.
    fn for_density(&self, density: f64) -> Result<(Shape, Layout), Error> {
        let strand_len = self.options.strand_len as f64;
        let strands = (8.0 * self.file_len as f64 / (density * strand_len)) as usize;
        if strands > MAX_ROWS {
            return Err(self.too_large());
        }
        // Rows of 1 + D/2 bits a base split the redundancy about evenly between the strand code,
        // which meets errors, and the parity, which meets lost strands.
        let ideal = strand_len * (1.0 + density / 2.0) / 8.0;
        let mut shapes = self.shapes(if strands <= 65_520 { 2 } else { 3 });
        let gap = |shape: &Shape| (shape.row_len() as f64 - ideal).abs();
        shapes.sort_by(|a, b| gap(a).total_cmp(&gap(b)));

        let mut most = 0.0f64;
        for (done, shape) in shapes.iter().enumerate() {
            self.progress.report("planning", done, shapes.len())?;
            let data = self.data_rows(shape);
            let spare = strands.saturating_sub(data);
            let headers = headers(spare as f64 / strands.max(1) as f64, 1e-4).min(spare / 3).max(6);
            let layout = Layout { data, parity: spare.saturating_sub(headers), headers };
            let reach = |parity: usize| {
                8.0 * self.file_len as f64 / ((data + parity + 6) as f64 * strand_len)
            };
            if !layout.fits(shape) && reach(1) <= most {
                continue;
            }
            let Some(inner) = Inner::new(*shape).ok().filter(trial::is_roomy) else { continue };
            // The constraints may cost strands even without errors. That must leave most parity.
            let progress = self.progress.part(done, shapes.len());
            let cost = trial::cost(&inner, self.options, &[0.0, 0.25], 0.0, progress)?;
            let share = 4.0 * cost as f64 / 1000.0;
            let needed = ((5.0 * share * data as f64) as usize).max(layout.groups());
            if layout.fits(shape) && layout.parity >= needed {
                return Ok((*shape, layout));
            }
            most = most.max(reach(needed));
        }
        Err(self.blocked_by_motifs(&shapes).unwrap_or_else(|| {
            let most = (most * 100.0).floor() / 100.0;
            let rule = format!(
                "with these strands, a file of {} bytes reaches at most {most} bits a base; \
                 ask for less, or state a channel instead",
                self.file_len
            );
            ParameterError::invalid("density", density, rule).into()
        }))
    }

    fn too_large(&self) -> Error {
        let rule = "it needs over 2^24 strands; split the file";
        ParameterError::invalid("file size", self.file_len, rule).into()
    }

    /// The error to give if the motifs rule out many strands even of the shortest message.
    fn blocked_by_motifs(&self, shapes: &[Shape]) -> Option<Error> {
        let inner = Inner::new(*shapes.iter().min_by_key(|shape| shape.message_len)?).ok()?;
        let rule =
            "too few strands can avoid them; give fewer or longer motifs, or shorter strands";
        (trial::cost(&inner, self.options, &[0.0, 0.1], 0.0, Progress::NONE).ok()? > 10)
            .then(|| ParameterError::invalid("motifs", self.options.motifs.len() / 2, rule).into())
    }
}

/// The headers that are all lost with at most the chance `risk`, from 4 to 16.
fn headers(loss: f64, risk: f64) -> usize {
    let all_lost = std::iter::successors(Some(loss), |all| Some(all * loss));
    (1 + all_lost.take(HEADER_SLOTS - 1).take_while(|&all| all > risk).count()).max(4)
}

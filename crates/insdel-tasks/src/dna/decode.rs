//! `dna decode`: the file in a pool's reads.

use insdel_dna::{Decoder, PoolSummary, Read};
use seq_files::Files;
use serde::{Deserialize, Serialize};

use crate::values::{Primers, apply, default_from_flags};
use crate::{Error, Progress, Result};

/// Fewer reads than this may show no pool although they come from one.
pub const ENOUGH_READS: u64 = 200;

/// Which pool to take, and what to keep after a loss.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// Uses only the reads with these primers, given as they stand in the strand
    #[arg(long, value_name = "LEFT,RIGHT")]
    pub primers: Option<Primers>,
    /// Takes the pool with this tag from a mixture
    #[arg(long, value_name = "T")]
    pub tag: Option<u8>,
    /// Takes the pool at this place in the list of a mixture, where tags do not tell them apart
    #[arg(long, value_name = "PLACE")]
    pub pick: Option<usize>,
    /// Looks only for strands of N bases without primers, which helps with very noisy reads
    #[arg(long, value_name = "N")]
    pub length: Option<usize>,
    /// Writes what survived at its right offsets, with zeros for the lost bytes, and lists them
    #[arg(long)]
    pub partial: bool,
}
default_from_flags!(Options);

/// The state of a pool, as its reads show it. Decoding stops once the hash matches, so the strands
/// found, the coverage and the margin are lower bounds.
#[derive(Debug, Serialize)]
pub struct Report {
    /// What tells it from others in one tube.
    pub tag: u8,
    /// The bases of a strand, without primers.
    pub length: usize,
    /// The reads taken in.
    pub reads: u64,
    /// The pairs of them that were joined into one.
    pub pairs_joined: u64,
    /// The reads that gave a strand.
    pub reads_used: u64,
    /// Those for each strand.
    pub coverage: f64,
    /// The deletions for each base.
    pub deletion_rate: f64,
    /// The insertions for each base.
    pub insertion_rate: f64,
    /// The substitutions for each base.
    pub substitution_rate: f64,
    /// The strands of the pool.
    pub strands: usize,
    /// Those that were decoded.
    pub strands_found: usize,
    /// Those of them that proved wrong.
    pub strands_wrong: usize,
    /// The share of the parity that was left.
    pub margin: f64,
    /// The tags of other pools in the reads.
    pub other_tags: Vec<u8>,
    /// Whether another file has the same tag, and this one prevailed.
    pub shares_tag: bool,
    /// The other pools.
    #[serde(skip)]
    pub other_pools: Vec<PoolSummary>,
}

impl From<&insdel_dna::Report> for Report {
    fn from(report: &insdel_dna::Report) -> Self {
        Self {
            tag: report.tag(),
            length: report.strand_len(),
            reads: report.reads(),
            pairs_joined: report.pairs_joined(),
            reads_used: report.reads_used(),
            coverage: report.coverage(),
            deletion_rate: report.deletion_rate(),
            insertion_rate: report.insertion_rate(),
            substitution_rate: report.substitution_rate(),
            strands: report.strands(),
            strands_found: report.strands_found(),
            strands_wrong: report.strands_wrong(),
            margin: report.margin(),
            other_tags: report.other_pools().iter().map(|pool| pool.tag).collect(),
            shares_tag: report.shares_tag(),
            other_pools: report.other_pools().into(),
        }
    }
}

/// What is known of a pool that is lost.
#[derive(Debug, Serialize)]
pub struct Loss {
    /// Its state.
    #[serde(flatten)]
    pub report: Report,
    /// The further strands that would have sufficed.
    pub strands_needed: usize,
    /// The factor on the reads that is likely to bring them, if any does.
    pub more_sequencing: Option<f64>,
    /// With `partial`, the start and stop of each slice that is zeros.
    pub lost: Option<Vec<(usize, usize)>>,
}

impl From<&insdel_dna::Loss> for Loss {
    fn from(loss: &insdel_dna::Loss) -> Self {
        Self {
            report: loss.report().into(),
            strands_needed: loss.strands_needed(),
            more_sequencing: loss.more_sequencing(),
            lost: loss.partial().map(|(_, lost)| crate::recover::slices(lost)),
        }
    }
}

impl Options {
    /// The library's decoder.
    pub fn decoder(&self) -> Result<Decoder<'static>> {
        let decoder = Decoder::new().with_partial(self.partial);
        let decoder =
            apply(decoder, self.primers.as_ref(), |it, ends| it.with_primers(&ends.0, &ends.1))?;
        let decoder = apply(decoder, self.tag, Decoder::with_tag)?;
        let decoder = apply(decoder, self.length, Decoder::with_length)?;
        Ok(self.pick.into_iter().fold(decoder, Decoder::with_pick))
    }

    /// What would help after `error`.
    fn advice(&self, error: &insdel_dna::Error) -> String {
        use insdel_dna::Error::{Mixture, NoPool, OnePrevails, SharedTag};
        match error {
            OnePrevails { tag } => format!("; add `tag={tag}` to take it"),
            SharedTag { .. } => {
                "; if their primers differ, choose one with `primers=LEFT,RIGHT`, and \
                                 otherwise sequence them apart"
                    .into()
            }
            NoPool { reads: 1..ENOUGH_READS } => "; sequence many times as many".into(),
            Mixture(pools) => {
                let tags = || pools.iter().map(|pool| pool.tag);
                let place = tags().position(|tag| Some(tag) == self.tag).unwrap_or(0) + 1;
                let unique = tags().find(|&tag| tags().filter(|&other| other == tag).count() == 1);
                let by_tag = unique.filter(|_| self.tag.is_none());
                let by_tag = by_tag.map(|tag| format!(", or by its tag, as with `tag={tag}`"));
                let by_tag = by_tag.unwrap_or_default();
                format!("\nChoose one by its place, as with `pick={place}`{by_tag}.")
            }
            _ => String::new(),
        }
    }
}

/// The file in `reads`, checked by its hash. It takes no more of them than it needs.
pub fn run(
    reads: impl IntoIterator<Item = Read>,
    options: &Options,
    progress: Progress,
) -> Result<(Vec<u8>, Report)> {
    match options.decoder()?.with_progress(progress).decode(reads).map_err(Error::from) {
        Ok((file, report)) => Ok((file, Report::from(&report))),
        Err(Error::Pool(error, _)) => {
            let advice = options.advice(&error);
            Err(Error::Pool(error, advice))
        }
        Err(error) => Err(error),
    }
}

/// The same for the sound records of `files`. `on_warning` is told what was left out. If that is why
/// no pool shows, it is the error instead.
pub fn run_on_files(
    files: &mut Files<'_>,
    options: &Options,
    on_warning: impl FnMut(String),
    progress: Progress,
) -> Result<(Vec<u8>, Report)> {
    use insdel_dna::Error::{NoPool, NoPrimers};
    let reads = std::iter::from_fn(|| {
        let record = files.next_sound()?;
        Some(Read::new(record.sequence()).with_name(record.name()).with_quality(record.quality()))
    });
    let result = run(reads, options, progress);
    if let Err(Error::Pool(NoPool { .. } | NoPrimers { .. }, _)) = result
        && let Some(fault) = files.unreadable().or(files.prevailing_fault())
    {
        return Err(fault.clone().into());
    }
    files.warnings().into_iter().for_each(on_warning);
    result
}

//! `dna decode`: the files in a tube's reads.

use insdel_dna::{Cause, Decoder, Decoding, Dropped, PoolSummary, Qc};
use serde::{Deserialize, Serialize};

use super::input::{self, Note, OnNews, OnNote, Reads};
use crate::error::require;
use crate::values::{Primers, apply, default_from_flags};
use crate::{Error, Progress, Result};

/// Fewer reads than this may show no pool although they come from one.
pub const ENOUGH_READS: u64 = 200;

/// Which file to take, and what to keep after a loss.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// Takes the file with this name or hash from a mixture
    #[arg(long, value_name = "NAME")]
    pub name: Option<String>,
    /// Uses only the reads with these primers, given as they stand in the strand
    #[arg(long, value_name = "LEFT,RIGHT")]
    pub primers: Option<Primers>,
    /// Takes the pool with this tag from a mixture
    #[arg(long, value_name = "T")]
    pub tag: Option<u8>,
    /// Takes the file at this place in the list of a mixture
    #[arg(long, value_name = "PLACE")]
    pub pick: Option<usize>,
    /// Looks only for strands of N bases without primers, which helps with very noisy reads
    #[arg(long, value_name = "N")]
    pub length: Option<usize>,
    /// Writes what survived at its right offsets, with zeros for the lost bytes, and lists them
    #[arg(long)]
    pub partial: bool,
    /// Takes every read and decodes every strand, and ends with a [`Note::Qc`]
    #[arg(skip)]
    pub qc: bool,
}
default_from_flags!(Options);

/// The state of a pool, as its reads show it. Decoding stops once the hash matches, so the strands
/// found, the coverage and the margin are lower bounds, except with `qc`.
#[derive(Debug, Serialize)]
pub struct Report {
    /// That of the format.
    pub version: u8,
    /// The name that was stored with it.
    pub name: Option<String>,
    /// Its XXH3-128, in hexadecimal.
    pub hash: Option<String>,
    /// The share of the strands that it needs which are there.
    pub part: f64,
    /// In version 1, what tells it from others in one tube. In version 2 it is always 2.
    pub tag: u8,
    /// The bases of a strand, without primers.
    pub length: usize,
    /// The reads taken in.
    pub reads: u64,
    /// The pairs of them that were joined into one.
    pub pairs_joined: u64,
    /// The parts that reads of several strands were split into, beyond the first of each.
    pub parts_split: u64,
    /// The reads that could not be of a strand.
    pub dropped: Dropped,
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
    /// Whether another file has the same tag or id, and this one prevailed.
    pub shares_tag: bool,
    /// Which file it is.
    #[serde(skip)]
    pub pool: PoolSummary,
    /// The other pools.
    #[serde(skip)]
    pub other_pools: Vec<PoolSummary>,
}

impl Report {
    /// The reads after mates were joined, and reads of several strands were split.
    pub fn molecules(&self) -> u64 {
        self.reads - self.pairs_joined + self.parts_split
    }
}

impl From<&insdel_dna::Report> for Report {
    fn from(report: &insdel_dna::Report) -> Self {
        let pool = report.pool();
        Self {
            version: pool.version,
            name: pool.name.clone(),
            hash: pool.hash.clone(),
            part: pool.part,
            tag: pool.tag,
            length: pool.strand_len,
            pool: pool.clone(),
            reads: report.reads(),
            pairs_joined: report.pairs_joined(),
            parts_split: report.parts_split(),
            dropped: report.dropped(),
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
    /// What stood most in the way.
    pub cause: Cause,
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
            cause: loss.cause(),
            more_sequencing: loss.more_sequencing(),
            lost: loss.partial().map(|(_, lost)| crate::recover::slices(lost)),
        }
    }
}

impl Options {
    /// The library's decoder.
    pub fn decoder(&self) -> Result<Decoder<'static>> {
        let decoder = Decoder::new().with_partial(self.partial).with_qc(self.qc);
        let decoder =
            apply(decoder, self.primers.as_ref(), |it, ends| it.with_primers(&ends.0, &ends.1))?;
        let decoder = apply(decoder, self.tag, Decoder::with_tag)?;
        let decoder = apply(decoder, self.length, Decoder::with_length)?;
        let decoder = self.name.as_deref().into_iter().fold(decoder, Decoder::with_name);
        Ok(self.pick.into_iter().fold(decoder, Decoder::with_pick))
    }

    /// A decoding of `reads` that has ended.
    fn run<'a>(
        &self,
        reads: Reads<'_>,
        decoder: &Decoder<'a>,
        on_news: OnNews<'_>,
        on_note: OnNote<'_>,
    ) -> Result<Decoding<'a>> {
        let decoding = input::decode(reads, decoder, on_news, on_note)?;
        if self.qc {
            on_note(Note::Qc(decoding.qc()));
        }
        Ok(decoding)
    }

    /// `error`, with what would help.
    fn advised(&self, error: insdel_dna::Error) -> Error {
        use insdel_dna::Error::{Mixture, NameUnread, NoPool, OnePrevails, SharedId, SharedTag};
        let advice = match &error {
            OnePrevails { tag } => format!("; add `tag={tag}` to take it"),
            SharedId { prevailing: Some(_), .. } => {
                "; add `pick=1` to take the more abundant one".into()
            }
            SharedTag { .. } | SharedId { .. } => {
                "; if their primers differ, choose one with `primers=LEFT,RIGHT`, and \
                                 otherwise sequence them apart"
                    .into()
            }
            NameUnread(_) => {
                "\nSequence more. For what one of them lacks, give `pick=PLACE` in place of `name`."
                    .into()
            }
            NoPool { reads: 1..ENOUGH_READS, cause: Cause::Unrelated | Cause::Foreign } => {
                "; sequence many times as many".into()
            }
            Mixture(pools) => {
                let is_named = |pool: &PoolSummary| self.name.is_some() && pool.name == self.name;
                let place =
                    pools.iter().position(|pool| Some(pool.tag) == self.tag || is_named(pool));
                let has_own_tag = |pool: &&PoolSummary| {
                    pool.version == 1
                        && pools.iter().filter(|other| other.tag == pool.tag).count() == 1
                };
                let by_tag = pools
                    .iter()
                    .find(has_own_tag)
                    .filter(|_| self.tag.is_none() && self.name.is_none());
                let by_tag =
                    by_tag.map(|pool| format!(", or by its tag, as with `tag={}`", pool.tag));
                let has_names = self.name.is_none() && pools.iter().any(|pool| pool.name.is_some());
                let by_name = if has_names { ", or by its name with `name=NAME`" } else { "" };
                let (place, by_tag) = (place.unwrap_or(0) + 1, by_tag.unwrap_or_default());
                format!("\nChoose one by its place, as with `pick={place}`{by_name}{by_tag}.")
            }
            _ => String::new(),
        };
        match Error::from(error) {
            Error::Pool(error, _) => Error::Pool(error, advice),
            error => error,
        }
    }
}

/// The one file in `reads`, checked by its hash. It takes no more of them than it needs. If no pool
/// shows because they cannot be read, that is the error.
pub fn one(
    reads: Reads<'_>,
    options: &Options,
    on_note: OnNote<'_>,
    progress: Progress,
) -> Result<(Vec<u8>, Report)> {
    let decoder = options.decoder()?.with_progress(progress);
    let decoding = options.run(reads, &decoder, &mut |_| Ok(()), on_note)?;
    let (file, report) = decoding.file().map_err(|error| options.advised(error))?;
    Ok((file, Report::from(&report)))
}

/// What became of `reads`, whether or not their files come back.
pub fn qc(
    reads: Reads<'_>,
    options: &Options,
    on_note: OnNote<'_>,
    progress: Progress,
) -> Result<Qc> {
    let decoder = options.decoder()?.with_all(true).with_qc(true).with_progress(progress);
    Ok(input::decode(reads, &decoder, &mut |_| Ok(()), on_note)?.qc())
}

/// Hands `on_file` each file in `reads` as soon as it is whole, and returns why the others are not.
pub fn all(
    reads: Reads<'_>,
    options: &Options,
    mut on_file: impl FnMut(Vec<u8>, Report) -> Result<()> + Send,
    on_note: OnNote<'_>,
    progress: Progress,
) -> Result<Vec<Error>> {
    require!(
        options.pick.is_none(),
        "pick",
        "`pick` takes one file, so it does not go with taking all"
    );
    let decoder = options.decoder()?.with_all(true).with_progress(progress);
    let mut on_news = |decoding: &mut Decoding<'_>| {
        decoding.take_files(|file, report| on_file(file, Report::from(&report)))
    };
    let losses = options.run(reads, &decoder, &mut on_news, on_note)?.losses();
    let advised = |error| match error {
        // The one that prevails has been handed out.
        insdel_dna::Error::OnePrevails { tag } => {
            options.advised(insdel_dna::Error::SharedTag { tag })
        }
        insdel_dna::Error::SharedId { id, .. } => {
            options.advised(insdel_dna::Error::SharedId { id, prevailing: None })
        }
        error => options.advised(error),
    };
    Ok(losses.map_err(advised)?.into_iter().map(advised).collect())
}

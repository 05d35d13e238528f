//! `insdel dna decode`.

use std::io::Write;
use std::iter;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use insdel_dna::{Decoder, Error, Loss, PoolSummary, Read, Report};
use seq_files::{Files, Record};

use super::{primers, with_bar};
use crate::files::{Inputs, Output, OutputArgs, Outputs, tell};
use crate::outcome::Outcome;

/// Gets a file back from sequencing reads
#[derive(clap::Args)]
#[command(after_help = "\
Give the reads as the sequencer wrote them, and both files of a paired run. No settings are needed.
A bad record, or the rest of a damaged file, is left out with a warning.
If too few strands can be read, the status is 1 and OUT is not written, unless you add --partial.

Examples:
  insdel dna decode run_R1.fastq.gz run_R2.fastq.gz -o photo.jpg
  insdel dna decode bam_pass -o photo.jpg
  insdel dna decode mixture.fastq --tag 3 -o notes.txt")]
pub struct Args {
    /// Files or folders of FASTQ, FASTA, BAM, SAM or one read a line, compressed or not [default: standard input]
    reads: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Uses only the reads with these primers, given as they stand in the strand
    #[arg(long, value_name = "LEFT,RIGHT", value_parser = primers)]
    primers: Option<(String, String)>,
    /// Takes the pool with this tag from a mixture
    #[arg(long, value_name = "T")]
    tag: Option<u8>,
    /// Takes the pool at this place in the list of a mixture, where tags do not tell them apart
    #[arg(long, value_name = "PLACE")]
    pick: Option<usize>,
    /// Looks only for strands of N bases without primers, which helps with very noisy reads
    #[arg(long, value_name = "N")]
    length: Option<usize>,
    /// Writes what survived at its right offsets, with zeros for the lost bytes, and lists them
    #[arg(long)]
    partial: bool,
}

/// Fewer reads than this may show no pool although they come from one.
const ENOUGH_TO_TELL: u64 = 200;

impl Args {
    fn decoder(&self) -> Result<Decoder<'static>> {
        let mut decoder = self
            .primers
            .iter()
            .try_fold(Decoder::new(), |decoder, (left, right)| decoder.with_primers(left, right))?;
        decoder = self.tag.into_iter().try_fold(decoder, Decoder::with_tag)?;
        decoder = self.length.into_iter().try_fold(decoder, Decoder::with_length)?;
        Ok(self.pick.into_iter().fold(decoder, Decoder::with_pick))
    }

    fn open(&self) -> Result<(Files<'static>, Output)> {
        let (mut inputs, mut sources, stdin) = (Inputs::new(), Vec::new(), [PathBuf::from("-")]);
        for path in if self.reads.is_empty() { &stdin[..] } else { &self.reads } {
            sources.extend(inputs.list(path)?);
        }
        let output = self.output.create(&mut Outputs::after(inputs))?;
        Ok((Files::new(sources), output))
    }
}

fn to_read(record: &Record) -> Read {
    Read::new(record.sequence()).with_name(record.name()).with_quality(record.quality())
}

pub fn run(args: Args) -> Result<Outcome> {
    let decoder = args.decoder()?;
    let (mut files, output) = args.open()?;
    let decoder = decoder.with_partial(args.partial || output.keeps_partial());
    let reads = iter::from_fn(|| files.next_sound().map(to_read));
    let result = with_bar(|observer| decoder.with_progress(observer).decode(reads));

    if let (Err(Error::NoPool { .. } | Error::NoPrimers { .. }), Some(fault)) =
        (&result, files.unreadable().or(files.prevailing_fault()))
    {
        bail!(fault.clone());
    }
    files.warnings().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
    match result {
        Ok((file, report)) => {
            output.save(&file)?;
            tell(describe(&report, file.len()));
            if !files.is_at_end() {
                tell(
                    "note: those reads were enough; the rest was not read, nor searched for other pools",
                );
            }
            Ok(Outcome::Done)
        }
        Err(error) => {
            let outcome = fail(error, &args, output)?;
            files.unreadable().map_or(Ok(outcome), |fault| bail!(fault.clone()))
        }
    }
}

/// Keeps what survived, and says what would help.
fn fail(error: Error, args: &Args, mut output: Output) -> Result<Outcome> {
    match &error {
        Error::Lost(loss) => {
            tell(format_args!("error: {loss}\n{}", describe_reads(loss.report())));
            match loss.partial() {
                Some((file, _)) if args.partial => output.save(file)?,
                // Without a commit, this is kept under another name.
                Some((file, _)) => output.write_all(file).context(output.cannot_write())?,
                None => {}
            }
            tell(describe_part(loss));
        }
        Error::OnePrevails { tag } => {
            tell(format_args!("error: {error}; add --tag {tag} to take it"))
        }
        Error::SharedTag { .. } => tell(format_args!(
            "error: {error}; if their primers differ, choose one with --primers LEFT,RIGHT, and \
             otherwise sequence them apart"
        )),
        Error::Mixture(pools) => bail!("{error}\n{}", how_to_choose(pools, args.tag)),
        Error::NoPool { reads: 0 } => {
            bail!("the input holds no reads; give FASTQ, FASTA, BAM, SAM, or one read a line")
        }
        Error::NoPool { reads: ..ENOUGH_TO_TELL } => {
            tell(format_args!("error: {error}; sequence many times as many"));
        }
        _ => bail!(error),
    }
    Ok(Outcome::DataLost)
}

/// Options that single out one of `pools`, beside the `given_tag`.
fn how_to_choose(pools: &[PoolSummary], given_tag: Option<u8>) -> String {
    let place = pools.iter().position(|pool| Some(pool.tag) == given_tag).unwrap_or(0) + 1;
    let is_unique = |tag: &u8| pools.iter().filter(|pool| pool.tag == *tag).count() == 1;
    let tag = pools.iter().map(|pool| pool.tag).find(is_unique).filter(|_| given_tag.is_none());
    let by_tag = tag.map_or(String::new(), |tag| format!(", or by its tag, as with --tag {tag}"));
    format!("Choose one by its place, as with --pick {place}{by_tag}.")
}

fn describe_reads(report: &Report) -> String {
    let joined = match report.pairs_joined() {
        0 => String::new(),
        pairs => format!(" ({pairs} pairs joined)"),
    };
    format!(
        "Reads:     {} of {} used{joined}, a coverage of {:.1}\n\
         Errors:    {:.2}% deleted, {:.2}% inserted, {:.2}% substituted",
        report.reads_used(),
        report.reads() - report.pairs_joined(),
        report.coverage(),
        100.0 * report.deletion_rate(),
        100.0 * report.insertion_rate(),
        100.0 * report.substitution_rate(),
    )
}

pub fn describe(report: &Report, file_len: usize) -> String {
    let mut text = format!(
        "Recovered: {file_len} bytes from strands of {} bases, with tag {}\n{}\n\
         Strands:   {} of {} found, {} of them wrong\n\
         Margin:    at least {:.0}% of the parity left",
        report.strand_len(),
        report.tag(),
        describe_reads(report),
        report.strands_found(),
        report.strands(),
        report.strands_wrong(),
        (100.0 * report.margin()).floor(),
    );
    for pool in report.other_pools() {
        text += &format!("\nnote: the reads hold another pool: {pool}");
    }
    if report.shares_tag() {
        text += "\nwarning: two files share this tag, and this is the one that prevailed";
    }
    text
}

fn describe_part(loss: &Loss) -> String {
    let Some((file, lost)) = loss.partial() else {
        return if loss.has_header() {
            "To keep what survived, give the same reads again with --partial.".into()
        } else {
            "Without a header, no part can be placed.".into()
        };
    };
    let mut text = String::new();
    for range in lost {
        text += &format!("lost: bytes {} to {}\n", range.start, range.end - 1);
    }
    text + &format!(
        "Wrote {} bytes, with zeros in place of the lost ones. No hash vouches for the others.",
        file.len()
    )
}

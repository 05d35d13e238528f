//! `insdel dna decode`.

use std::iter;
use std::path::PathBuf;

use anyhow::{Result, bail};
use insdel_dna::{Decoder, Error, Loss, Read, Report};
use insdel_text::{ReadFiles, ReadRecord};

use super::{primers, with_bar};
use crate::files::{Inputs, OutputArgs, Outputs, tell};
use crate::outcome::Outcome;

/// Gets a file back from sequencing reads
#[derive(clap::Args)]
#[command(after_help = "\
Give the reads as the sequencer wrote them, and both files of a paired run. No settings are needed.
If too few strands can be read, the status is 1 and OUT is not written, unless you add --partial.

Examples:
  insdel dna decode run_R1.fastq.gz run_R2.fastq.gz -o photo.jpg
  insdel dna decode mixture.fastq --tag 3 -o notes.txt")]
pub struct Args {
    /// FASTQ, FASTA or one read a line, gzipped or not [default: standard input]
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

fn open(paths: &[PathBuf], inputs: &mut Inputs) -> Result<ReadFiles<'static>> {
    let standard_input = [PathBuf::from("-")];
    let paths = if paths.is_empty() { &standard_input } else { paths };
    if let Some(folder) = paths.iter().find(|path| path.is_dir()) {
        let example = folder.join("*.fastq.gz");
        bail!("{} is a directory; give its files, as in {}", folder.display(), example.display());
    }
    let texts: Result<Vec<_>> =
        paths.iter().map(|path| inputs.list(path)?.open()?.into_text()).collect();
    Ok(ReadFiles::new(texts?))
}

fn to_read(record: &ReadRecord) -> Read {
    Read::new(&record.bases).with_name(&record.name).with_quality(&record.quality)
}

pub fn run(args: Args) -> Result<Outcome> {
    let mut decoder = Decoder::new().with_partial(args.partial);
    decoder = args
        .primers
        .iter()
        .try_fold(decoder, |decoder, (left, right)| decoder.with_primers(left, right))?;
    decoder = args.tag.into_iter().try_fold(decoder, Decoder::with_tag)?;
    decoder = args.length.into_iter().try_fold(decoder, Decoder::with_length)?;
    decoder = args.pick.into_iter().fold(decoder, Decoder::with_pick);
    let mut inputs = Inputs::new();
    let (mut files, mut fault) = (open(&args.reads, &mut inputs)?, None);
    let output = args.output.create(&mut Outputs::after(inputs))?;

    let next = || files.next_with(to_read).map_err(|error| fault = Some(error)).ok()?;
    let result = with_bar(|observer| decoder.with_progress(observer).decode(iter::from_fn(next)));
    for name in files.cut_short() {
        tell(format_args!("warning: {name} is cut off within a record; its whole reads are used"));
    }
    match (fault, &result) {
        // The hash has matched, so the fault has cost nothing.
        (Some(error), Ok(_)) => {
            tell(format_args!("warning: {error}; the reads before that were enough"))
        }
        (Some(error), Err(_)) => bail!(error),
        (None, _) => {}
    }
    match result {
        Ok((file, report)) => {
            output.save(&file)?;
            tell(describe(&report, file.len()));
            Ok(Outcome::Done)
        }
        Err(Error::Lost(loss)) => {
            if let Some((file, _)) = loss.partial() {
                output.save(file)?;
            }
            tell(describe_loss(&loss, args.partial));
            Ok(Outcome::DataLost)
        }
        Err(error @ Error::SharedTag { tag }) => {
            let advice = match args.tag {
                None => format!(", or try --tag {tag} for the more abundant one"),
                Some(_) => ", if they differ; otherwise the two must be sequenced apart".into(),
            };
            tell(format_args!("error: {error}; pick one by its --primers{advice}"));
            Ok(Outcome::DataLost)
        }
        Err(error @ Error::Mixture(_)) => {
            bail!("{error}\nChoose one with --tag, --primers or --pick.")
        }
        Err(Error::NoPool { reads: 0 }) => {
            bail!("the input holds no reads; give FASTQ, FASTA, or one read a line")
        }
        Err(error @ Error::NoPool { reads: ..ENOUGH_TO_TELL }) => {
            tell(format_args!("error: {error}; sequence many times as many"));
            Ok(Outcome::DataLost)
        }
        Err(error) => bail!(error),
    }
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

fn describe_loss(loss: &Loss, wants_partial: bool) -> String {
    let mut text = format!("error: {loss}\n{}\n", describe_reads(loss.report()));
    let Some((file, lost)) = loss.partial() else {
        return text
            + if wants_partial {
                "Without a header, no part can be placed."
            } else {
                "Add --partial to keep what survived."
            };
    };
    for range in lost {
        text += &format!("lost: bytes {} to {}\n", range.start, range.end - 1);
    }
    text + &format!(
        "Wrote {} bytes, with zeros in place of the lost ones. No hash vouches for the others.",
        file.len()
    )
}

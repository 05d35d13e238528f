//! `insdel dna encode`.

use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use insdel_tasks::Error;
use insdel_tasks::dna::encode::{Encoded, Options, Order, Plan};
use insdel_tasks::dna::sheet::Sheet;
use seq_files::{Format, Writer};
use serde::Serialize;

use crate::files::{Inputs, OutputArgs, Outputs, ReportArg};
use crate::outcome::Outcome;
use crate::progress;

/// Turns files into strands to synthesise
#[derive(clap::Args)]
#[command(after_help = "\
State the channel that you expect, or a density. Each file is stored with its name, without its
folder. Files can share a tube whether they are encoded together or apart, unless you give a --tag.

Examples:
  insdel dna encode photo.jpg -o pool.fasta
  insdel dna encode *.jpg -o order.csv --csv --length 110 --coverage 10 --avoid GAATTC
  insdel dna encode notes.txt -o order.csv --csv --pool-name notes --copies 3 --synthesis-error 0.01
  insdel dna encode notes.txt -o pool.fasta --density 1.2 --dropout 0.2")]
pub struct Args {
    /// The files to store [default: standard input]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    options: Options,
    /// Writes an order sheet with the columns name and sequence, instead of FASTA
    #[arg(long)]
    csv: bool,
    #[command(flatten)]
    sheet: Sheet,
    #[command(flatten)]
    json: ReportArg,
}

/// An order of several files.
#[derive(Serialize)]
struct Several {
    strands: usize,
    files: Vec<Encoded>,
}

pub fn run(args: Args) -> Result<Outcome> {
    ensure!(args.csv || args.sheet.pool_name.is_none(), "--pool-name needs --csv");
    args.sheet.check()?;
    let (mut order, mut inputs) = (Order::new(&args.options, args.files.len())?, Inputs::new());
    let paths = if args.files.is_empty() { vec!["-".into()] } else { args.files };
    let openers = paths.iter().map(|path| inputs.defer(path)).collect::<Result<Vec<_>>>()?;
    let mut outputs = Outputs::after(inputs);
    let (mut output, reporter) =
        (args.output.create_text(&mut outputs)?, args.json.reporter(outputs)?);
    let cannot_write = output.cannot_write();
    // A sheet's header waits for the first strand, so that a refusal writes nothing.
    let (mut buffered, mut writer) = (Some(BufWriter::with_capacity(1 << 18, &mut output)), None);
    let mut write = |name: &str, strand: &str| {
        if let Some(output) = buffered.take() {
            writer = Some(match args.csv {
                true => args.sheet.writer(output)?,
                false => Writer::new(output, Format::Fasta)?,
            });
        }
        writer
            .iter_mut()
            .try_for_each(|writer| writer.write(name.as_bytes(), strand.as_bytes(), b""))
    };
    let mut files = Vec::new();
    progress::watch("planning", |progress| {
        for (number, (path, open)) in paths.iter().zip(openers).enumerate() {
            let input = open()?;
            let (name, cannot_read) = (stored_name(path, input.can_reread()), input.cannot_read());
            let (shown, progress) = (input.name.clone(), progress.part(number, paths.len()));
            files.push(order.add(&name, input.into_seekable()?, &mut write, progress).map_err(
                |error| match error {
                    Error::Read(_) => anyhow!(error).context(cannot_read),
                    Error::Write(_) => anyhow!(error).context(cannot_write.clone()),
                    _ if paths.len() > 1 => anyhow!(error).context(shown),
                    _ => error.into(),
                },
            )?);
        }
        anyhow::Ok(())
    })?;
    writer.map_or(Ok(()), Writer::finish).context(cannot_write)?;
    drop(buffered);
    output.commit()?;
    match &files[..] {
        [only] => reporter.report(only, describe)?,
        _ => reporter.report(
            &Several { strands: files.iter().map(|it| it.written.strands()).sum(), files },
            describe_several,
        )?,
    }
    Ok(Outcome::Done)
}

/// The name of a pipe, such as `/dev/fd/63`, says nothing of its data.
pub fn stored_name(path: &Path, is_stored: bool) -> String {
    let name = path.file_name().filter(|_| is_stored && path != Path::new("-"));
    name.unwrap_or_default().to_string_lossy().into()
}

fn describe_loss(Encoded { written, bearable_loss, .. }: &Encoded) -> String {
    let share = 100.0 * *bearable_loss as f64 / written.strands() as f64;
    let which = if written.plan().is_one_word() { "" } else { " in a row" };
    format!("the loss of {bearable_loss} strands{which} ({share:.1}%)")
}

fn warn_of_omitted(omitted: usize) -> String {
    match omitted {
        0 => String::new(),
        _ => format!(
            "\nwarning: {omitted} strands could not meet the constraints and are left out; the parity makes up for them"
        ),
    }
}

/// What the laboratory must do for `files`, which have the same options.
fn describe_needs(files: &[Encoded]) -> String {
    let Plan { oligo_length, read_length, mate_length, has_primers, .. } = files[0].plan;
    let primers = match has_primers {
        true => " with the primers",
        false => "; without a primer at each end they cannot be amplified, so consider --primers",
    };
    let reads = files.iter().map(|file| file.plan.reads_needed).sum::<Option<u64>>();
    let count = reads.map_or(String::new(), |reads| format!("{reads} "));
    let mut text = format!(
        "\nOligos:    {oligo_length} bases{primers}\n\
         Needs:     {count}reads of at least {read_length} bases"
    );
    if mate_length < oligo_length {
        text += &format!(", or overlapping pairs of at least 2 x {mate_length}");
    }
    text + match files[0].written.plan().channel() {
        None => "; for their number, state a channel in place of --density",
        Some(channel) if channel.copies().is_none() => {
            "\nAssumes:   every read is of its own molecule; if a strand has few, give --copies"
        }
        Some(_) => "",
    }
}

pub fn describe(encoded: &Encoded) -> String {
    let (Encoded { name, plan, tag, .. }, strands, loss) =
        (encoded, encoded.written.strands(), describe_loss(encoded));
    let called = match name {
        _ if plan.version == 1 => format!(", with tag {tag}"),
        name => name.as_ref().map_or(String::new(), |name| format!(", called {name:?}")),
    };
    format!(
        "Encoded:   {} bytes became {strands} strands of {} bases{called}\n\
         Density:   {:.3} net bits a base, over {} bases without primers\n\
         Survives:  {}{}{}",
        plan.data_len,
        plan.length,
        plan.density,
        strands as u64 * plan.length as u64,
        plan.channel.as_ref().map_or(loss.clone(), |channel| format!("{channel}; or {loss}")),
        describe_needs(std::slice::from_ref(encoded)),
        warn_of_omitted(encoded.omitted),
    )
}

fn describe_several(Several { strands, files }: &Several) -> String {
    let line = |file: &Encoded| {
        let (name, len) = (file.name.as_deref().unwrap_or_default(), file.plan.data_len);
        format!(
            "Encoded:   {name:?}, {len} bytes in {} strands; it survives {}\n",
            file.written.strands(),
            describe_loss(file)
        )
    };
    let (plan, bytes) = (&files[0].plan, files.iter().map(|file| file.plan.data_len).sum::<u64>());
    let bases = *strands as u64 * plan.length as u64;
    format!(
        "{}Order:     {} files in {strands} strands of {} bases\n\
         Density:   {:.3} net bits a base, over {bases} bases without primers{}{}{}",
        String::from_iter(files.iter().map(line)),
        files.len(),
        plan.length,
        8.0 * bytes as f64 / bases as f64,
        plan.channel.as_ref().map_or(String::new(), |channel| format!("\nSurvives:  {channel}")),
        describe_needs(files),
        warn_of_omitted(files.iter().map(|file| file.omitted).sum()),
    )
}

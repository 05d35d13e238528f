//! `insdel racetrack`.

mod plot;
mod report;
mod row;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use racetrack_sim::{Decoder, Noise, Reread, Scheme, SchemeKind, ShiftsIn, Study};

use self::row::Row;
use crate::files::PlotArgs;
use crate::outcome::Outcome;
use crate::{options, progress, results};

/// Estimates how often codes for racetrack memory fail
#[derive(clap::Args)]
#[command(after_help = "\
A DUE is a failure that the decoder detects, an SDC one that it does not. --scheme, --decoder and
each P take a list, and every combination that exists is run.

Examples:
  insdel racetrack --plot rates.svg
  insdel racetrack --scheme fc2 --decoder paper,erasure --p-flip 1e-9 --scenarios
  insdel racetrack --scheme fc2 --vt-len 16 --data-tracks 4 --p-flip 1e-7
  insdel racetrack --scheme fc2 --decoder erasure --seek-every 256 --csv")]
pub struct Args {
    /// The codes [default: all that have the decoder]
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    scheme: Vec<SchemeName>,
    /// How the stored bits are decoded
    #[arg(long, value_delimiter = ',', ignore_case = true, default_value = "paper")]
    decoder: Vec<DecoderName>,
    /// The chance that a bit is skipped or read twice
    #[arg(long, value_name = "P", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(default_value = "1e-6")]
    p_shift: Vec<f64>,
    /// The chance that a bit is flipped
    #[arg(long, value_name = "P", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(default_value = "0,1e-9,1e-8,1e-7,1e-6")]
    p_flip: Vec<f64>,
    /// Where shifts happen
    #[arg(long, value_name = "WHERE", default_value = "anywhere")]
    shifts_in: Region,
    /// The bits in a VT codeword, from 8 to 64
    #[arg(long, value_name = "N", default_value_t = 64)]
    vt_len: usize,
    /// The data tracks of fc2, up to 247; check tracks are added [default: 64]
    #[arg(long, value_name = "K")]
    data_tracks: Option<usize>,
    /// Reads a track again after it shows a double shift
    #[arg(long)]
    reread: bool,
    /// Averages over runs of N reads, each after a seek, so that a lost track counts while it is lost
    #[arg(long, value_name = "N")]
    seek_every: Option<usize>,
    /// Takes plain Monte Carlo even where errors are rare enough for the stratified estimate
    #[arg(long)]
    monte_carlo: bool,
    /// The bytes of data read each second, for the time between failures
    #[arg(long, value_name = "BYTES", default_value = "1e9", value_parser = options::count)]
    bandwidth: u64,
    /// The words or arrays sampled for each row
    #[arg(long, value_name = "N", default_value_t = Study::DEFAULT_TRIALS)]
    #[arg(value_parser = options::count)]
    trials: u64,
    /// The same seed gives the same numbers, on any number of threads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Lists the error scenarios behind each row, with their shares
    #[arg(long)]
    scenarios: bool,
    #[command(flatten)]
    plotting: PlotArgs,
    /// Plots how many times fewer failures each other decoder has than paper
    #[arg(long, requires = "plot")]
    gain: bool,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
    /// Prints CSV, with a line for each row
    #[arg(long, conflicts_with_all = ["json", "scenarios"])]
    csv: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum SchemeName {
    /// Repairs one shift in a codeword
    Greenflag,
    /// Repairs one shift or one flip in a word
    Fc1,
    /// Adds a Hamming code across tracks
    Fc2,
}

impl SchemeName {
    fn kind(&self) -> SchemeKind {
        match self {
            Self::Greenflag => SchemeKind::GreenFlag,
            Self::Fc1 => SchemeKind::Fc1,
            Self::Fc2 => SchemeKind::Fc2,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum DecoderName {
    /// As published, with corrections for shifts inside a delimiter
    Paper,
    /// For greenflag: a bad checksum under a good delimiter is a failure
    Strict,
    /// For fc2: solves up to three suspect tracks from the others
    Erasure,
    /// For greenflag: accepts a right checksum under an unknown delimiter, as fc1 and fc2 do
    Tolerant,
}

impl DecoderName {
    fn decoder(&self) -> Decoder {
        match self {
            Self::Paper => Decoder::Paper,
            Self::Strict => Decoder::Strict,
            Self::Erasure => Decoder::Erasure,
            Self::Tolerant => Decoder::Tolerant,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Region {
    /// At every stored bit
    Anywhere,
    /// Never inside a delimiter, as the paper's figures assume
    Codeword,
}

const MAX_ROWS: usize = 500;

/// Every scheme with every decoder that it has. Nothing that the user named may go unused.
fn schemes(args: &Args) -> Result<Vec<Scheme>> {
    let named = if args.scheme.is_empty() { SchemeName::value_variants() } else { &args.scheme };
    let decoders: Vec<Decoder> = args.decoder.iter().map(DecoderName::decoder).collect();
    let reread = if args.reread { Reread::AfterDoubleShift } else { Reread::Never };
    let mut schemes = Vec::new();
    for kind in named.iter().map(SchemeName::kind) {
        let mut scheme = Scheme::new(kind, args.vt_len)?.with_reread(reread);
        if let (SchemeKind::Fc2, Some(data_tracks)) = (kind, args.data_tracks) {
            scheme = scheme.with_data_tracks(data_tracks)?;
        }
        let count = schemes.len();
        schemes.extend(decoders.iter().filter_map(|&decoder| scheme.with_decoder(decoder).ok()));
        if schemes.len() == count && !args.scheme.is_empty() {
            scheme.with_decoder(decoders[0])?;
        }
    }
    for decoder in decoders {
        if schemes.iter().all(|scheme| scheme.decoder() != decoder) {
            schemes[0].with_decoder(decoder)?;
        }
    }
    ensure!(
        args.data_tracks.is_none() || schemes.iter().any(|s| s.kind() == SchemeKind::Fc2),
        "only fc2 has a code across tracks, and it is not run; leave out --data-tracks"
    );
    let papers = schemes.iter().filter(|scheme| scheme.decoder() == Decoder::Paper).count();
    ensure!(
        !args.gain || (1..schemes.len()).contains(&papers),
        "--gain compares another decoder with paper; {}",
        gain_advice(&schemes)
    );
    Ok(schemes)
}

/// Names a second decoder that one of the `schemes` has.
fn gain_advice(schemes: &[Scheme]) -> String {
    let is_offered = |&decoder: &Decoder| schemes.iter().any(|s| s.with_decoder(decoder).is_ok());
    match [Decoder::Erasure, Decoder::Strict].into_iter().find(is_offered) {
        Some(decoder) => format!("use --decoder paper,{decoder}"),
        None => "this scheme has no other, so leave out --gain".into(),
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    let schemes = schemes(&args)?;
    let count = schemes.len().saturating_mul(args.p_shift.len()).saturating_mul(args.p_flip.len());
    ensure!(count <= MAX_ROWS, "the lists make {count} rows; shorten them to at most {MAX_ROWS}");
    let shifts_in = match args.shifts_in {
        Region::Anywhere => ShiftsIn::Anywhere,
        Region::Codeword => ShiftsIn::Codeword,
    };
    let mut studies = Vec::new();
    for scheme in schemes {
        for &p_shift in &args.p_shift {
            for &p_flip in &args.p_flip {
                let noise = Noise::new(p_shift, p_flip)?.with_shifts_in(shifts_in);
                let mut study = Study::new(scheme, noise)?.with_trials(args.trials)?;
                if let Some(reads) = args.seek_every {
                    study = study.with_seek_every(reads).context("--seek-every")?;
                }
                if args.monte_carlo {
                    study = study.with_monte_carlo();
                }
                studies.push((scheme, noise, study.with_seed(args.seed)));
            }
        }
    }
    let format = args.json.then_some("--json").or(args.csv.then_some("--csv"));
    let (plot_file, stdout) = args.plotting.create(format)?;

    let bar = progress::shares("estimating");
    let mut rows = Vec::new();
    for (scheme, noise, study) in studies {
        let estimate = study
            .with_progress(codes_channel::progress::Progress::new(&bar).part(rows.len(), count))
            .run()?;
        rows.push(Row::new(scheme, noise, estimate, args.bandwidth)?);
    }
    drop(bar);

    if let Some(file) = plot_file {
        let draw = if args.gain { plot::gains } else { plot::rates };
        file.save(draw(&rows, &args).svg()?)?;
    }
    if args.json {
        stdout.json(&report::object(&rows, &args))?;
    } else if args.csv {
        stdout.print(results::csv(&report::object(&rows, &args)))?;
    } else {
        stdout.print(report::text(&rows, &args))?;
    }
    Ok(Outcome::Done)
}

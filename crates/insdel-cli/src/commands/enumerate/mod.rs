//! `insdel enumerate`.

mod report;

use anyhow::{Context, Result, bail, ensure};
use clap::ArgAction;
use enumerators::{Congruence, CongruenceCode, Distance, DistanceCounter, Method};

use self::report::Report;
use crate::files::PlotArgs;
use crate::outcome::Outcome;
use crate::progress;

/// Counts a code's pairs of codewords at each distance, exactly
#[derive(clap::Args)]
#[command(after_help = "\
The code is all words whose symbols, times the weights, add up to A modulo M. For simultaneous
congruences, repeat --weights, --modulus and --residue.

Examples:
  insdel enumerate --vt 63 --flip 1e-4 --plot vt63.svg
  insdel enumerate --vt 15 --compare
  insdel enumerate --vt 10 --distance insdel --json
  insdel enumerate --weights 1,2,3,4 --modulus 9 --weights 1,1,1,1 --modulus 2 --q 4 --distance lee")]
pub struct Args {
    /// The Varshamov-Tenengolts code of length N: the weights 1 to N, modulo N + 1
    #[arg(long, value_name = "N", conflicts_with_all = ["weights", "modulus"])]
    vt: Option<usize>,
    /// The weight of each position
    #[arg(long, value_name = "W,W,...", allow_hyphen_values = true, value_parser = weights, action = ArgAction::Append)]
    weights: Vec<Weights>,
    /// The modulus that goes with --weights
    #[arg(long, value_name = "M")]
    modulus: Vec<u64>,
    /// The residue, below the modulus [default: 0]
    #[arg(long, value_name = "A", allow_negative_numbers = true, value_parser = residue)]
    residue: Vec<u64>,
    /// The number of symbols
    #[arg(long, value_name = "Q", default_value_t = 2)]
    q: u64,
    /// insdel and levenshtein take brute force, and so short codes
    #[arg(long, value_enum, ignore_case = true, default_value = "hamming")]
    distance: DistanceName,
    /// Every method gives the same integers
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodName,
    /// Compares all residues, and names the best
    #[arg(long, conflicts_with = "residue")]
    compare: bool,
    /// Adds the union bound on decoding errors when each bit flips with chance P
    #[arg(long, value_name = "P", value_delimiter = ',', allow_hyphen_values = true)]
    flip: Vec<f64>,
    /// Counts codewords by their number of nonzero symbols instead
    #[arg(long, conflicts_with_all = ["distance", "method", "compare", "flip", "extended"])]
    by_weight: bool,
    /// Splits the pairs by the unreduced sums of both words: the extended enumerator
    #[arg(long, conflicts_with_all = ["method", "compare", "flip", "plot"])]
    extended: bool,
    #[command(flatten)]
    plotting: PlotArgs,
    /// Prints one JSON object, with every digit
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DistanceName {
    Hamming,
    Lee,
    Insdel,
    Levenshtein,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    Auto,
    CharacterSum,
    BruteForce,
}

#[derive(Clone)]
struct Weights(Vec<i64>);

fn weights(text: &str) -> Result<Weights, String> {
    let weight = |item: &str| {
        let advice = |_| format!("{item:?} is no weight; give whole numbers, such as 1,2,4,7");
        item.trim().parse().map_err(advice)
    };
    text.split(',').map(weight).collect::<Result<_, _>>().map(Weights)
}

fn residue(text: &str) -> Result<u64, &'static str> {
    text.parse().map_err(|_| "give a whole number from 0 up, or use --compare for all residues")
}

impl Args {
    fn code(&self) -> Result<CongruenceCode> {
        let (n, mut congruences) = match (self.vt, self.weights.first()) {
            (Some(n), _) => (n, CongruenceCode::vt(n).context("--vt")?.congruences().to_vec()),
            (None, Some(first)) => {
                ensure!(
                    self.modulus.len() == self.weights.len(),
                    "give one --modulus for each --weights, as in --weights 1,2,4,7 --modulus 12"
                );
                let rules = self.weights.iter().zip(&self.modulus);
                let linear = rules.map(|(h, &m)| Congruence::linear(h.0.iter().copied(), m));
                (first.0.len(), linear.collect::<Result<_, _>>()?)
            }
            (None, None) => bail!("name a code: --vt 15, or --weights 1,2,4,7 --modulus 12"),
        };
        ensure!(
            [0, congruences.len()].contains(&self.residue.len()),
            "give one --residue for each congruence, or none{}",
            if congruences.len() == 1 { "; --compare tries all residues" } else { "" }
        );
        ensure!(
            !self.compare || congruences.len() == 1,
            "--compare takes one congruence; with several, give each its --residue"
        );
        for (congruence, &a) in congruences.iter_mut().zip(&self.residue) {
            *congruence = congruence.clone().with_residue(a).context("--residue")?;
        }
        Ok(CongruenceCode::new(n, self.q, congruences)?)
    }

    fn distance(&self) -> Distance {
        match self.distance {
            DistanceName::Hamming => Distance::Hamming,
            DistanceName::Lee => Distance::Lee,
            DistanceName::Insdel => Distance::Insdel,
            DistanceName::Levenshtein => Distance::Levenshtein,
        }
    }

    fn method(&self) -> Method {
        match self.method {
            MethodName::Auto => Method::Auto,
            MethodName::CharacterSum => Method::CharacterSum,
            MethodName::BruteForce => Method::BruteForce,
        }
    }

    fn title(&self, code: &CongruenceCode) -> String {
        let residue = if self.compare { "a".into() } else { self.residues(code).join(", ") };
        let moduli: Vec<_> = code.congruences().iter().map(|c| c.modulus().to_string()).collect();
        let (n, q) = (code.codeword_len(), self.q);
        match self.vt {
            Some(_) if q == 2 => format!("VT_{residue}({n})"),
            _ => format!("n = {n}, q = {q}, residue {residue} modulo {}", moduli.join(", ")),
        }
    }

    fn residues(&self, code: &CongruenceCode) -> Vec<String> {
        code.congruences().iter().map(|congruence| congruence.residue().to_string()).collect()
    }

    fn count(&self, code: &CongruenceCode) -> Result<Report> {
        let (title, distance) = (self.title(code), self.distance());
        if self.by_weight {
            let _clock = progress::clock("counting");
            return Ok(report::weights(&title, &code.weight_enumerator()?));
        }
        if self.extended {
            let _clock = progress::clock("counting");
            return Ok(report::extended(&title, distance, &code.extended_enumerator(distance)?));
        }
        let counter = DistanceCounter::new(distance).with_method(self.method())?;
        for &p in &self.flip {
            // An empty code shows a mistake before the long count does.
            counter.count_words::<[u8]>([], self.q)?.union_bound(p).context("--flip")?;
        }
        let observer = progress::shares("counting");
        let counter = counter.with_progress(codes_channel::progress::Progress::new(&observer));
        if self.compare {
            report::comparison(&title, &counter.count_residues(code)?, &self.flip)
        } else {
            report::distances(&title, &counter.count(code)?, &self.flip)
        }
    }
}

pub fn run(args: Args) -> Result<Outcome> {
    let code = args.code()?;
    let (plot_file, stdout) = args.plotting.create(args.json.then_some("--json"))?;
    let Report { text, mut object, plot } = args.count(&code)?;
    if let Some((file, plot)) = plot_file.zip(plot) {
        file.save(plot.svg()?)?;
    }
    if args.json {
        object["n"] = code.codeword_len().into();
        object["q"] = args.q.into();
        stdout.json(&object)?;
    } else {
        stdout.print(text)?;
    }
    Ok(Outcome::Done)
}

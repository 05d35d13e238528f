//! `dna encode`: the strands to synthesise.

use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::values::{Primers, apply, default_from_flags, number};
use crate::{Progress, Result};

/// The shape of a pool.
#[derive(Clone, Debug, clap::Args, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The bases of a strand, without primers: 60 to 300
    #[arg(long, value_name = "N", default_value_t = 150)]
    pub length: usize,
    /// Goes before and after every strand, as it is to stand there
    #[arg(long, value_name = "LEFT,RIGHT")]
    pub primers: Option<Primers>,
    /// The errors to expect for each base of a read [default: 0.03]
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = number)]
    pub error_rate: Option<f64>,
    /// The mean number of reads for each strand [default: 5]
    #[arg(long, value_name = "C", allow_hyphen_values = true, value_parser = number)]
    pub coverage: Option<f64>,
    /// The share of strands that are lost altogether [default: 0.05]
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = number)]
    pub dropout: Option<f64>,
    /// Asks for at least this many net bits a base, in place of a channel
    #[arg(long, value_name = "BITS", allow_hyphen_values = true, value_parser = number)]
    pub density: Option<f64>,
    /// The longest run of one base: 2, 3, 4, or 0 for no limit
    #[arg(long, value_name = "R", default_value_t = 3)]
    pub max_run: usize,
    /// Keeps GC at 40 to 60% in every 20 or 50 bases, or with 0 nowhere [default: over the strand]
    #[arg(long, value_name = "W")]
    pub gc_window: Option<usize>,
    /// Keeps these out of both strands, and out of the joints with the primers
    #[arg(long, value_name = "MOTIF,...", value_delimiter = ',')]
    pub avoid: Vec<String>,
    /// Tells this pool from others in one tube: 0 to 15 [default: from the file's hash]
    #[arg(long, value_name = "T")]
    pub tag: Option<u8>,
}
default_from_flags!(Options);

impl Options {
    /// The library's options.
    pub fn to_pool(&self) -> Result<insdel_dna::Options> {
        type Pool = insdel_dna::Options;
        let mut pool = Pool::new().with_length(self.length)?.with_max_run(self.max_run)?;
        for (name, value, set) in [
            ("error_rate", self.error_rate, Pool::with_error_rate as fn(_, _) -> _),
            ("coverage", self.coverage, Pool::with_coverage),
            ("dropout", self.dropout, Pool::with_dropout),
        ] {
            pool = apply(pool, value, set)?;
            require!(
                value.and(self.density).is_none(),
                "density",
                "give either `density` or `{name}`"
            );
        }
        pool = apply(pool, self.density, Pool::with_density)?;
        pool = apply(pool, self.primers.as_ref(), |pool, it| pool.with_primers(&it.0, &it.1))?;
        // A window of the whole strand is the default rule.
        let window = self.gc_window.filter(|&window| window != self.length);
        pool = apply(pool, window, Pool::with_gc_window)?;
        pool = self.avoid.iter().try_fold(pool, |pool, motif| pool.with_avoided(motif))?;
        Ok(apply(pool, self.tag, Pool::with_tag)?)
    }
}

/// The size of a pool, without primers.
#[derive(Debug, Serialize)]
pub struct Plan {
    /// The bytes of the file.
    pub data_len: usize,
    /// The strands planned.
    pub strands: usize,
    /// Those that may be lost.
    pub parity_strands: usize,
    /// The bases of each.
    pub length: usize,
    /// The file's bits for each base.
    pub density: f64,
    /// The channel that it survives, in words. None if it was planned by its density.
    pub channel: Option<String>,
}

impl Plan {
    fn new(plan: &insdel_dna::Plan, data_len: usize) -> Self {
        Self {
            data_len,
            strands: plan.strands(),
            parity_strands: plan.parity_strands(),
            length: plan.strand_len(),
            density: plan.density(),
            channel: plan.channel().map(ToString::to_string),
        }
    }
}

/// A file's pool.
#[derive(Debug, Serialize)]
pub struct Encoded {
    /// Its size.
    #[serde(flatten)]
    pub plan: Plan,
    /// What tells it from others in one tube.
    pub tag: u8,
    /// The strands that could not meet the constraints, and count as lost.
    pub omitted: usize,
    /// The strands.
    #[serde(skip)]
    pub pool: insdel_dna::Pool,
}

/// What [`run`] makes of `data_len` bytes.
pub fn plan(data_len: usize, options: &Options, progress: Progress) -> Result<Plan> {
    Ok(Plan::new(&options.to_pool()?.plan_with_progress(data_len, progress)?, data_len))
}

/// Encodes `file`.
pub fn run(file: &[u8], options: &Options, progress: Progress) -> Result<Encoded> {
    let pool = insdel_dna::encode_with_progress(file, &options.to_pool()?, progress)?;
    let plan = Plan::new(pool.plan(), file.len());
    Ok(Encoded { plan, tag: pool.tag(), omitted: pool.omitted(), pool })
}

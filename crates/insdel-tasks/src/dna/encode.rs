//! `dna encode`: the strands to synthesise.

use std::io::{self, Read, Seek};

use insdel_dna::{Encoder, Written};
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
    /// The mean number of molecules that a strand's reads are copies of [default: one for each read]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = number)]
    pub copies: Option<f64>,
    /// The further errors for each base of a molecule, which all its reads share [default: 0]
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = number)]
    pub synthesis_error: Option<f64>,
    /// The bases of a read, or of each mate; a pool that they cannot span is refused
    #[arg(long, value_name = "N")]
    pub read_length: Option<usize>,
    /// The share of strands that are lost altogether [default: 0.05]
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = number)]
    pub dropout: Option<f64>,
    /// Asks for at least this many net bits a base, in place of errors, coverage and copies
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
    /// Writes the denser version 1, without a name; each file of a tube then needs its own tag, 0 to 15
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
            ("copies", self.copies, Pool::with_copies),
            ("synthesis_error", self.synthesis_error, Pool::with_synthesis_error),
        ] {
            pool = apply(pool, value, set)?;
            require!(
                value.and(self.density).is_none(),
                "density",
                "give either `density` or `{name}`"
            );
        }
        pool = apply(pool, self.read_length, Pool::with_read_length)?;
        pool = apply(pool, self.dropout, Pool::with_dropout)?;
        pool = apply(pool, self.density, Pool::with_density)?;
        pool = apply(pool, self.primers.as_ref(), |pool, it| pool.with_primers(&it.0, &it.1))?;
        // A window of the whole strand is the default rule.
        let window = self.gc_window.filter(|&window| window != self.length);
        pool = apply(pool, window, Pool::with_gc_window)?;
        pool = self.avoid.iter().try_fold(pool, |pool, motif| pool.with_avoided(motif))?;
        Ok(apply(pool, self.tag, Pool::with_tag)?)
    }
}

/// The size of a pool, and the sequencing that it needs.
#[derive(Debug, Serialize)]
pub struct Plan {
    /// That of the format.
    pub version: u8,
    /// The bytes of the file.
    pub data_len: u64,
    /// The strands planned.
    pub strands: usize,
    /// Those of them that hold parity.
    pub parity_strands: usize,
    /// The bases of each, without primers.
    pub length: usize,
    /// The same with them.
    pub oligo_length: usize,
    /// The bases that a single read must have.
    pub read_length: usize,
    /// The bases that each mate of a pair must have instead.
    pub mate_length: usize,
    /// Whether it has a primer at each end, without which PCR cannot amplify it.
    pub has_primers: bool,
    /// The reads or pairs that it needs. None if it was planned by its density.
    pub reads_needed: Option<u64>,
    /// The file's bits for each base, without primers.
    pub density: f64,
    /// The channel that it survives, in words. None if it was planned by its density.
    pub channel: Option<String>,
}

impl From<&insdel_dna::Plan> for Plan {
    fn from(plan: &insdel_dna::Plan) -> Self {
        Self {
            version: plan.version(),
            data_len: plan.file_len(),
            strands: plan.strands(),
            parity_strands: plan.parity_strands(),
            length: plan.strand_len(),
            oligo_length: plan.oligo_len(),
            read_length: plan.read_len(),
            mate_length: plan.mate_len(),
            has_primers: plan.has_primers(),
            reads_needed: plan.reads_needed(),
            density: plan.density(),
            channel: plan.channel().map(ToString::to_string),
        }
    }
}

/// A file's pool.
#[derive(Debug, Serialize)]
pub struct Encoded {
    /// The name that is stored with it.
    pub name: Option<String>,
    /// Its size.
    #[serde(flatten)]
    pub plan: Plan,
    /// In version 1, what tells it from others in one tube. In version 2 it is always 2.
    pub tag: u8,
    /// In version 2, what does that.
    pub id: Option<u32>,
    /// The strands that could not meet the constraints, and count as lost.
    pub omitted: usize,
    /// The strands in a row of the order that may be lost.
    pub bearable_loss: usize,
    /// All that the library tells.
    #[serde(skip)]
    pub written: Written,
}

/// What [`Order::add`] makes of `data_len` bytes without a name.
pub fn plan(data_len: u64, options: &Options, progress: Progress) -> Result<Plan> {
    Ok(Plan::from(&options.to_pool()?.plan(data_len, progress)?))
}

/// The strands of any number of files, for one tube.
#[derive(Debug)]
pub struct Order(Encoder);

impl Order {
    /// For so many `files`.
    pub fn new(options: &Options, files: usize) -> Result<Self> {
        let encoder = Encoder::new(&options.to_pool()?);
        require!(
            options.tag.is_none() || files <= 1,
            "tag",
            "files with one `tag` cannot be told apart; leave it out, or encode each with another"
        );
        Ok(Self(encoder))
    }

    /// Hands `on_strand` each strand of `file`, after a name that no other strand of the order has.
    /// An empty `name` is none.
    pub fn add(
        &mut self,
        name: &str,
        file: impl Read + Seek,
        mut on_strand: impl FnMut(&str, &str) -> io::Result<()>,
        progress: Progress,
    ) -> Result<Encoded> {
        let (mut label, mut count) = (String::new(), 0u64);
        let on_strand = |written: &Written, strand: &str| {
            if count == 0 {
                label = written
                    .id()
                    .map_or(format!("tag{}_", written.plan().tag()), |id| format!("id{id:08x}_"));
            }
            count += 1;
            on_strand(&format!("{label}{count}"), strand)
        };
        let written = self.0.write(name, file, on_strand, progress)?;
        Ok(Encoded {
            name: written.id().filter(|_| !name.is_empty()).map(|_| name.into()),
            plan: written.plan().into(),
            tag: written.plan().tag(),
            id: written.id(),
            omitted: written.omitted(),
            bearable_loss: written.bearable_loss(),
            written,
        })
    }

    /// The same in memory: the strands join `strands`.
    pub fn add_to(
        &mut self,
        strands: &mut Vec<String>,
        name: &str,
        file: &[u8],
        progress: Progress,
    ) -> Result<Encoded> {
        let keep = |_: &str, strand: &str| {
            strands.push(strand.into());
            Ok(())
        };
        self.add(name, io::Cursor::new(file), keep, progress)
    }
}

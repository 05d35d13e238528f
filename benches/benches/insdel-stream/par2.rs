//! The peer, which restores whole blocks and finds them again at any byte offset.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use benches::Table;
use codes_channel::{Edit, apply};
use codes_core::{bits_from_bytes, bytes_from_bits};
use insdel_stream::{Options, Unit, protect, recover};

use crate::tables::Timing;
use crate::{Bench, Cores, damaged};

pub const OVERHEAD_METHOD: &str = "\
In the plot of overhead, each point of par2 is a real recovery file, taken to arrive undamaged. It \
has the cheapest block size, and blocks for the expected losses, six standard deviations and a \
16 KiB gap. The curve stops short of one recovery block for each data block.";

const MAX_BLOCKS: usize = 32_768;
/// The checksums of a block, and the header of a recovery block.
const BLOCK_COSTS: (usize, usize) = (20, 68);

type Fault = fn(&[u8]) -> Result<Vec<u8>>;

pub struct Par2<'a> {
    bench: &'a Bench,
    pub version: String,
}

fn program() -> &'static Path {
    Path::new("par2")
}

impl<'a> Par2<'a> {
    pub fn find(bench: &'a Bench) -> Option<Self> {
        let output = Command::new(program()).arg("-V").output().ok()?;
        let text = String::from_utf8_lossy(&output.stdout);
        Some(Self { bench, version: text.lines().find(|line| line.contains(" version "))?.into() })
    }

    /// The package from PyPI starts par2 through Python, so the time of `par2 -V` is taken off.
    pub fn time(
        &self,
        args: &str,
        cores: Cores,
        prepare: impl Fn() -> Result<()>,
    ) -> Result<Timing> {
        let start = self.bench.time(program(), "-V", cores, 0, || Ok(()))?;
        Ok(self.bench.time(program(), args, cores, 0, prepare)?.less(start))
    }

    /// The time to turn `torn` back into `data`, with the recovery files that exist.
    pub fn time_repair(&self, data: &[u8], torn: &[u8], cores: Cores) -> Result<Timing> {
        let bench = self.bench;
        let tear =
            || bench.remove("file.1").and_then(|()| Ok(fs::write(bench.path("file"), torn)?));
        let repair = self.time("repair -q -t1 -T1 file.par2", cores, tear)?;
        ensure!(fs::read(bench.path("file"))? == data, "par2 gave wrong data");
        Ok(repair)
    }

    /// The times to create with `-r10` and to repair, on one thread.
    pub fn times(&self, data: &[u8], torn: &[u8], cores: Cores) -> Result<[Timing; 2]> {
        fs::write(self.bench.path("file"), data)?;
        let create = "create -q -t1 -T1 -r10 file.par2 file";
        let create = self.time(create, cores, || self.bench.remove(".par2"))?;
        Ok([create, self.time_repair(data, torn, cores)?])
    }

    fn create(&self, data: &[u8], settings: &str) -> Result<()> {
        self.bench.remove(".par2")?;
        fs::write(self.bench.path("file"), data)?;
        let status = self.bench.run(
            program(),
            &format!("create -q {settings} file.par2 file"),
            Cores::All,
        )?;
        ensure!(status == Some(0), "par2 create {settings} failed");
        Ok(())
    }

    /// Makes one recovery file with `count` blocks of `size`, and returns its length.
    fn recovery_file(&self, data: &[u8], size: usize, count: usize) -> Result<u64> {
        self.create(data, &format!("-n1 -s{size} -c{count}"))?;
        let mut largest = 0;
        for file in fs::read_dir(&self.bench.folder)? {
            let file = file?;
            if file.file_name().to_string_lossy().contains(".vol") {
                largest = file.metadata()?.len();
            }
        }
        Ok(largest)
    }

    /// The most recovery blocks of `size` that one file of `len` bytes holds.
    pub fn blocks_within(&self, data: &[u8], size: usize, len: u64) -> Result<usize> {
        let (each, mut count) = ((size + BLOCK_COSTS.1) as u64, len as usize / size);
        loop {
            match self.recovery_file(data, size, count)?.checked_sub(len + 1) {
                // Fewer blocks may come with fewer copies of the checksums, so the steps are short.
                Some(excess) => count -= (excess / each / 2).max(1) as usize,
                None => return Ok(count),
            }
        }
    }

    /// The length of the smallest recovery file that repairs `copy`, which lacks the bytes at the
    /// rising `places`. It has no block to spare, and is tried.
    pub fn least_for(&self, data: &[u8], places: &[usize], copy: &[u8]) -> Result<u64> {
        let hit = |size: usize| places.chunk_by(|a, b| a / size == b / size).count();
        let settings = block_sizes(data.len()).map(|size| (size, hit(size)));
        let (size, count) = cheapest(data.len(), settings).context("no block size")?;
        let len = self.recovery_file(data, size, count)?;
        fs::write(self.bench.path("file"), copy)?;
        self.bench.run(program(), "repair -q file.par2", Cores::All)?;
        ensure!(fs::read(self.bench.path("file"))? == data, "par2 -s{size} -c{count} failed");
        self.bench.remove("file.1").map(|()| len)
    }

    /// Error rates, with the overhead in percent that par2 needs at each.
    pub fn overheads(&self, data: &[u8], quick: bool) -> Result<Vec<(f64, f64)>> {
        let rates = [1e-7, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2];
        let mut points = Vec::new();
        // From 3e-4 on, par2 takes seconds for a point.
        for rate in rates.into_iter().take(if quick { 4 } else { rates.len() }) {
            let Some((size, count)) = best_blocks(data.len(), rate) else { break };
            let largest = self.recovery_file(data, size, count)?;
            points.push((rate, 100.0 * largest as f64 / data.len() as f64));
        }
        Ok(points)
    }

    /// What each program gets back, with 10% of overhead or less.
    pub fn survival(&self, data: &[u8]) -> Result<Table> {
        let slip = |bytes: &[u8]| {
            Ok(bytes_from_bits(&apply(&*bits_from_bytes(bytes), &[Edit::Delete(8003)])))
        };
        let noisy = |bytes: &[u8]| damaged(bytes, 1e-3, Unit::Byte);
        let faults: [(_, Fault); 2] =
            [("1e-3 edits a byte", noisy), ("One bit deleted in byte 1,000", slip)];
        let verdict = |whole: bool| if whole { "recovered" } else { "lost" };
        let mut table = Table::new(["Damage to 16 MiB", "`insdel protect`", "`par2 create -r10`"]);
        let stream = protect(data, &Options::new())?;
        self.create(data, "-r10")?;
        for (name, fault) in faults {
            let ours = recover(&fault(&stream)?).is_ok_and(|(recovered, _)| recovered == data);
            fs::write(self.bench.path("file"), fault(data)?)?;
            self.bench.run(program(), "repair -q file.par2", Cores::All)?;
            let theirs = fs::read(self.bench.path("file")).is_ok_and(|repaired| repaired == data);
            table.row([name, verdict(ours), verdict(theirs)]);
        }
        Ok(table)
    }
}

/// The block size, and the number of recovery blocks, that cost least at `rate`.
fn best_blocks(len: usize, rate: f64) -> Option<(usize, usize)> {
    let settings = block_sizes(len).filter_map(|size| {
        let (blocks, hit) = (len.div_ceil(size) as f64, 1.0 - (1.0 - rate).powi(size as i32));
        let lost = blocks * hit + 6.0 * (blocks * hit * (1.0 - hit)).sqrt();
        let count = lost.ceil() as usize + (16usize << 10).div_ceil(size) + 1;
        (count < blocks as usize).then_some((size, count))
    });
    cheapest(len, settings)
}

fn block_sizes(len: usize) -> impl Iterator<Item = usize> {
    (len.div_ceil(4 * MAX_BLOCKS)..1 << 14).map(|words| 4 * words)
}

/// Of some block sizes, each with its number of recovery blocks, the pair that costs least.
fn cheapest(len: usize, settings: impl Iterator<Item = (usize, usize)>) -> Option<(usize, usize)> {
    // par2 repeats its checksums about once for each doubling of the recovery blocks.
    settings.min_by_key(|&(size, count)| {
        count * (size + BLOCK_COSTS.1) + len / size * BLOCK_COSTS.0 * (count.ilog2() as usize + 1)
    })
}

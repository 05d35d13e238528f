//! Files to strands, a few blocks at a time.

use std::io::{self, Read, Seek, SeekFrom};

use codes_core::{ParameterError, check};
use rangemap::RangeSet;
use rayon::prelude::*;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::order::Block;
use super::planner::Planner;
use super::{Options, Plan};
use crate::Error;
use crate::bases::letters;
use crate::format::{HASH_LEN, Inner, Trailer};
use crate::progress::Progress;

/// The strands that are made between two writes. A small pool is so checked before any of it goes out.
const WAVE: usize = 1 << 14;

/// Writes the files of one tube. It simulates each strand code only once, and keeps their ids apart.
#[derive(Debug)]
pub struct Encoder {
    options: Options,
    planner: Planner,
    /// The ids so far.
    taken: RangeSet<u64>,
}

/// What became of one file.
#[derive(Clone, Debug, PartialEq)]
pub struct Written {
    plan: Plan,
    id: Option<u32>,
    omitted: usize,
    most_omitted_of_a_block: usize,
}

impl Written {
    /// How the pool is laid out, and what it will survive.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// In version 2, the id of the first block, which tells this file from others in a tube.
    pub fn id(&self) -> Option<u32> {
        self.id
    }

    /// The strands of the plan that no sequence within the constraints could carry. They are left
    /// out, and count against the parity like any lost strand.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// The others.
    pub fn strands(&self) -> usize {
        self.plan.strands() - self.omitted
    }

    /// How many strands in a row may be lost, anywhere in the order, if all others are read.
    pub fn bearable_loss(&self) -> usize {
        self.plan.bearable_loss(self.most_omitted_of_a_block)
    }
}

impl Encoder {
    /// An encoder that has written nothing yet.
    pub fn new(options: &Options) -> Self {
        Self { options: options.clone(), planner: Planner::new(options), taken: RangeSet::new() }
    }

    /// Hands `on_strand` the strands of `file`, primers included. It reads the file twice from its
    /// start, and in version 2 holds at most some 100 MB of it. An empty `name` is none, and version 1
    /// stores none. It reports the stages `"planning"`, `"reading"` and `"encoding"`.
    ///
    /// # Errors
    ///
    /// If no pool of this size meets the options, or the name has over 255 bytes. [`Error::Read`] also
    /// if the file changes meanwhile. After any error, the strands so far are of no use.
    pub fn write(
        &mut self,
        name: &str,
        mut file: impl Read + Seek,
        mut on_strand: impl FnMut(&Written, &str) -> io::Result<()>,
        progress: Progress,
    ) -> Result<Written, Error> {
        check::size("name length", name.len(), 0..=Trailer::MAX_NAME_LEN)?;
        let file_len = file.seek(SeekFrom::End(0)).map_err(Error::Read)?;
        let plan = self.planner.plan(file_len, name.len(), progress)?;
        let hash = hash_of(&mut file, file_len, progress)?;
        let trailer = Trailer { hash, file_len, blocks: plan.blocks, number: 0, name: name.into() };
        let id = (plan.version() > 1).then(|| self.take_ids(&trailer, &plan));
        let inner = Inner::new(plan.shape)?;
        let mut written =
            Written { plan: plan.clone(), id, omitted: 0, most_omitted_of_a_block: 0 };

        file.rewind().map_err(Error::Read)?;
        let (mut hasher, mut done) = (Xxh3Default::new(), 0);
        for stripe in plan.stripes() {
            let mut slices = Vec::new();
            for trailer in stripe.map(|number| trailer.of_block(number)) {
                let mut slice = vec![0; trailer.slice_len()];
                file.read_exact(&mut slice).map_err(Error::Read)?;
                hasher.update(&slice);
                slices.push((trailer, slice));
            }
            let block =
                |(trailer, slice): (Trailer, Vec<u8>)| Block::new(&plan, id, &trailer, slice);
            let blocks: Vec<Block> = slices.into_par_iter().map(block).collect();
            let mut omitted = vec![0; blocks.len()];
            let places = blocks.len() * plan.layout.strands();
            for start in (0..places).step_by(WAVE) {
                progress.report("encoding", done, plan.strands())?;
                let strand = |place: usize| {
                    let (block, slot) = (place % blocks.len(), place / blocks.len());
                    Some((block, self.spell(&inner, &blocks[block].message(slot)?)))
                };
                let wave = (start..places.min(start + WAVE)).into_par_iter();
                let wave: Vec<(usize, Option<String>)> = wave.filter_map(strand).collect();
                for (block, _) in wave.iter().filter(|(_, strand)| strand.is_none()) {
                    written.omit(&mut omitted[*block])?;
                }
                done += wave.len();
                let mut strands = wave.iter().filter_map(|(_, strand)| strand.as_ref());
                strands.try_for_each(|strand| on_strand(&written, strand)).map_err(Error::Write)?;
            }
        }
        let has_grown = file.read(&mut [0]).map_err(Error::Read)? > 0;
        if has_grown || hasher.digest128().to_le_bytes() != hash {
            return Err(Error::Read(io::Error::other("it changed while it was read")));
        }
        Ok(written)
    }

    /// The first of as many free ids as the file has blocks. Two plans of one file need different ones.
    fn take_ids(&mut self, trailer: &Trailer, plan: &Plan) -> u32 {
        let parity = (plan.layout.parity as u64).to_le_bytes();
        let seed = xxh3_64(&[&trailer.to_bytes()[..], &parity].concat());
        let seeds = std::iter::successors(Some(seed), |seed| Some(xxh3_64(&seed.to_le_bytes())));
        let mut ranges = seeds.map(|seed| seed >> 32..(seed >> 32) + u64::from(plan.blocks));
        let free = ranges.find(|ids| ids.end <= 1 << 32 && !self.taken.overlaps(ids));
        let ids = free.expect("there are seeds without end");
        self.taken.insert(ids.clone());
        ids.start as u32
    }

    /// The strand of `message` between its primers, unless none keeps the constraints.
    fn spell(&self, inner: &Inner, message: &[u8]) -> Option<String> {
        let (word, _) = inner.encode(message, |word| self.options.accepts(word))?;
        Some(letters(&self.options.primers.oligo(&word)))
    }
}

impl Written {
    /// Counts a strand that is left out. The plan allows for the usual share of these, but a small
    /// pool can be unlucky.
    fn omit(&mut self, of_its_block: &mut usize) -> Result<(), ParameterError> {
        (self.omitted, *of_its_block) = (self.omitted + 1, *of_its_block + 1);
        self.most_omitted_of_a_block = self.most_omitted_of_a_block.max(*of_its_block);
        if 4 * *of_its_block > self.plan.layout.parity {
            let rule =
                "too many strands cannot meet the constraints; relax them, or try another tag";
            return Err(ParameterError::invalid("tag", self.plan.tag(), rule));
        }
        Ok(())
    }
}

/// The hash of the first `len` bytes of `file`.
fn hash_of(
    file: &mut (impl Read + Seek),
    len: u64,
    progress: Progress,
) -> Result<[u8; HASH_LEN], Error> {
    const PIECE: u64 = 1 << 18;
    file.rewind().map_err(Error::Read)?;
    let (mut hasher, mut buffer) = (Xxh3Default::new(), vec![0; PIECE.min(len) as usize]);
    for start in (0..len).step_by(PIECE as usize) {
        progress.report_share("reading", start as f64 / len as f64)?;
        let piece = &mut buffer[..PIECE.min(len - start) as usize];
        file.read_exact(piece).map_err(Error::Read)?;
        hasher.update(piece);
    }
    Ok(hasher.digest128().to_le_bytes())
}

//! The tree code within one strand.

use codes_core::{BitVec, Error, bits};
use tree_code::{Cluster, Constraints, Orientation, Prior, Read, Search, TreeCode, Walker};

use super::{Gc, Ids, Shape};

/// The chances, for each base, of a deletion, an insertion and a substitution.
pub type Rates = [f64; 3];

/// The code of one [`Shape`].
#[derive(Clone, Debug)]
pub struct Inner {
    pub shape: Shape,
    code: TreeCode,
}

impl Inner {
    /// It fails if the rules leave too little room for the message.
    pub fn new(shape: Shape) -> Result<Self, Error> {
        let runs = match shape.rules.max_run {
            0 => Constraints::NONE,
            len => Constraints::NONE.with_max_run(len),
        };
        let constraints = match shape.rules.gc {
            Gc::Strand => runs.with_gc(60),
            Gc::Window(len) => runs.with_gc(60).with_gc_window(len),
            Gc::Free => runs,
        };
        let code = TreeCode::dna(shape.strand_len, 8 * shape.message_len, constraints)?;
        Ok(Self { shape, code: code.with_tag(shape.tag) })
    }

    /// The code of the same length and rules with another message and tag. It is far cheaper to
    /// make than a new one.
    pub fn variant(&self, message_len: usize, tag: u8) -> Option<Self> {
        let code = self.code.clone().with_message_len(8 * message_len).ok()?.with_tag(tag);
        Some(Self { shape: Shape { message_len, tag, ..self.shape }, code })
    }

    pub fn walker(&self) -> Walker {
        self.code.walker()
    }

    /// About the chance that a walk from one root takes a random word for a codeword.
    pub fn false_walk_chance(&self) -> f64 {
        // The longest message that a code with rules takes still leaves so many bits.
        const LEAST_SPARE_BITS: usize = 6;
        let room = (self.code.max_message_len() + LEAST_SPARE_BITS).min(2 * self.shape.strand_len);
        0.5f64.powi((room - 8 * self.shape.message_len) as i32)
    }

    /// The first word for `message` that `accept` takes, and its root.
    pub fn encode(
        &self,
        message: &[u8],
        accept: impl Fn(&[u8]) -> bool,
    ) -> Option<(Vec<u8>, usize)> {
        let number =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |all, &byte| all << 8 | u64::from(byte));
        let numbers: Vec<u64> = message.chunks(8).map(number).collect();
        let message: BitVec = bits::from_words(&numbers, 8 * message.len());
        let mut word = vec![0; self.shape.strand_len];
        let root = self.code.encode_where(&message, &mut word, accept).ok()?;
        Some((word, root))
    }
}

/// A strand, and the odds that it is the right one.
pub struct Decoded {
    pub message: Vec<u8>,
    pub word: Vec<u8>,
    /// Only a walk tells it.
    pub root: Option<usize>,
    pub odds: f64,
    /// The same if its reads share no errors.
    pub independent_odds: f64,
}

impl Decoded {
    fn new(found: tree_code::Decoded, inner: &Inner) -> Self {
        let bytes = bits::to_words(&found.message).into_iter().flat_map(u64::to_le_bytes);
        Self {
            message: bytes.take(inner.shape.message_len).collect(),
            word: found.word,
            root: None,
            odds: found.odds,
            independent_odds: found.independent_odds,
        }
    }
}

/// The memory of the beam search, for one thread.
#[derive(Default)]
pub struct Beam(tree_code::Decoder);

impl Beam {
    /// The odds at which a row is worth having: a missing row costs one parity row, and a wrong one
    /// only two.
    pub const ROW_ODDS: f64 = 8.0;

    /// The widths of the first round, which the planner simulates too.
    pub const FIRST_WIDTHS: [usize; 2] = [16, 64];
    /// The most reads of a strand that the first round takes.
    pub const FIRST_READS: usize = 8;

    /// One pass that keeps `width` prefixes, which is 16 times a power of 4, on reads that err
    /// independently. It favours the messages that have one of `ids`.
    pub fn pass(
        &mut self,
        (inner, ids): (&Inner, Option<&Ids>),
        reads: &[Vec<u8>],
        rates: Rates,
        width: usize,
        odds: f64,
    ) -> Option<Decoded> {
        let prior = ids.map(|ids| ids as &dyn Prior);
        Some(Decoded::new(self.run((&inner.code, prior), reads, rates, width, odds)?, inner))
    }

    /// Such a pass for a row, on reads that may share errors. With those allowed for, it needs the
    /// `least_odds`.
    pub fn row(
        &mut self,
        (inner, ids): (&Inner, Option<&Ids>),
        (cluster, orientation): (&Cluster, Orientation),
        rates: Rates,
        width: usize,
        least_odds: f64,
    ) -> Option<Decoded> {
        let (rates, search) = settings(rates, width, Self::ROW_ODDS)?;
        let search = search.with_slack(Self::ROW_ODDS / least_odds).ok()?;
        let prior = ids.map(|ids| ids as &dyn Prior);
        let found = self.0.decode_cluster(&inner.code, prior, cluster, orientation, rates, search);
        Some(Decoded::new(found.ok()?, inner))
    }

    /// The likeliest `len` bases behind `reads`: the word of a code that has no redundancy.
    pub fn consensus(&mut self, reads: &[Vec<u8>], len: usize, rates: Rates) -> Option<Vec<u8>> {
        Some(self.run((&TreeCode::new(len, 2 * len, 4).ok()?, None), reads, rates, 64, 0.0)?.word)
    }

    fn run(
        &mut self,
        (code, prior): (&TreeCode, Option<&dyn Prior>),
        reads: &[Vec<u8>],
        rates: Rates,
        width: usize,
        odds: f64,
    ) -> Option<tree_code::Decoded> {
        let (rates, search) = settings(rates, width, odds)?;
        let reads: Vec<_> = reads.iter().map(|read| Read::new(read.as_slice())).collect();
        self.0.decode_with_prior(code, prior, &reads, rates, search).ok()
    }
}

/// What the tree code takes for one pass of this `width`.
fn settings(rates: Rates, width: usize, odds: f64) -> Option<(tree_code::Rates, Search)> {
    let [delete, insert, substitute] = rates;
    let rates = tree_code::Rates::new(delete, insert, substitute).ok()?;
    // A last pass is slow to give up, which does not pay at the narrowest width.
    let search = Search::new().with_odds(odds).ok()?.with_max_width(width.max(64)).ok()?;
    Some((rates, search.passes().nth((width / 16).ilog(4) as usize)?))
}

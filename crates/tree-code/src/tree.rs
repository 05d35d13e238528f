//! The tree of all codewords. Stored words depend on every line of it.

use codes_math::SplitMix64;

use crate::Constraints;

/// The roots of a tree over four symbols. A message takes the first that gives it a codeword.
pub const ROOTS: usize = 16;

/// Sets of symbols are bit masks. These are C and G.
const GC: u8 = 0b0110;
const AT: u8 = 0b1001;

/// For each set of allowed symbols and each offset, the symbols in the order of the values that
/// pick them: value u picks allowed symbol (offset + u) mod their number.
const ORDER: [[[u8; 4]; 4]; 16] = {
    let mut table = [[[0; 4]; 4]; 16];
    let mut cell = 16;
    while cell < 256 {
        let (set, offset, value) = (cell / 16, cell / 4 % 4, cell % 4);
        let (mut rest, mut skip) = (set, (offset + value) % (set as u8).count_ones() as usize);
        while skip > 0 {
            (rest, skip) = (rest & (rest - 1), skip - 1);
        }
        table[set][offset][value] = rest.trailing_zeros() as u8;
        cell += 1;
    }
    table
};

/// The reverse of [`ORDER`]: the value that picks each symbol, or 4 if none does.
const VALUE: [[[u8; 4]; 4]; 16] = {
    let (mut table, mut cell) = ([[[4; 4]; 4]; 16], 256);
    while cell > 16 {
        cell -= 1;
        let (set, offset, value) = (cell / 16, cell / 4 % 4, cell % 4);
        table[set][offset][ORDER[set][offset][value] as usize] = value as u8;
    }
    table
};

/// The sets of the first one, two and four symbols of each row of [`ORDER`].
const CHILDREN: [[[u8; 4]; 4]; 16] = {
    let mut table = [[[0; 4]; 4]; 16];
    let mut row = 0;
    while row < 64 {
        let [first, second, ..] = ORDER[row / 4][row % 4];
        table[row / 4][row % 4] = [1 << first, 1 << first | 1 << second, 0b1111, 0];
        row += 1;
    }
    table
};

/// The number of symbols in each set. Portable x86-64 has no instruction for it.
const SIZE: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];

/// The parameters that fix the codewords.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tree {
    pub q: usize,
    pub n: usize,
    pub m: usize,
    pub tag: u8,
    pub constraints: Constraints,
    max_run: u16,
    gc_limit: u16,
    window: usize,
    /// The bit of [`Node::gc_history`] that has just left the window, or 0 for the whole word.
    leaving: u128,
}

/// What the encoder knows after a prefix.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    /// Bit i tells whether the symbol i places back is G or C.
    gc_history: u128,
    pub hash: u64,
    /// The message bits in the prefix.
    pub used: u16,
    /// G and C among the symbols that share a window with the next one.
    gc_count: u16,
    run: u16,
    last: u8,
}

/// What all nodes at one position share.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    /// The message bits that the word should hold after this position.
    due: u16,
    /// The symbols before this position that share a window with it.
    in_window: u16,
}

/// The choice of the next symbol.
#[derive(Clone, Copy)]
pub struct Fork {
    /// The set of symbols that keep the constraints.
    pub allowed: u8,
    /// The message bits that the symbol carries.
    pub bits: u8,
    offset: u8,
}

impl Fork {
    /// The symbol that carries `value`.
    #[inline(always)]
    pub fn symbol(self, value: u64) -> u8 {
        ORDER[usize::from(self.allowed & 15)][usize::from(self.offset & 3)][value as usize & 3]
    }

    /// The value that `symbol` carries, if it is a child.
    #[inline(always)]
    pub fn value(self, symbol: u8) -> Option<u8> {
        let values = &VALUE[usize::from(self.allowed & 15)][usize::from(self.offset & 3)];
        values.get(usize::from(symbol)).copied().filter(|value| value >> (self.bits & 3) == 0)
    }

    /// The set of symbols that carry a value.
    #[inline(always)]
    pub fn children(self) -> u8 {
        CHILDREN[usize::from(self.allowed & 15)][usize::from(self.offset & 3)]
            [usize::from(self.bits & 3)]
    }
}

impl Tree {
    /// `constraints` must be [checked](Constraints::checked).
    pub fn new(q: usize, n: usize, m: usize, constraints: Constraints) -> Self {
        let window = constraints.gc_window.unwrap_or(n);
        Self {
            q,
            n,
            m,
            tag: 0,
            constraints,
            max_run: constraints.max_run.map_or(u16::MAX, |run| run as u16),
            gc_limit: constraints.gc.map_or(u16::MAX, |percent| (percent * window / 100) as u16),
            window,
            leaving: constraints.gc_window.map_or(0, |window| 1 << (window - 1)),
        }
    }

    pub fn roots(&self) -> usize {
        if self.q == 2 { 1 } else { ROOTS }
    }

    #[inline(always)]
    pub fn root(&self, root: usize) -> Node {
        let Constraints { max_run, gc, gc_window } = self.constraints;
        let [run, gc, window] = [max_run, gc, gc_window].map(|limit| limit.unwrap_or(0) as u64);
        let rules = window << 32 | gc << 24 | run << 16 | u64::from(self.tag) << 8 | root as u64;
        let lengths = SplitMix64::mix((self.n as u64) << 32 | self.m as u64);
        Node { hash: SplitMix64::mix(lengths.wrapping_add(rules)), ..Node::default() }
    }

    /// The message bits that the word should hold after each position. They are spread evenly over
    /// all but a tail, which lets the decoder check the last of them:
    ///
    /// ```text
    /// tail   = ⌊⌊√(5·(n·L − m))⌋ / L⌋, at most n − 1, with L = log2 q
    /// due(i) = min(m, ⌈m·(i + 1) / (n − tail)⌉)
    /// ```
    pub fn due(&self) -> impl Iterator<Item = u16> + use<> {
        let (m, symbol_bits) = (self.m as u32, self.q / 2);
        let tail = (5 * (self.n * symbol_bits - self.m)).isqrt() / symbol_bits;
        let body = self.n.saturating_sub(tail).max(1) as u32;
        (1..=self.n as u32).map(move |len| (m * len).div_ceil(body).min(m) as u16)
    }

    pub fn levels(&self) -> impl Iterator<Item = Level> + use<> {
        let window = self.window;
        self.due()
            .enumerate()
            .map(move |(at, due)| Level { due, in_window: at.min(window - 1) as u16 })
    }

    /// Some symbol is always allowed: a window's limit shuts out at most one pair of symbols, since
    /// it is at least half the window, and a run shuts out one symbol.
    #[inline(always)]
    pub fn fork(&self, node: &Node, level: Level) -> Fork {
        let long_run = u8::from(node.run >= self.max_run) << (node.last & 3);
        let gc_full = u8::from(node.gc_count >= self.gc_limit) * GC;
        let at_full = u8::from(level.in_window - node.gc_count >= self.gc_limit) * AT;
        let allowed = ((1 << self.q) - 1) & !(long_run | gc_full | at_full);
        let count = SIZE[usize::from(allowed & 15)];
        let offset = (((node.hash >> 32) * u64::from(count)) >> 32) as u8;
        // For 1 to 4 symbols, half their number is its base-2 logarithm, both rounded down.
        let bits = (level.due - node.used).min(u16::from(count / 2)) as u8;
        Fork { allowed, bits, offset }
    }

    /// The node after `symbol`, which carried `bits` message bits.
    #[inline(always)]
    pub fn child(&self, node: &Node, symbol: u8, bits: u8) -> Node {
        let is_gc = GC >> (symbol & 3) & 1;
        let gc_history = node.gc_history << 1 | u128::from(is_gc);
        let step = SplitMix64::GAMMA.wrapping_mul(u64::from(symbol) + 1);
        Node {
            gc_history,
            hash: SplitMix64::mix(node.hash.wrapping_add(step)),
            used: node.used + u16::from(bits),
            gc_count: node.gc_count + u16::from(is_gc) - u16::from(gc_history & self.leaving != 0),
            run: node.run * u16::from(symbol == node.last) + 1,
            last: symbol,
        }
    }

    /// Writes the word that `message` spells from `root`, and says whether it holds every bit.
    /// Bit i of the message is bit i mod 64 of number ⌊i / 64⌋.
    pub fn spell(&self, root: usize, message: &[u64], word: &mut [u8]) -> bool {
        let bit =
            |at: u16| message.get(usize::from(at / 64)).map_or(0, |bits| bits >> (at % 64) & 1);
        let mut node = self.root(root);
        for (symbol, level) in word.iter_mut().zip(self.levels()) {
            let fork = self.fork(&node, level);
            *symbol =
                fork.symbol((bit(node.used) | bit(node.used + 1) << 1) & ((1 << fork.bits) - 1));
            node = self.child(&node, *symbol, fork.bits);
        }
        usize::from(node.used) == self.m
    }

    /// The message that spells `word` from `root`, if there is one.
    pub fn read(&self, root: usize, word: &[u8]) -> Option<Vec<u64>> {
        let (mut node, mut message) = (self.root(root), vec![0; self.m / 64 + 2]);
        for (&symbol, level) in word.iter().zip(self.levels()) {
            let fork = self.fork(&node, level);
            let placed = u128::from(fork.value(symbol)?) << (node.used % 64);
            message[usize::from(node.used / 64)] |= placed as u64;
            message[usize::from(node.used / 64) + 1] |= (placed >> 64) as u64;
            node = self.child(&node, symbol, fork.bits);
        }
        (usize::from(node.used) == self.m).then_some(message)
    }

    /// Whether a root before `root` spells `word` too. The word then belongs to that root.
    pub fn is_taken(&self, root: usize, word: &[u8]) -> bool {
        (0..root).any(|earlier| self.read(earlier, word).is_some())
    }

    /// A word like those of random messages, and how many symbols were allowed at each place.
    pub fn random_walk(&self, seed: u64) -> impl Iterator<Item = (u8, u8)> {
        let (mut node, mut numbers) = (Node::default(), SplitMix64::new(seed));
        (0..self.n).map(move |at| {
            node.hash = numbers.next_u64();
            let fork =
                self.fork(&node, Level { due: 2, in_window: at.min(self.window - 1) as u16 });
            node = self.child(&node, fork.symbol(0), 0);
            (node.last, SIZE[usize::from(fork.allowed)])
        })
    }
}

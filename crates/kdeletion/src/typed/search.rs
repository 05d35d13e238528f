//! The codewords nearest to a read without gaps.
//!
//! Between two edits, a word x is the read y under one shift: x_i = y_(i−shift). All edits but the
//! last are tried from left to right, each with every symbol. The last is looked up by the residue
//! that is still missing, which saves a factor of about n·q.

use codes_core::Repair;

use super::Typed;

/// The size of the bitmap that spares most look-ups their binary search.
const FILTER_BITS: usize = 1 << 18;

/// What undoes one edit at a position of the word.
#[derive(Clone, Copy)]
enum Undo {
    Restore(u8),
    Replace(u8),
    Drop,
    Swap,
}

impl Undo {
    /// How the shift changes.
    fn step(self) -> isize {
        match self {
            Self::Restore(_) => 1,
            Self::Drop => -1,
            Self::Replace(_) | Self::Swap => 0,
        }
    }
}

/// A last edit. Its key is the value of a word that has it and no other, and so has one shift all
/// the way from position 0 to it.
struct Ending {
    key: u64,
    position: usize,
    undo: Undo,
}

struct Search<'a> {
    code: &'a Typed,
    read: &'a [u8],
    /// The shift after the last edit.
    net: isize,
    /// For the shifts net − 1, net and net + 1, the values of all prefixes of the shifted read.
    prefixes: [Vec<u64>; 3],
    endings: Vec<Ending>,
    filter: Vec<u64>,
    /// The word so far.
    word: Vec<u8>,
    /// Words that have the residue.
    found: Vec<Vec<u8>>,
}

/// The least number of edits, up to k, that leads from a codeword to `read`, and all such
/// codewords.
pub fn nearest(code: &Typed, read: &[u8]) -> (usize, Vec<(Vec<u8>, Repair)>) {
    let net = code.n as isize - read.len() as isize;
    if net == 0 && code.is_codeword(read) {
        return (0, vec![(read.to_vec(), Repair::CLEAN)]);
    }
    let mut search = Search::new(code, read, net);
    for edits in net.unsigned_abs().max(1)..=code.k {
        search.walk(0, 0, 0, edits);
        let codewords = search.found.drain(..).filter(|word| code.is_codeword(word));
        let explained = |word: Vec<u8>| align(&word, read, edits).map(|repair| (word, repair));
        let nearest: Vec<_> = codewords.filter_map(explained).collect();
        if !nearest.is_empty() {
            return (edits, nearest);
        }
    }
    (code.k, Vec::new())
}

impl<'a> Search<'a> {
    fn new(code: &'a Typed, read: &'a [u8], net: isize) -> Self {
        let (n, modulus) = (code.n, code.modulus);
        let mut search = Self {
            code,
            read,
            net,
            prefixes: Default::default(),
            endings: Vec::new(),
            filter: vec![0; FILTER_BITS / 64],
            word: vec![0; n],
            found: Vec::new(),
        };
        search.prefixes = [net - 1, net, net + 1].map(|shift| {
            let sums = (0..n).scan(0, |sum, position| {
                *sum = modulus.add(*sum, search.term(position, search.symbol(position, shift)));
                Some(*sum)
            });
            [0].into_iter().chain(sums).collect()
        });
        let mut endings = Vec::with_capacity(2 * (n + 1) * (code.q + 1));
        for (position, step) in (0..=n).flat_map(|at| [1, 0, -1].map(|step| (at, step))) {
            let shift = net - step;
            for undo in search.undos(position, shift, step) {
                let (end, value) = search.apply(undo, position, shift);
                let suffix = modulus.sub(search.prefix(n, net), search.prefix(end, net));
                let key = modulus.add(modulus.add(search.prefix(position, shift), value), suffix);
                search.filter[key as usize % FILTER_BITS / 64] |= 1 << (key % 64);
                endings.push(Ending { key, position, undo });
            }
        }
        endings.sort_unstable_by_key(|ending| ending.key);
        Self { endings, ..search }
    }

    fn received(&self, position: usize, shift: isize) -> Option<u8> {
        self.read.get(position.wrapping_add_signed(-shift)).copied()
    }

    /// The same, with 0 beyond the ends of the read. The alignment at the end sees the difference.
    fn symbol(&self, position: usize, shift: isize) -> u8 {
        self.received(position, shift).unwrap_or(0)
    }

    fn term(&self, position: usize, symbol: u8) -> u64 {
        self.code.terms_at(position)[usize::from(symbol)]
    }

    fn prefix(&self, len: usize, shift: isize) -> u64 {
        self.prefixes[(shift - self.net + 1) as usize][len]
    }

    /// All that can be undone at `position` and changes the shift by `step`.
    fn undos(
        &self,
        position: usize,
        shift: isize,
        step: isize,
    ) -> impl Iterator<Item = Undo> + use<> {
        let (here, next) = (self.received(position, shift), self.received(position + 1, shift));
        let writes = position < self.code.n && (step == 1 || step == 0 && here.is_some());
        let symbols = (0..if writes { self.code.q as u8 } else { 0 })
            .filter(move |&symbol| step == 1 || Some(symbol) != here)
            .map(
                move |symbol| if step == 1 { Undo::Restore(symbol) } else { Undo::Replace(symbol) },
            );
        let swaps = step == 0 && position + 1 < self.code.n && next.is_some() && here != next;
        let drops = step == -1 && here.is_some();
        symbols.chain(swaps.then_some(Undo::Swap)).chain(drops.then_some(Undo::Drop))
    }

    /// Writes the symbols of `undo` into the word. Returns the position after them, and their value.
    #[inline(always)]
    fn apply(&mut self, undo: Undo, position: usize, shift: isize) -> (usize, u64) {
        match undo {
            Undo::Drop => (position, 0),
            Undo::Restore(symbol) | Undo::Replace(symbol) => {
                self.word[position] = symbol;
                (position + 1, self.term(position, symbol))
            }
            Undo::Swap => {
                let (first, second) =
                    (self.symbol(position + 1, shift), self.symbol(position, shift));
                (self.word[position], self.word[position + 1]) = (first, second);
                let terms = (self.term(position, first), self.term(position + 1, second));
                (position + 2, self.code.modulus.add(terms.0, terms.1))
            }
        }
    }

    /// Undoes `edits` more edits from `start` on. The word before it has this `value`.
    fn walk(&mut self, start: usize, shift: isize, mut value: u64, edits: usize) {
        if edits == 1 {
            return self.look_up(start, shift, value);
        }
        let (modulus, net) = (self.code.modulus, self.net);
        for position in start..=self.code.n {
            // The edits that remain must be able to reach the final shift.
            for step in [1, 0, -1].into_iter().filter(|step| net.abs_diff(shift + step) < edits) {
                self.undos(position, shift, step).for_each(|undo| {
                    let (end, added) = self.apply(undo, position, shift);
                    if edits == 2 {
                        self.look_up(end, shift + step, modulus.add(value, added));
                    } else {
                        self.walk(end, shift + step, modulus.add(value, added), edits - 1);
                    }
                });
            }
            if position < self.code.n {
                self.word[position] = self.symbol(position, shift);
                value = modulus.add(value, self.term(position, self.word[position]));
            }
        }
    }

    /// An ending fits if its key, with `value` in place of its first `start` symbols, is the residue.
    #[inline(always)]
    fn look_up(&mut self, start: usize, shift: isize, value: u64) {
        let modulus = self.code.modulus;
        let key = modulus.add(modulus.sub(self.code.residue, value), self.prefix(start, shift));
        if self.filter[key as usize % FILTER_BITS / 64] >> (key % 64) & 1 == 1 {
            self.complete(start, shift, key);
        }
    }

    #[cold]
    fn complete(&mut self, start: usize, shift: isize, key: u64) {
        let mut index = self.endings.partition_point(|ending| ending.key < key);
        while let Some(&Ending { position, undo, .. }) =
            self.endings.get(index).filter(|e| e.key == key)
        {
            index += 1;
            if position < start || shift + undo.step() != self.net {
                continue;
            }
            (start..position).for_each(|at| self.word[at] = self.symbol(at, shift));
            let (end, _) = self.apply(undo, position, shift);
            (end..self.code.n).for_each(|at| self.word[at] = self.symbol(at, self.net));
            if !self.found.contains(&self.word) {
                self.found.push(self.word.clone());
            }
        }
    }
}

/// At most `edits` edits that turn `word` into `read`.
fn align(word: &[u8], read: &[u8], edits: usize) -> Option<Repair> {
    let same = word.iter().zip(read).take_while(|(a, b)| a == b).count();
    let (word, read) = (&word[same..], &read[same..]);
    if word.is_empty() && read.is_empty() {
        return Some(Repair::CLEAN);
    }
    let edits = edits.checked_sub(1)?;
    let is_swap = matches!((word, read), ([a, b, ..], [c, d, ..]) if (a, b) == (d, c));
    let firsts = [
        (1, 1, Repair::substituted(1)),
        (1, 0, Repair::deleted(1)),
        (0, 1, Repair::inserted(1)),
        (2, 2, Repair::substituted(2)),
    ];
    firsts.into_iter().take(3 + usize::from(is_swap)).find_map(|(sent, received, first)| {
        let rest = align(word.get(sent..)?, read.get(received..)?, edits)?;
        Some([first, rest].into_iter().sum())
    })
}

//! Finds a script of edits that gives a word a wanted residue.
//!
//! The terms of a script add up, so the search meets in the middle: it lists the first halves
//! (heads) and the second halves (tails) apart, and looks for a pair with the right sum in which
//! the head ends before the tail starts. That takes about n^⌈e/2⌉ steps for e edits.

use std::ops::Range;

use codes_core::{BitSlice, BitVec, Symbols, bits};

use super::moves::{Edits, Moves, Word};
use super::table::Table;
use crate::modular::Modulus;

/// One move of a script.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    kind: &'a Moves,
    index: usize,
}

/// The half scripts of one sort.
#[derive(Clone)]
struct Halves {
    side: Side,
    /// What the script has spent before the half, after it, and in all.
    before: Edits,
    after: Edits,
    whole: Edits,
    /// Where the half may start, and where the next move may start after it.
    earliest: usize,
    ends: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Head,
    Tail,
}

/// The half scripts that differ only in their last move.
struct Batch<'a, 'b> {
    side: Side,
    earlier: &'b [Step<'a>],
    sum: u64,
    kind: &'a Moves,
    first: usize,
    terms: &'a [u64],
}

impl<'a> Batch<'a, '_> {
    /// The position at which a half script faces the other half.
    #[inline(always)]
    fn boundary(&self, offset: usize) -> usize {
        match (self.side, self.earlier.first()) {
            (Side::Head, _) => self.kind.start(self.first + offset) + self.kind.span(),
            (Side::Tail, None) => self.kind.start(self.first + offset),
            (Side::Tail, Some(step)) => step.kind.start(step.index),
        }
    }

    /// Whether it can be joined to another half with the boundary `other`.
    fn fits(&self, offset: usize, other: usize) -> bool {
        match self.side {
            Side::Head => self.boundary(offset) <= other,
            Side::Tail => other <= self.boundary(offset),
        }
    }

    fn pick(&self, offset: usize, modulus: Modulus) -> Half<'a> {
        let last = Step { kind: self.kind, index: self.first + offset };
        Half {
            steps: self.earlier.iter().copied().chain([last]).collect(),
            sum: modulus.add(self.sum, self.terms[offset]),
            boundary: self.boundary(offset),
        }
    }
}

struct Half<'a> {
    steps: Vec<Step<'a>>,
    sum: u64,
    boundary: usize,
}

/// The words that a few edits make of one word.
pub(super) struct Neighbours<'w> {
    word: Word<'w>,
    residue: u64,
    modulus: Modulus,
    kinds: Vec<Moves>,
}

impl<'w> Neighbours<'w> {
    /// Prepares for scripts within `most`.
    pub(super) fn new(word: Word<'w>, most: Edits, modulus: Modulus) -> Self {
        let kinds = Moves::all(word, most, modulus);
        Self { word, residue: modulus.reduce(word.words), modulus, kinds }
    }

    /// A script of exactly `whole` edits, not zero, that leads to another word with `residue`. If
    /// such a word lies that far away and no nearer, there is one.
    pub(super) fn find(&self, whole: Edits, residue: u64) -> Option<Vec<Step<'_>>> {
        let modulus = self.modulus;
        let sum = modulus.sub(
            modulus.shift(residue, whole.deletions),
            modulus.shift(self.residue, whole.insertions),
        );
        let half = whole.total().div_ceil(2);
        let mut table = Table::default();
        for insertions in (0..=whole.insertions.min(half)).rev() {
            // A deletion of several bits may carry the head past the middle.
            let most = if insertions < half { whole.deletions } else { 0 };
            for deletions in half - insertions..=most {
                let script = self.join(Edits { deletions, insertions }, whole, sum, &mut table);
                if script.is_some() {
                    return script;
                }
            }
        }
        None
    }

    /// A script with this `sum` whose head spends `middle`.
    fn join(
        &self,
        middle: Edits,
        whole: Edits,
        sum: u64,
        table: &mut Table,
    ) -> Option<Vec<Step<'_>>> {
        let heads = |ends| {
            let before = Edits::default();
            Halves { side: Side::Head, before, after: middle, whole, earliest: 0, ends }
        };
        let tails = |earliest| {
            let ends = 0..usize::MAX;
            Halves { side: Side::Tail, before: middle, after: whole, whole, earliest, ends }
        };
        if middle == whole {
            return Some(self.scan(&heads(0..usize::MAX), sum, usize::MAX)?.steps);
        }
        // Few heads end left of the pivot and few tails start right of it. Storing only those
        // keeps the table in the cache.
        let pivot = if whole.total() - middle.total() > 1 { self.word.len / 2 } else { 0 };
        let late = self.meet(&tails(pivot), &heads(pivot..usize::MAX), sum, table);
        let [head, tail] = match late {
            Some([tail, head]) => [head, tail],
            None if pivot > 0 => self.meet(&heads(0..pivot), &tails(0), sum, table)?,
            None => return None,
        };
        Some([head.steps, tail.steps].concat())
    }

    /// One of `stored` and one of `streamed` that join to a script with this `sum`.
    fn meet(
        &self,
        stored: &Halves,
        streamed: &Halves,
        sum: u64,
        table: &mut Table,
    ) -> Option<[Half<'_>; 2]> {
        let modulus = self.modulus;
        table.clear();
        self.search(stored, |batch| {
            let missing = modulus.sub(sum, batch.sum);
            let terms = batch.terms.iter().enumerate();
            table.extend(terms.map(|(at, &term)| (modulus.sub(missing, term), batch.boundary(at))));
            None
        });
        table.index();
        let found = self.search(streamed, |batch| {
            let base = batch.sum;
            let sums = batch.terms.iter().map(|&term| modulus.add(base, term));
            table.find(sums, |offset, other| batch.fits(offset, other))
        })?;
        Some([self.scan(stored, modulus.sub(sum, found.sum), found.boundary)?, found])
    }

    /// One of `halves` that has this `sum`, and fits another half with the boundary `other`.
    fn scan(&self, halves: &Halves, sum: u64, other: usize) -> Option<Half<'_>> {
        self.search(halves, |batch| {
            let missing = self.modulus.sub(sum, batch.sum);
            let mut terms = batch.terms.iter().enumerate();
            terms.position(|(offset, &term)| term == missing && batch.fits(offset, other))
        })
    }

    /// Shows `halves` to `choose`, a batch at a time, until it names an offset in one.
    fn search<'a>(
        &'a self,
        halves: &Halves,
        mut choose: impl FnMut(&Batch<'a, '_>) -> Option<usize>,
    ) -> Option<Half<'a>> {
        self.extend(halves, halves.before, halves.earliest, 0, &mut Vec::new(), &mut choose)
    }

    fn extend<'a>(
        &'a self,
        halves: &Halves,
        spent: Edits,
        earliest: usize,
        sum: u64,
        earlier: &mut Vec<Step<'a>>,
        choose: &mut impl FnMut(&Batch<'a, '_>) -> Option<usize>,
    ) -> Option<Half<'a>> {
        let &Halves { side, after, whole, ref ends, .. } = halves;
        for kind in &self.kinds {
            let next = spent.plus(kind.edits);
            if next.deletions > after.deletions || next.insertions > after.insertions {
                continue;
            }
            let terms = kind.terms(spent.insertions + whole.deletions - next.deletions);
            let ending_before = |end: usize| kind.rank(end.saturating_sub(kind.span()));
            let (first, last) = (kind.rank(earliest), ending_before(ends.end));
            if next == after {
                let first = first.max(ending_before(ends.start)).min(last);
                let batch = Batch { side, earlier, sum, kind, first, terms: &terms[first..last] };
                if let Some(offset) = choose(&batch) {
                    return Some(batch.pick(offset, self.modulus));
                }
            } else if side == Side::Tail || 2 * next.total() < whole.total() {
                for (index, &term) in terms[..last].iter().enumerate().skip(first) {
                    let (end, sum) = (kind.start(index) + kind.span(), self.modulus.add(sum, term));
                    earlier.push(Step { kind, index });
                    let found = self.extend(halves, next, end, sum, earlier, choose);
                    if found.is_some() {
                        return found;
                    }
                    earlier.pop();
                }
            }
        }
        None
    }

    /// The word of `len` bits that `script` makes of `source`, which is this word.
    pub(super) fn apply(&self, script: &[Step<'_>], source: &BitSlice, len: usize) -> BitVec {
        let mut out = BitSlice::zeros(len);
        let (mut read, mut written) = (0, 0);
        for &Step { kind, index } in script {
            let start = kind.start(index);
            bits::copy(&source[read..start], &mut out[written..written + start - read]);
            (read, written) = (start + kind.edits.deletions, written + start - read);
            if let Some(bit) = kind.inserted(index, self.word) {
                out.set(written, bit);
                written += 1;
            }
        }
        bits::copy(&source[read..], &mut out[written..]);
        out
    }
}

/// The position of the first move.
pub(super) fn first_position(script: &[Step<'_>]) -> usize {
    script.first().map_or(0, |step| step.kind.start(step.index))
}

//! Finds items that all go with each other: a clique of a given size.

use codes_core::progress::Progress;

pub(super) const STAGE: &str = "searching";

/// The search used up its effort without an answer, or was cancelled.
pub(super) struct GaveUp;

/// The work that is left, in rough machine steps. Counting work and not time keeps results the
/// same on every machine.
pub(super) struct Effort<'a> {
    left: u64,
    progress: Progress<'a>,
}

impl<'a> Effort<'a> {
    const FULL: u64 = 600_000_000;
    const STEPS_PER_REPORT: u64 = 1 << 24;

    pub(super) fn new(progress: Progress<'a>) -> Self {
        Self { left: Self::FULL, progress }
    }

    pub(super) fn spend(&mut self, steps: u64) -> Result<(), GaveUp> {
        let is_due = self.left % Self::STEPS_PER_REPORT < steps;
        self.left = self.left.checked_sub(steps).ok_or(GaveUp)?;
        if is_due { self.report() } else { Ok(()) }
    }

    #[cold]
    pub(super) fn report(&self) -> Result<(), GaveUp> {
        let spent = 1.0 - self.left as f64 / Self::FULL as f64;
        self.progress.report_share(STAGE, spent).map_err(|_| GaveUp)
    }
}

/// Whether two items go together. The test pays for itself.
pub(super) trait Test: Fn(u32, u32, &mut Effort) -> Result<bool, GaveUp> {}

impl<F: Fn(u32, u32, &mut Effort) -> Result<bool, GaveUp>> Test for F {}

/// Up to this many items, a table of all pairs is worth its cost.
const TABLE_ITEMS: usize = 2048;

/// `size` of the `items` of which every two are `compatible`.
pub(super) fn find(
    items: &[u32],
    size: usize,
    compatible: &impl Test,
    effort: &mut Effort,
) -> Result<Option<Vec<u32>>, GaveUp> {
    if items.len() < size {
        return Ok(None);
    }
    if let Some(found) = take_what_fits(items, size, compatible, effort)? {
        return Ok(Some(found));
    }
    if items.len() <= TABLE_ITEMS {
        let everything = (0..items.len()).fold(Set::EMPTY, Set::with);
        let found = Graph::new(items, compatible, effort)?.extend(everything, size, effort)?;
        return Ok(found.map(|found| found.into_iter().map(|index| items[index]).collect()));
    }
    for (index, &item) in items.iter().enumerate() {
        let mut fitting = Vec::new();
        for &later in &items[index + 1..] {
            fitting.extend(compatible(item, later, effort)?.then_some(later));
        }
        if let Some(mut found) = find(&fitting, size - 1, compatible, effort)? {
            found.push(item);
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// One greedy pass, which is enough where there is room to spare.
fn take_what_fits(
    items: &[u32],
    size: usize,
    compatible: &impl Test,
    effort: &mut Effort,
) -> Result<Option<Vec<u32>>, GaveUp> {
    let mut taken: Vec<u32> = Vec::new();
    'items: for &item in items {
        for index in 0..taken.len() {
            if !compatible(taken[index], item, effort)? {
                // Neighbours tend to clash with the same one, so it moves to the front.
                taken[..=index].rotate_right(1);
                continue 'items;
            }
        }
        taken.push(item);
        if taken.len() == size {
            return Ok(Some(taken));
        }
    }
    Ok(None)
}

#[derive(Clone, Copy)]
struct Set([u64; TABLE_ITEMS / 64]);

impl Set {
    const EMPTY: Self = Self([0; _]);

    fn with(mut self, index: usize) -> Self {
        self.toggle(index);
        self
    }

    fn toggle(&mut self, index: usize) {
        self.0[index / 64] ^= 1 << (index % 64);
    }
}

struct Graph {
    neighbours: Vec<Set>,
    /// How many words of a set are in use.
    words: usize,
}

impl Graph {
    fn new(items: &[u32], compatible: &impl Test, effort: &mut Effort) -> Result<Self, GaveUp> {
        let mut neighbours = vec![Set::EMPTY; items.len()];
        for (a, b) in (0..items.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if compatible(items[a], items[b], effort)? {
                neighbours[a].toggle(b);
                neighbours[b].toggle(a);
            }
        }
        Ok(Self { neighbours, words: items.len().div_ceil(64) })
    }

    /// The candidates that a greedy colouring with `colours` colours leaves over. A clique takes at
    /// most one item of each colour, so a larger one includes one of these.
    fn uncoloured(&self, mut left: Set, colours: usize) -> (Vec<usize>, u64) {
        let mut steps = 100;
        for _ in 0..colours {
            let mut free = left;
            for word in 0..self.words {
                while free.0[word] != 0 {
                    let item = word * 64 + free.0[word].trailing_zeros() as usize;
                    left.toggle(item);
                    free.toggle(item);
                    let pairs = free.0[word..self.words].iter_mut();
                    pairs.zip(&self.neighbours[item].0[word..]).for_each(|(a, b)| *a &= !b);
                    steps += 8 + self.words as u64 / 4;
                }
            }
            steps += 16;
        }
        let mut items = Vec::new();
        for word in 0..self.words {
            while left.0[word] != 0 {
                items.push(word * 64 + left.0[word].trailing_zeros() as usize);
                left.0[word] &= left.0[word] - 1;
            }
        }
        (items, steps)
    }

    fn extend(
        &self,
        mut candidates: Set,
        size: usize,
        effort: &mut Effort,
    ) -> Result<Option<Vec<usize>>, GaveUp> {
        if size == 0 {
            return Ok(Some(Vec::new()));
        }
        let (branches, steps) = self.uncoloured(candidates, size - 1);
        effort.spend(steps)?;
        for item in branches {
            let fitting =
                Set(std::array::from_fn(|i| candidates.0[i] & self.neighbours[item].0[i]));
            if let Some(mut found) = self.extend(fitting, size - 1, effort)? {
                found.push(item);
                return Ok(Some(found));
            }
            candidates.toggle(item);
        }
        Ok(None)
    }
}

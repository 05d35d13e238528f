//! Finds items that all go with each other: a clique of a given size.

/// The search used up its effort without an answer.
pub(super) struct GaveUp;

/// The work that is left, in rough machine steps. Counting work and not time keeps results the
/// same on every machine.
pub(super) struct Effort {
    left: u64,
    per_test: u64,
}

impl Effort {
    /// For a test of two items that takes `comparisons` at most.
    pub(super) fn new(comparisons: usize) -> Self {
        Self { left: 600_000_000, per_test: comparisons as u64 }
    }

    fn spend(&mut self, steps: u64) -> Result<(), GaveUp> {
        self.left = self.left.checked_sub(steps).ok_or(GaveUp)?;
        Ok(())
    }
}

/// Up to this many items, a table of all pairs is worth its cost.
const TABLE_ITEMS: usize = 2048;

/// `size` of the `items` of which every two are `compatible`.
pub(super) fn find(
    items: &[u32],
    size: usize,
    compatible: &impl Fn(u32, u32) -> bool,
    effort: &mut Effort,
) -> Result<Option<Vec<u32>>, GaveUp> {
    // Taking whatever fits costs little, and is enough where there is room to spare.
    let mut greedy = Vec::new();
    for &item in items {
        if greedy.iter().all(|&taken| compatible(taken, item)) {
            greedy.push(item);
        }
        if greedy.len() == size {
            return Ok(Some(greedy));
        }
    }
    if size == 1 || items.len() < size {
        return Ok(None);
    }
    let count = items.len() as u64;
    effort.spend(count * greedy.len() as u64 * effort.per_test / 2)?;
    if items.len() <= TABLE_ITEMS {
        effort.spend(count * count * effort.per_test / 2)?;
        let everything = (0..items.len()).fold(Set::EMPTY, Set::with);
        let found = Graph::new(items, compatible).extend(everything, size, effort)?;
        return Ok(found.map(|found| found.into_iter().map(|index| items[index]).collect()));
    }
    for (index, &item) in items.iter().enumerate() {
        let later = &items[index + 1..];
        effort.spend(later.len() as u64 * effort.per_test)?;
        let fitting: Vec<u32> = later.iter().copied().filter(|&b| compatible(item, b)).collect();
        if let Some(mut found) = find(&fitting, size - 1, compatible, effort)? {
            found.push(item);
            return Ok(Some(found));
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
    fn new(items: &[u32], compatible: &impl Fn(u32, u32) -> bool) -> Self {
        let mut neighbours = vec![Set::EMPTY; items.len()];
        for a in 0..items.len() {
            for b in (0..a).filter(|&b| compatible(items[a], items[b])) {
                neighbours[a].toggle(b);
                neighbours[b].toggle(a);
            }
        }
        Self { neighbours, words: items.len().div_ceil(64) }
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

//! Whether a contig is a strand, and which: the code judges each way to place it.

use tree_code::{Prior, Walker};

use super::priors::{Given, Roots};
use super::profile::Profile;
use super::search::{Effort, Search, Spelling};
use crate::decode::codes::Code;
use crate::decode::tuning::judge::*;
use crate::format::Decoded;

/// A code, and what is expected of its words.
pub struct Judge<'a> {
    pub code: &'a Code,
    pub prior: &'a (dyn Prior + Sync),
    pub roots: Roots,
}

/// The prior weight of a contig's end that lacks so many bases, or has −`lack` too many.
fn end_weight(lack: isize) -> f64 {
    match lack {
        ..0 => OVERHANGING,
        0 => 1.0,
        1..=NEARLY => NEARLY_FLUSH,
        _ => LACKING,
    }
}

/// The bases that `bits` spell from `root` on, as far as they are known.
pub fn spell(walker: &Walker, root: usize, bit: impl Fn(usize) -> Option<u8>) -> Vec<u8> {
    let mut prefix = walker.root(root);
    let next = || {
        (0..4).find(|&base| {
            let mut child = prefix;
            let fits = walker.step(&mut child, base).is_some_and(|value| {
                (prefix.bits()..child.bits())
                    .zip(0..)
                    .all(|(at, shift)| bit(at) == Some(value >> shift & 1))
            });
            prefix = if fits { child } else { prefix };
            fits
        })
    };
    std::iter::from_fn(next).collect()
}

impl Judge<'_> {
    pub fn strand_len(&self) -> usize {
        self.code.inner.shape.strand_len
    }

    /// The most bases that a contig may lack at its end: those that hold no unknown bit, and one more.
    fn end_lack(&self) -> usize {
        let id_byte = if self.code.ids.is_some() { BASES_OF_A_BYTE } else { 0 };
        self.code.inner.shape.tail() + id_byte + 1
    }

    /// Whether a contig of `len` bases could be a strand.
    pub fn could_span(&self, len: usize) -> bool {
        len + MAX_START_LACK as usize + self.end_lack() >= self.strand_len()
    }

    /// The wide effort for a placing with so many `blanks`, each of which multiplies the paths.
    fn effort(&self, blanks: usize) -> Effort {
        let bits = blanks * 8 * self.code.inner.shape.message_len / self.strand_len();
        let paths = 1 << bits.min(MAX_WIDTH.ilog2() as usize);
        let width = (SPARE_WIDTH * paths).clamp(WIDE.width, MAX_WIDTH);
        Effort {
            width,
            floor: WIDE.floor,
            depth: WIDE.depth,
            blank_paths: (paths as f64).powf(1.0 / blanks.max(1) as f64),
        }
    }

    /// The likely strands of a contig with these `profiles`, the likeliest last. Unless it `is_thorough`, only
    /// the consensus is tried, and given only if it is sure.
    pub fn strands(
        &self,
        search: &mut Search,
        profiles: &[Profile],
        is_thorough: bool,
    ) -> Vec<Decoded> {
        let (len, end_lack) = (self.strand_len() as isize, self.end_lack() as isize);
        let mut placings = Vec::new();
        for profile in profiles {
            let lacks = (-MAX_OVERHANG..=MAX_START_LACK)
                .map(|start| [start, len - start - profile.len() as isize]);
            let lacks = lacks.filter(|[_, end]| (-MAX_OVERHANG..=end_lack).contains(end));
            placings
                .extend(lacks.map(|[start, end]| {
                    (end_weight(start) * end_weight(end), start, end, profile)
                }));
        }
        placings.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = placings.first().map_or(0.0, |placing| placing.0 * LEAST_PLACING);
        placings.retain(|placing| placing.0 >= least);

        let (mut words, mut total) = (Vec::<Spelling>::new(), FOREIGN);
        let odds = |word: &Spelling, total: f64| word.weight / (total - word.weight).max(FOREIGN);
        'efforts: for is_wide in [false, true] {
            (words, total) = (Vec::new(), FOREIGN);
            if is_wide && !is_thorough {
                break;
            }
            for &(weight, start, end, profile) in placings.iter().filter(|it| is_wide || it.1 <= 0)
            {
                let profile = profile.shifted(start);
                let effort = if is_wide { self.effort(profile.blanks()) } else { NARROW };
                let roots = self.roots.chances().map(|(root, chance)| (root, weight * chance));
                search.run((&self.code.walker, self.prior), roots, &profile, len as usize, effort);
                // Lost and gained bases move the end.
                let corrected = |(place, weight, cell): (usize, f64, usize)| {
                    let lack = profile.kept_before(cell) as isize - profile.len() as isize;
                    (place, weight * end_weight(lack) / end_weight(end))
                };
                let found = Vec::from_iter(search.words(&self.code.walker).map(corrected));
                total += search.lost + found.iter().map(|it| it.1).sum::<f64>();
                for found in self.heaviest(search, found) {
                    match words.iter_mut().find(|known| known.message == found.message) {
                        Some(known) => known.weight += found.weight,
                        None => words.push(found),
                    }
                }
                words.sort_by(|a, b| a.weight.total_cmp(&b.weight));
                if words.last().is_some_and(|word| odds(word, total) >= SURE_ODDS) {
                    break 'efforts;
                }
            }
        }
        let decoded = |found: Spelling| {
            let (odds, Spelling { root, word, message, .. }) = (odds(&found, total), found);
            Decoded { message, word, root: Some(root), odds, independent_odds: odds }
        };
        words.into_iter().map(decoded).collect()
    }

    /// The few `paths` that have nearly all the weight, the heaviest first.
    fn heaviest(&self, search: &Search, mut paths: Vec<(usize, f64)>) -> Vec<Spelling> {
        paths.sort_by(|a, b| b.1.total_cmp(&a.1));
        let least = paths.first().map_or(0.0, |path| path.1 * LEAST_SPELT);
        let paths = paths.into_iter().take(MAX_SPELT).take_while(|path| path.1 >= least);
        paths.map(|path| search.spell(&self.code.walker, path)).collect()
    }

    /// The likeliest [`start`](Self::start) of a contig with these `profiles`.
    pub fn best_start(&self, search: &mut Search, profiles: &[Profile]) -> (Vec<u8>, f64) {
        let start = |(profile, lack): (&Profile, isize)| {
            let roots =
                self.roots.chances().map(|(root, chance)| (root, chance * end_weight(lack)));
            self.start(search, &profile.shifted(lack), &Vec::from_iter(roots), lack as usize)
        };
        let placings =
            profiles.iter().flat_map(|profile| (0..=NEARLY).map(move |lack| (profile, lack)));
        placings.map(start).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    }

    /// The first bytes of the message, as far as most paths along `profile` agree on them, and the weight
    /// of those paths. So many of its cells are `blanks` that the prior does not fill.
    pub fn start(
        &self,
        search: &mut Search,
        profile: &Profile,
        roots: &[(usize, f64)],
        blanks: usize,
    ) -> (Vec<u8>, f64) {
        // The last bases hold no bits, but check the ones before.
        let is_whole = profile.len() + self.end_lack() >= self.strand_len();
        let len = if is_whole { self.strand_len() } else { profile.len() };
        search.run(
            (&self.code.walker, self.prior),
            roots.iter().copied(),
            profile,
            len,
            self.effort(blanks),
        );
        // A piece of another strand may have joined, and the weight then falls after it.
        let total = |paths: &Vec<(usize, f64)>| paths.iter().map(|path| path.1).sum::<f64>();
        let peak = search.levels().map(|paths| total(&paths)).fold(0.0, f64::max);
        let paths =
            search.levels().rfind(|paths| total(paths) >= LEAST_OF_PEAK * peak).unwrap_or_default();
        let (found, all) = (total(&paths), total(&paths) + search.lost + FOREIGN_START);
        let paths = self.heaviest(search, paths);
        let Some(best) = paths.first().map(|path| &path.message) else { return (Vec::new(), 0.0) };
        let is_agreed = |&len: &usize| {
            let agreeing = paths.iter().filter(|path| path.message.starts_with(&best[..len]));
            agreeing.map(|path| path.weight).sum::<f64>() >= AGREEMENT * all
        };
        (best[..(1..=best.len()).take_while(is_agreed).count()].to_vec(), found)
    }

    /// The same judge for the messages that have the `given` bytes.
    pub fn given<'a>(&'a self, given: &'a Given) -> Judge<'a> {
        Judge { code: self.code, prior: given, roots: self.roots }
    }
}

//! Branch and bound, as a Russian doll search (Verfaillie, Lemaître and Schiex, 1996).
//!
//! It solves the last data word alone, then the last two, and so on. Each optimum bounds what the
//! open words of a later search must miss among themselves.

use codes_core::progress::{Cancelled, Meter};

use super::{CLEARLY_LESS, Problem, least};
use crate::graph::Way;

pub const MAX_WORDS: usize = 2048;
const STEPS_PER_POLL: u64 = 1 << 24;

pub fn fits(problem: &Problem) -> bool {
    problem.data.len() * problem.choices() <= MAX_WORDS
}

/// The optimum, unless it takes more than `steps`, or is on course to. `meter` advances by
/// `units` for each data word.
pub fn optimum(
    problem: &Problem,
    steps: u64,
    meter: &Meter,
    units: u64,
) -> Result<Option<Vec<u32>>, Cancelled> {
    let (words, count, choices) = (problem.candidates(), problem.data.len(), problem.choices());
    let mut between = vec![vec![0.0; words.len()]; words.len()];
    for (&word, row) in words.iter().zip(&mut between) {
        for way in [Way::Out, Way::In] {
            problem.graph.visit(word as usize, way, |other, weight| {
                if let Ok(place) = words.binary_search(&(other as u32)) {
                    row[place] += weight;
                }
            });
        }
    }
    let mut search = Search {
        choices,
        between,
        optima: vec![0.0; count + 1],
        prices: vec![vec![0.0; words.len()]; count + 1],
        current: vec![0; count],
        best: vec![0; count],
        bound: 0.0,
        steps_left: 0,
        meter,
    };
    let mut unspent = steps;
    for first in (0..count).rev() {
        // The searches grow, so one that takes twice its share of what is left foretells the end.
        let share = unspent / (first as u64 / 2 + 1);
        search.steps_left = share;
        if search.solve_from(first).is_none() {
            // Asking again tells a cancelled search from one that ran out of steps.
            return meter.advance(0).map(|()| None);
        }
        unspent -= share - search.steps_left;
        meter.advance(units)?;
    }
    Ok(Some(search.best.iter().map(|&place| words[place]).collect()))
}

/// Data words go by their place in the problem, and words by their place among its candidates.
struct Search<'a> {
    choices: usize,
    /// The weight between two words, both ways.
    between: Vec<Vec<f64>>,
    /// The optimum for the data from each place on.
    optima: Vec<f64>,
    /// At each depth, the weight between each open word and the codewords chosen so far.
    prices: Vec<Vec<f64>>,
    current: Vec<usize>,
    best: Vec<usize>,
    /// The weight of `best`.
    bound: f64,
    steps_left: u64,
    meter: &'a Meter<'a>,
}

impl Search<'_> {
    fn solve_from(&mut self, first: usize) -> Option<()> {
        // The last optimum with the cheapest new codeword is the one to beat.
        let price = |row: &Vec<f64>| self.best[first + 1..].iter().map(|&word| row[word]).sum();
        let rows = &self.between[first * self.choices..][..self.choices];
        let prices: Vec<f64> = rows.iter().map(price).collect();
        self.best[first] = first * self.choices + least(&prices);
        self.bound = self.optima[first + 1] + prices[least(&prices)];
        self.branch(first, 0.0, 0.0)?;
        self.optima[first] = self.bound;
        Some(())
    }

    /// Tries each check for the data at `depth`. The codewords before it miss `spent` among
    /// themselves, and at least `ahead` with those after it.
    fn branch(&mut self, depth: usize, spent: f64, ahead: f64) -> Option<()> {
        if depth == self.current.len() {
            self.bound = spent;
            self.best.copy_from_slice(&self.current);
            return Some(());
        }
        let (choices, open) = (self.choices, (depth + 1) * self.choices);
        let cheapest = least(&self.prices[depth][open - choices..open]);
        for word in (cheapest..choices).chain(0..cheapest).map(|check| open - choices + check) {
            let spent = spent + self.prices[depth][word];
            let certain = spent + self.optima[depth + 1];
            if certain + ahead >= self.bound * CLEARLY_LESS {
                continue;
            }
            let steps = (40 + self.between.len() - open) as u64;
            if self.steps_left % STEPS_PER_POLL < steps {
                self.meter.advance(0).ok()?;
            }
            self.steps_left = self.steps_left.checked_sub(steps)?;
            let [known, next] = &mut self.prices[depth..=depth + 1] else { unreachable!() };
            let sums = known[open..].iter().zip(&self.between[word][open..]).map(|(a, b)| a + b);
            next[open..].iter_mut().zip(sums).for_each(|(price, sum)| *price = sum);
            let lower = |least: f64, &price: &f64| if price < least { price } else { least };
            let mut floors = next[open..]
                .chunks_exact(choices)
                .map(|group| group[1..].iter().fold(group[0], lower));
            let (at_next, beyond) = (floors.next().unwrap_or(0.0), floors.sum::<f64>());
            if certain + at_next + beyond < self.bound * CLEARLY_LESS {
                self.current[depth] = word;
                self.branch(depth + 1, spent, beyond)?;
            }
        }
        Some(())
    }
}

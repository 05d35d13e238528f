//! Changing one check at a time.

use codes_channel::Rng;
use codes_core::progress::{Cancelled, Meter};

use super::{Problem, least};
use crate::graph::Way;

/// A rise of this many temperatures, which has the chance e^−12, is refused without a logarithm.
const HOPELESS_RISE: f64 = 12.0;

/// A code under local search.
pub struct Walk<'a> {
    problem: &'a Problem<'a>,
    pub codewords: Vec<u32>,
    /// For each word, the weight that it would miss as a codeword beside the present others.
    prices: Vec<f64>,
    /// Changes of price below this may be rounding.
    rounding: f64,
    move_steps: u64,
    /// The work done so far.
    pub steps: u64,
}

impl<'a> Walk<'a> {
    pub fn new(
        problem: &'a Problem,
        codewords: Vec<u32>,
        meter: &Meter,
    ) -> Result<Self, Cancelled> {
        let graph = problem.graph;
        let prices = graph.vertex_weights(problem.layout, &codewords, meter)?;
        Ok(Self {
            problem,
            rounding: prices.iter().copied().fold(0.0, f64::max) * 1e-14,
            prices,
            move_steps: 2 * graph.visit_steps() + problem.choices() as u64,
            steps: 2 * graph.gather_steps(codewords.len()),
            codewords,
        })
    }

    /// Takes the cheapest check for one data word after another, until none changes or the walk
    /// has taken `limit` steps.
    pub fn descend(&mut self, limit: u64) {
        let (count, choices) = (self.codewords.len(), self.problem.choices());
        let (mut place, mut unchanged) = (0, 0);
        while unchanged < count && self.steps < limit {
            let start = self.problem.data[place] as usize * choices;
            let cheapest = start + least(&self.prices[start..][..choices]);
            unchanged += 1;
            if self.prices[cheapest] < self.prices[self.codewords[place] as usize] - self.rounding {
                self.replace(place, cheapest);
                unchanged = 0;
            }
            self.steps += 4 + choices as u64;
            place = if place + 1 == count { 0 } else { place + 1 };
        }
    }

    /// What a random change of one check adds to the weight.
    pub fn mean_rise(&self) -> f64 {
        let (choices, mut total) = (self.problem.choices(), 0.0);
        for (&data, &word) in self.problem.data.iter().zip(&self.codewords) {
            let prices = &self.prices[data as usize * choices..][..choices];
            total +=
                prices.iter().map(|price| (price - self.prices[word as usize]).abs()).sum::<f64>();
        }
        total / (self.codewords.len() * (choices - 1)) as f64
    }

    /// Metropolis moves for `steps`, while the temperature falls from `initial_temperature` to 0.
    pub fn anneal(&mut self, initial_temperature: f64, steps: u64, seed: u64) {
        let (choices, end) = (self.problem.choices(), self.steps + steps);
        let mut rng = Rng::new(seed);
        for place in (0..self.codewords.len()).cycle() {
            let Some(left) = end.checked_sub(self.steps) else { return };
            let temperature = initial_temperature * left as f64 / steps as f64;
            let (start, old) = (self.problem.data[place] as usize * choices, self.codewords[place]);
            // One draw serves twice: its high half picks another check, its low half is u below.
            let random = rng.next_u64();
            let other = start + (((random >> 32) * (choices as u64 - 1)) >> 32) as usize;
            let other = other + usize::from(other >= old as usize);
            let rise = self.prices[other] - self.prices[old as usize];
            // Accept with chance e^(−rise/T), that is if rise < −T·ln u for u uniform in (0, 1].
            // The logarithm from libm is the same on every machine.
            let exponential = || -libm::log((f64::from(random as u32) + 1.0) / 4_294_967_296.0);
            if rise < HOPELESS_RISE * temperature && rise < exponential() * temperature {
                self.replace(place, other);
            }
            self.steps += 8;
        }
    }

    fn replace(&mut self, place: usize, new: usize) {
        let Problem { graph, layout, data } = self.problem;
        let old = std::mem::replace(&mut self.codewords[place], new as u32) as usize;
        let own = layout.group(data[place] as usize);
        let (start, len, prices) = (own.start, own.len(), &mut self.prices[..]);
        for (word, sign) in [(old, -1.0), (new, 1.0)] {
            for way in [Way::Out, Way::In] {
                graph.visit(word, way, |other, weight| {
                    // `other` lies outside `own`, in one comparison.
                    if other.wrapping_sub(start) >= len {
                        prices[other] += sign * weight;
                    }
                });
            }
        }
        self.steps += self.move_steps;
    }
}

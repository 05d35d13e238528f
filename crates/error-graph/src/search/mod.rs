//! The methods. Each returns a code as the numbers of its codewords, in rising order.

pub mod best;
pub mod exact;
pub mod greedy;
mod local;

use codes_core::progress::{Cancelled, Meter};

use crate::ErrorGraph;
use crate::space::Layout;

/// What every method reports.
pub const STAGE: &str = "designing";

/// A weight must fall below this share of another to count as less, and not as rounding.
const CLEARLY_LESS: f64 = 1.0 - 1e-12;

#[derive(Clone)]
pub struct Problem<'a> {
    pub graph: &'a ErrorGraph,
    pub layout: Layout,
    /// The data words that need a check, in rising order.
    pub data: Vec<u32>,
}

impl Problem<'_> {
    pub fn weight(&self, codewords: &[u32], meter: &Meter) -> Result<f64, Cancelled> {
        self.graph.undetected_weight(self.layout, codewords, meter)
    }

    /// The number of checks to choose from.
    pub fn choices(&self) -> usize {
        self.layout.checks.size()
    }

    /// Every data word with every check.
    fn candidates(&self) -> Vec<u32> {
        let groups = self.data.iter().flat_map(|&data| self.layout.group(data as usize));
        groups.map(|word| word as u32).collect()
    }
}

/// The place of the least number, the first among equals.
fn least(numbers: &[f64]) -> usize {
    (1..numbers.len()).fold(0, |least, at| if numbers[at] < numbers[least] { at } else { least })
}

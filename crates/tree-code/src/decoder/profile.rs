//! A read as arrays from which a band's lanes can be loaded.

use codes_core::likely::Read;
use codes_lanes::LANES;

/// The lane that a read's first symbol starts in. As many cells of padding stand before it.
pub const LEAD: usize = LANES / 2;

/// The chance of an error for each Phred score, 10^(−Q/10).
const ERROR_CHANCE: [f32; 64] = {
    let (mut table, mut score) = ([1.0; 64], 1);
    while score < 64 {
        table[score] = table[score - 1] * 0.794_328_2;
        score += 1;
    }
    table
};

/// The share of errors that quality scores know nothing of, such as those of synthesis.
const UNSCORED: f32 = 0.3;

/// Cell [`LEAD`] + j of each array is about symbol j of the read.
#[derive(Debug, Default)]
pub struct Profile {
    /// For each symbol s: q where the read has s, 1 where it is unread, and otherwise 0.
    pub matches: [Vec<f32>; 4],
    /// 1 within the read, and 0 outside it.
    pub inside: Vec<f32>,
    /// How many times the mean rate of errors to expect.
    pub risk: Vec<f32>,
    /// The symbols in the whole read, which may go on beyond the arrays.
    pub len: usize,
}

#[inline(always)]
pub fn lanes(cells: &[f32], first: usize) -> &[f32; LANES] {
    cells[first..].first_chunk().expect("arrays are padded for every band")
}

impl Profile {
    /// Takes `read` and so many `unread` symbols after it, as far as a band can come in `n` steps.
    pub fn fill(&mut self, read: Read<'_, [u8]>, unread: usize, q: usize, n: usize, max_risk: f32) {
        let size = n + n / 4 + 2 * LANES;
        self.len = read.symbols().len() + unread;
        let held = self.len.min(size - LEAD);
        let symbols = &read.symbols()[..held.min(read.symbols().len())];
        let padded = |cells: &mut Vec<f32>, padding: f32| {
            cells.clear();
            cells.resize(size, padding);
        };
        for (symbol, cells) in (0..).zip(&mut self.matches) {
            padded(cells, 0.0);
            for (cell, &found) in cells[LEAD..].iter_mut().zip(symbols) {
                let otherwise = if found == symbol { q as f32 } else { 0.0 };
                *cell = if found >= q as u8 { 1.0 } else { otherwise };
            }
            cells[LEAD..][symbols.len()..held].fill(1.0);
        }
        padded(&mut self.inside, 0.0);
        self.inside[LEAD..][..held].fill(1.0);
        padded(&mut self.risk, 1.0);
        if let Some(scores) = read.quality() {
            // Scores only say where a read's errors lie. Their level is often made up or badly
            // calibrated, so the mean rate stays the caller's.
            let chances = scores[..symbols.len()]
                .iter()
                .map(|&score| ERROR_CHANCE[usize::from(score.min(63))]);
            let mean = chances.clone().sum::<f32>() / symbols.len() as f32;
            for (risk, chance) in self.risk[LEAD..].iter_mut().zip(chances) {
                *risk = (UNSCORED + (1.0 - UNSCORED) * chance / mean).min(max_risk);
            }
        }
    }
}

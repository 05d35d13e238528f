//! Finding wrong rows, which an erasure code alone cannot do.
//!
//! With C the parity rows rounded up to a power of two, parity row j stands at the element x = j of
//! GF(2^16), and data row i at x = C + i. Every column c has Σ c(x) · x^t = 0 for t < C. Let A be
//! the product of (x − e) over the erased places e, among them the parity that is never written.
//! Then the syndromes
//!
//! ```text
//! S_t = Σ c(x) · A(x) · X^t,   X = x + 65535 ≠ 0,   t < received − data
//! ```
//!
//! depend on the wrong rows alone, and Berlekamp-Massey finds their X. A random combination of the
//! columns serves for all of them at once.

use codes_math::{SplitMix64, berlekamp_massey};
use reed_solomon_simd::engine::tables::{ExpLog, get_exp_log};
use reed_solomon_simd::engine::{DefaultEngine, Engine, GF_ORDER};

/// The order of the multiplicative group.
const ORDER: u32 = 65_535;

#[derive(Clone, Copy)]
struct Field(&'static ExpLog);

impl Field {
    fn log(self, value: u16) -> u32 {
        self.0.log[usize::from(value)].into()
    }

    /// `value` times the element with the logarithm `log`.
    fn scale(self, value: u16, log: u32) -> u16 {
        if value == 0 { 0 } else { self.0.exp[((self.log(value) + log) % ORDER) as usize] }
    }

    fn mul(self, a: u16, b: u16) -> u16 {
        if b == 0 { 0 } else { self.scale(a, self.log(b)) }
    }
}

/// A row's symbols. Each 64 bytes, and the rest, hold low bytes and then as many high bytes.
fn symbols(row: &[u8]) -> impl Iterator<Item = u16> {
    row.chunks(64).flat_map(|block| {
        let (low, high) = block.split_at(block.len() / 2);
        low.iter().zip(high).map(|(&low, &high)| u16::from_le_bytes([low, high]))
    })
}

/// Erases the wrong rows and returns their number, or `None` if there are too many.
pub fn erase_wrong_rows(parity: &mut [Option<&[u8]>], data: &mut [Option<&[u8]>]) -> Option<usize> {
    let (field, offset) = (Field(get_exp_log()), parity.len().next_power_of_two());
    let mut erased = 0;
    // A combination misses a wrong row once in 65,536, so it is repeated until it finds none.
    for attempt in 0..4 {
        let places = (0..).zip(&*parity).chain((offset..).zip(&*data));
        let received: Vec<_> = places.filter_map(|(x, row)| Some((x, (*row)?))).collect();
        let spare = received.len().checked_sub(data.len())?;

        let end = offset + data.len();
        let mut log_a = Box::new([0; GF_ORDER]);
        log_a[..end].fill(1);
        received.iter().for_each(|&(x, _)| log_a[x] = 0);
        DefaultEngine::eval_poly(&mut log_a, end);

        let log_x = |x: usize| field.log(!(x as u16));
        let term = |&(x, row): &(usize, &[u8])| {
            let weighted = symbols(row).zip(SplitMix64::new(attempt));
            let c =
                weighted.fold(0, |c, (symbol, log)| c ^ field.scale(symbol, (log >> 48) as u32));
            (c != 0).then(|| ((field.log(c) + u32::from(log_a[x])) % ORDER, log_x(x)))
        };
        let mut terms: Vec<(u32, u32)> = received.iter().filter_map(term).collect();
        let syndromes = std::iter::repeat_with(|| {
            terms.iter_mut().fold(0, |sum, (log, step)| {
                let value = field.0.exp[*log as usize];
                *log += *step;
                *log = (*log).min(log.wrapping_sub(ORDER));
                sum ^ value
            })
        });

        let arithmetic = codes_math::Field {
            one: 1,
            sub: |a, b| a ^ b,
            mul: |a, b| field.mul(a, b),
            inverse: |a| field.scale(1, ORDER - field.log(a)),
        };
        let (locator, _) = berlekamp_massey(arithmetic, syndromes.take(spare), usize::MAX, 2)?;
        let degree = locator.len() - 1;
        if degree == 0 {
            return Some(erased);
        }
        let is_root =
            |&x: &usize| locator.iter().fold(0, |sum, &c| field.scale(sum, log_x(x)) ^ c) == 0;
        let wrong: Vec<usize> = received.iter().map(|&(x, _)| x).filter(is_root).collect();
        if wrong.len() != degree {
            return None;
        }
        for x in wrong {
            if x < offset { parity[x] = None } else { data[x - offset] = None }
        }
        erased += degree;
    }
    None
}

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

use super::symbol_places;

/// The order of the multiplicative group.
const ORDER: u32 = 65_535;

#[derive(Clone, Copy)]
struct Field(&'static ExpLog);

impl Field {
    fn log(self, value: u16) -> u32 {
        self.0.log[usize::from(value)].into()
    }

    fn power(self, log: u32) -> u16 {
        self.0.exp[usize::from(log as u16)]
    }

    /// `value` times the element with the logarithm `log`.
    fn scale(self, value: u16, log: u32) -> u16 {
        if value == 0 { 0 } else { self.0.exp[((self.log(value) + log) % ORDER) as usize] }
    }

    fn mul(self, a: u16, b: u16) -> u16 {
        if b == 0 { 0 } else { self.scale(a, self.log(b)) }
    }
}

/// For each byte of a row, what each value adds to a random combination of the row's symbols.
fn combination(field: Field, row_len: usize, seed: u64) -> Vec<[u16; 256]> {
    let mut tables = vec![[0; 256]; row_len];
    for (places, random) in symbol_places(row_len).zip(SplitMix64::new(seed)) {
        for (at, shift) in places.into_iter().zip([0, 8]) {
            let table = &mut tables[at];
            for bit in 0..8 {
                let term = field.scale(1 << (bit + shift), (random >> 48) as u32);
                (0..1 << bit).for_each(|below| table[1 << bit | below] = table[below] ^ term);
            }
        }
    }
    tables
}

/// The sum of two logarithms.
fn add_logs(a: u32, b: u32) -> u32 {
    (a + b).min((a + b).wrapping_sub(ORDER))
}

/// Erases the wrong rows and returns their number, or `None` if there are too many, or over `most`.
pub fn erase_wrong_rows(
    parity: &mut [Option<&[u8]>],
    data: &mut [Option<&[u8]>],
    most: usize,
) -> Option<usize> {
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
        let tables = combination(field, received.first()?.1.len(), attempt);
        let term = |&(x, row): &(usize, &[u8])| {
            let c =
                row.iter().zip(&tables).fold(0, |c, (&byte, table)| c ^ table[usize::from(byte)]);
            (c != 0).then(|| ((field.log(c) + u32::from(log_a[x])) % ORDER, log_x(x)))
        };
        let mut terms: Vec<(u32, u32)> = received.iter().filter_map(term).collect();
        let syndromes = std::iter::repeat_with(|| {
            terms.iter_mut().fold(0, |sum, (log, step)| {
                sum ^ field.power(std::mem::replace(log, add_logs(*log, *step)))
            })
        });

        let arithmetic = codes_math::Field {
            one: 1,
            sub: |a, b| a ^ b,
            mul: |a, b| field.mul(a, b),
            inverse: |a| field.scale(1, ORDER - field.log(a)),
        };
        let (locator, _) = berlekamp_massey(arithmetic, syndromes.take(spare), most, 2)?;
        let degree = locator.len() - 1;
        if degree == 0 {
            return Some(erased);
        }
        // Term by term, since each step of Horner's rule would wait for two tables.
        let (steps, mut values) =
            (Vec::from_iter(received.iter().map(|&(x, _)| log_x(x))), vec![0; received.len()]);
        let mut powers = vec![0; received.len()];
        for &c in locator.iter().rev() {
            if c != 0 {
                let log = field.log(c);
                values
                    .iter_mut()
                    .zip(&powers)
                    .for_each(|(value, &power)| *value ^= field.power(add_logs(log, power)));
            }
            powers
                .iter_mut()
                .zip(&steps)
                .for_each(|(power, &step)| *power = add_logs(*power, step));
        }
        let roots = received.iter().zip(values).filter(|&(_, value)| value == 0);
        let wrong: Vec<usize> = roots.map(|(&(x, _), _)| x).collect();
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

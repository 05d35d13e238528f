//! Seeded damage to bytes and to words.

use codes_channel::{Channel, Rng};
use codes_core::{MessageError, check};
use insdel_tasks::damage::Options as Noise;
use numpy::{Element, PyArray1};
use pyo3::prelude::*;

use crate::failure::{Failure, Result};
use crate::interrupt::poll;
use crate::io::Polled;
use crate::options::Options;
use crate::threads::without_pool;
use crate::words::{Expect, Rows, Words};

/// The most bytes that a call may expect its result to gain.
const MAX_INSERTED: u64 = 1 << 32;

/// The channel, if what it makes of so many `bytes` fits in memory.
fn channel_for(noise: &Noise, bytes: usize) -> Result<Channel> {
    let channel = noise.channel()?;
    check::range("inserted bytes", (bytes as f64 * noise.growth()) as u64, 0..=MAX_INSERTED)?;
    Ok(channel)
}

#[pyfunction]
pub fn damage(py: Python<'_>, data: &[u8], options: Options) -> PyResult<Vec<u8>> {
    let noise = options.parse()?;
    without_pool(py, || {
        channel_for(&noise, data.len())?;
        let mut damaged = Vec::with_capacity(data.len());
        insdel_tasks::damage::run(Polled(data), &mut damaged, &noise)?;
        Ok(damaged)
    })
}

#[pyfunction]
pub fn transmit<'py>(
    words: &Bound<'py, PyAny>,
    options: Options,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let (py, q) = (words.py(), options.get("q")?);
    check::range("q", q, 2..=u64::MAX).map_err(Failure::from)?;
    let noise = options.parse()?;
    let words = Words::extract(words, Expect::Many)?;
    let transmission = Transmission { rows: words.rows()?, noise, q };
    match q {
        ..=256 => transmission.arrays(py, |symbol| symbol as u8),
        _ => transmission.arrays(py, |symbol| symbol),
    }
}

struct Transmission<'a> {
    rows: Rows<'a>,
    noise: Noise,
    q: u64,
}

impl Transmission<'_> {
    fn arrays<'py, T: Element>(
        &self,
        py: Python<'py>,
        cell: fn(u64) -> T,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let count = self.rows.count();
        let words: Vec<Vec<T>> = without_pool(py, || {
            let channel =
                channel_for(&self.noise, self.rows.span(0..count).len() * size_of::<T>())?;
            let word = |row| self.word(&channel, row, cell).map_err(|e| e.in_row(Some(row)));
            (0..count).map(word).collect()
        })?;
        Ok(words.into_iter().map(|word| PyArray1::from_vec(py, word).into_any()).collect())
    }

    /// Each word has a link of its own, so that no burst runs on into the next.
    fn word<T>(&self, channel: &Channel, row: usize, cell: fn(u64) -> T) -> Result<Vec<T>> {
        let word = self.rows.span(row..row + 1);
        if let Some((position, symbol)) = word.first_outside(self.q) {
            let error = MessageError::Symbol { position, symbol, alphabet: self.q };
            return Err(codes_core::Error::from(error).into());
        }
        let mut link = channel.link(Rng::new(self.noise.seed).fork(row as u64).next_u64());
        let mut received = Vec::with_capacity(word.len());
        for piece in word.to_symbols().chunks(self.noise.piece_len()) {
            received.extend(link.transmit(piece, self.q).into_iter().map(cell));
            poll()?;
        }
        Ok(received)
    }
}

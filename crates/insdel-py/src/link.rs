//! Seeded damage to bytes and to words.

use codes_channel::{ByteLink, Channel, Rng};
use codes_core::{MessageError, check};
use insdel_stream::Unit;
use numpy::{Element, PyArray1};
use pyo3::prelude::*;

use crate::failure::{Failure, Result};
use crate::options::Options;
use crate::stream::UNITS;
use crate::threads::{alone, poll};
use crate::words::{Expect, Rows, Words};

/// The most bytes that a call may expect its result to gain.
const MAX_INSERTED: u64 = 1 << 32;

/// A channel, and how much it may add.
struct Noise {
    channel: Channel,
    /// The most units that it inserts for each one sent, on average.
    growth: f64,
}

impl Noise {
    /// With no chance given, the three share the rate that `protect` expects for `unit`.
    fn new(options: &Options<'_>, unit: Unit) -> Result<Self> {
        let rate = insdel_stream::Options::new().with_unit(unit).error_rate();
        let given = [options.get("delete")?, options.get("insert")?, options.get("flip")?];
        let [delete, insert, flip] = match given {
            [None, None, None] => [rate / 3.0; 3],
            given => given.map(Option::unwrap_or_default),
        };
        let burst = options.burst()?;
        let growth = insert * *burst.end() as f64;
        Ok(Self { channel: Channel::new(delete, insert, flip)?.with_burst(burst)?, growth })
    }

    fn check_growth(&self, bytes: usize) -> Result<()> {
        let inserted = (bytes as f64 * self.growth) as u64;
        Ok(check::range("inserted bytes", inserted, 0..=MAX_INSERTED).map(drop)?)
    }

    /// The units to send at once. A link holds an edit in memory for each one that they gain.
    fn piece_len(&self) -> usize {
        1 + (65536.0 / (1.0 + self.growth)) as usize
    }
}

#[pyfunction]
pub fn damage(py: Python<'_>, data: &[u8], options: Options) -> PyResult<Vec<u8>> {
    let unit = options.choice("unit", UNITS)?;
    let noise = Noise::new(&options, unit)?;
    let open = if unit == Unit::Bit { ByteLink::bits } else { ByteLink::bytes };
    let mut link =
        open(&noise.channel, options.get("seed")?).with_lsb_first(options.get("lsb_first")?);
    alone(py, || {
        noise.check_growth(data.len())?;
        let mut damaged = Vec::with_capacity(data.len());
        for piece in data.chunks(noise.piece_len()) {
            damaged.extend(link.transmit(piece));
            poll()?;
        }
        damaged.extend(link.last_byte());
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
    let (noise, seed) = (Noise::new(&options, Unit::Byte)?, options.get("seed")?);
    let words = Words::extract(words, Expect::Many)?;
    let transmission = Transmission { rows: words.rows()?, noise, q, seed };
    match q {
        ..=256 => transmission.arrays(py, |symbol| symbol as u8),
        _ => transmission.arrays(py, |symbol| symbol),
    }
}

struct Transmission<'a> {
    rows: Rows<'a>,
    noise: Noise,
    q: u64,
    seed: u64,
}

impl Transmission<'_> {
    fn arrays<'py, T: Element>(
        &self,
        py: Python<'py>,
        cell: fn(u64) -> T,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let count = self.rows.count();
        let words: Vec<Vec<T>> = alone(py, || {
            self.noise.check_growth(self.rows.span(0..count).len() * size_of::<T>())?;
            (0..count).map(|row| self.word(row, cell).map_err(|e| e.in_row(Some(row)))).collect()
        })?;
        Ok(words.into_iter().map(|word| PyArray1::from_vec(py, word).into_any()).collect())
    }

    /// Each word has a link of its own, so that no burst runs on into the next.
    fn word<T>(&self, row: usize, cell: fn(u64) -> T) -> Result<Vec<T>> {
        let word = self.rows.span(row..row + 1);
        if let Some((position, symbol)) = word.first_outside(self.q) {
            let error = MessageError::Symbol { position, symbol, alphabet: self.q };
            return Err(codes_core::Error::from(error).into());
        }
        let mut link = self.noise.channel.link(Rng::new(self.seed).fork(row as u64).next_u64());
        let mut received = Vec::with_capacity(word.len());
        for piece in word.to_symbols().chunks(self.noise.piece_len()) {
            received.extend(link.transmit(piece, self.q).into_iter().map(cell));
            poll()?;
        }
        Ok(received)
    }
}

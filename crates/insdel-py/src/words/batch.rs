//! Words through a code and into a NumPy array, on all cores once that pays.

use std::ops::Range;
use std::time::{Duration, Instant};

use codes_catalog::{AnyCode, Visitor};
use codes_core::likely::{LikelyCode, Rates, Read};
use codes_core::{Code, Error, MessageError, Symbols, WordError};
use numpy::prelude::*;
use numpy::{Element, PyArrayDyn};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;
use rayon::prelude::*;

use super::{Rows, Slice};
use crate::failure::{Failure, Result};
use crate::interrupt::poll;
use crate::threads::{with_global_pool, without_pool};

/// Words stay on the calling thread until a block of them takes this long.
const WORTH_THREADS: Duration = Duration::from_micros(50);
/// About how long a block takes at most, and so the wait after Ctrl-C.
const BLOCK_TIME: Duration = Duration::from_millis(50);
/// About so many symbols are checked at once, and are then still in the cache for the code.
const TILE: usize = 1 << 13;

#[derive(Clone, Copy)]
pub enum Direction {
    Encode,
    Decode(Option<Rates>),
}

/// The array of results, a word a row. With `ok`, which has a flag for each row, a word that fails
/// becomes zero. Without it, the first one is the error.
pub fn convert<'py>(
    py: Python<'py>,
    code: &AnyCode,
    rows: Rows<'_>,
    direction: Direction,
    ok: Option<&mut [bool]>,
) -> PyResult<Bound<'py, PyAny>> {
    let (width, alphabet) = match direction {
        Direction::Encode => (code.codeword_len(), code.codeword_alphabet()),
        Direction::Decode(_) => (code.message_len(), code.message_alphabet()),
    };
    let batch = Batch { code, rows, direction, width };
    if alphabet <= 256 { batch.fill::<u8>(py, ok) } else { batch.fill::<u64>(py, ok) }
}

/// An element of an array of results.
trait Cell: Element + Copy + Default {
    fn store<S: Symbols + ?Sized>(word: &S, out: &mut [Self]);
}

impl Cell for u8 {
    fn store<S: Symbols + ?Sized>(word: &S, out: &mut [Self]) {
        word.copy_to_bytes(out);
    }
}

impl Cell for u64 {
    fn store<S: Symbols + ?Sized>(word: &S, out: &mut [Self]) {
        out.iter_mut().enumerate().for_each(|(at, cell)| *cell = word.symbol(at));
    }
}

#[derive(Clone, Copy)]
struct Batch<'a> {
    code: &'a AnyCode,
    rows: Rows<'a>,
    direction: Direction,
    /// The symbols of each result.
    width: usize,
}

impl Batch<'_> {
    fn fill<'py, T: Cell>(
        self,
        py: Python<'py>,
        ok: Option<&mut [bool]>,
    ) -> PyResult<Bound<'py, PyAny>> {
        // Through Python, a lack of memory is an exception.
        static EMPTY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let shape = [self.rows.count(), self.width];
        let shape = PyTuple::new(py, &shape[usize::from(self.rows.is_single())..])?;
        let array = EMPTY.import(py, "numpy", "empty")?.call1((shape, numpy::dtype::<T>(py)))?;
        let mut cells = array.cast::<PyArrayDyn<T>>()?.try_readwrite()?;
        let job = Job { batch: self, rows: 0..self.rows.count(), out: cells.as_slice_mut()?, ok };
        if job.rows.len() == 1 {
            without_pool(py, || self.code.visit(job))?;
        } else {
            with_global_pool(py, || job.run_in_blocks())?;
        }
        Ok(array)
    }
}

/// Some rows of a batch, with their part of the output.
struct Job<'a, T> {
    batch: Batch<'a>,
    rows: Range<usize>,
    out: &'a mut [T],
    ok: Option<&'a mut [bool]>,
}

impl<T: Cell> Job<'_, T> {
    /// Takes up to `count` rows off the front.
    fn take(&mut self, count: usize) -> Option<Self> {
        let (start, count) = (self.rows.start, count.min(self.rows.len()));
        self.rows.start += count;
        let out = self.out.split_off_mut(..count * self.batch.width)?;
        let ok = self.ok.as_mut().and_then(|ok| ok.split_off_mut(..count));
        (count > 0).then_some(Self { batch: self.batch, rows: start..start + count, out, ok })
    }

    /// A word takes from nanoseconds to seconds, so each block is sized by the time of the last.
    fn run_in_blocks(mut self) -> Result<()> {
        let (code, mut size, mut is_slow) = (self.batch.code, 1, false);
        while let Some(mut block) = self.take(size) {
            let start = Instant::now();
            if is_slow {
                let part = size.div_ceil(8 * rayon::current_num_threads());
                let parts: Vec<_> = std::iter::from_fn(|| block.take(part)).collect();
                let failure = parts.into_par_iter().find_map_first(|part| code.visit(part).err());
                failure.map_or(Ok(()), Err)?;
            } else {
                code.visit(block)?;
            }
            let elapsed = start.elapsed();
            size = (size as f64 * BLOCK_TIME.div_duration_f64(elapsed).min(8.0)) as usize;
            is_slow |= elapsed > WORTH_THREADS;
            if is_slow {
                // A likely code may take a thousand times longer on the next words than on these.
                let most = if code.is_likely() { 64 } else { 1 << 20 };
                let threads = rayon::current_num_threads();
                size = size.clamp(threads, most * threads);
            }
            poll()?;
        }
        Ok(())
    }

    fn each<I: Symbols + ?Sized, O: Symbols + ?Sized>(
        mut self,
        alphabet: u64,
        step: impl Fn(&I, &mut O) -> std::result::Result<(), Error>,
    ) -> Result<()> {
        let Batch { rows, direction, width, .. } = self.batch;
        let (mut input, mut output) = (I::zeros(0), O::zeros(width));
        let (tile, end) = (TILE.div_ceil(width.max(1)), self.rows.end);
        let (mut checked, mut is_suspect) = (self.rows.start, false);
        for (index, row) in self.rows.enumerate() {
            if row == checked {
                checked = end.min(row + tile);
                is_suspect = rows.span(row..checked).first_outside(alphabet).is_some();
            }
            let (word, out) = (rows.span(row..row + 1), &mut self.out[index * width..][..width]);
            let result = match is_suspect.then(|| word.first_outside(alphabet)).flatten() {
                Some((position, symbol)) => Err(match direction {
                    Direction::Encode => MessageError::Symbol { position, symbol, alphabet }.into(),
                    Direction::Decode(_) => WordError::Symbol { position, symbol, alphabet }.into(),
                }),
                None => step(load::<I>(word, &mut input), &mut output),
            };
            match (result, &mut self.ok) {
                (Ok(()), ok) => {
                    T::store(&*output, out);
                    ok.iter_mut().for_each(|ok| ok[index] = true);
                }
                (Err(_), Some(_)) => out.fill(T::default()),
                (Err(error), None) => {
                    return Err(Failure::from(error).in_row((!rows.is_single()).then_some(row)));
                }
            }
        }
        Ok(())
    }
}

/// `word` in the code's own type of symbols, which holds all of its values.
fn load<'b, S: Symbols + ?Sized>(word: Slice<'_>, buffer: &'b mut S::Owned) -> &'b S {
    if buffer.symbol_count() < word.len() {
        *buffer = S::zeros(word.len());
    }
    match word {
        Slice::Narrow(bytes) => buffer.set_from_bytes(bytes),
        Slice::Wide(symbols) => {
            symbols.iter().enumerate().for_each(|(at, &symbol)| buffer.set_symbol(at, symbol));
        }
    }
    buffer.part(0..word.len())
}

impl<T: Cell> Visitor for Job<'_, T> {
    type Output = Result<()>;

    fn visit<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn Code<Message = M, Word = W>,
    ) -> Result<()> {
        match self.batch.direction {
            Direction::Encode => {
                self.each(code.message_alphabet(), |message, out| code.encode_into(message, out))
            }
            Direction::Decode(_) => self
                .each(code.codeword_alphabet(), |word, out| code.decode_into(word, out).map(drop)),
        }
    }

    fn visit_likely<M: Symbols + ?Sized, W: Symbols + ?Sized>(
        self,
        code: &dyn LikelyCode<Message = M, Word = W>,
    ) -> Result<()> {
        let Direction::Decode(rates) = self.batch.direction else { return self.visit(code) };
        self.each(code.codeword_alphabet(), |word, out| {
            code.decode_reads_into(&[Read::new(word)], rates, out).map(drop)
        })
    }
}

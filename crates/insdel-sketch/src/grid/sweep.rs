//! Decoding a grid from left to right, when more rows are damaged than it has parity.
//!
//! Each column is read where its rows now stand. A row that has slipped shows as an error, and is then
//! erased until it rejoins the copy. A hole is a row that stays erased.

use codes_core::progress::{Cancelled, Progress};

use super::bits::{pack, symbol};
use super::rejoin::{Alignment, Leads};
use super::windows::Windows;
use super::{Mark, Row, Shape, Syndromes};
use crate::field::{add, sub};
use crate::reed_solomon;
use crate::transform::PowerSums;

/// A mark holds up to so many of its row's first symbols.
const MARKED_COLUMNS: usize = 3;

#[derive(Debug)]
struct Damaged {
    row: Row,
    mark: Mark,
    alignment: Alignment,
    /// Each place at which the row stood, with its first column there.
    places: Vec<(usize, usize)>,
    /// The columns in which the copy was wrong, with their true symbols.
    corrections: Vec<(u32, u32)>,
}

impl Damaged {
    fn known_symbol(&self, column: usize) -> Option<u32> {
        let ((bits, count), width) = (self.mark.known_start(), self.alignment.width);
        ((column + 1) * width <= count).then(|| symbol(&bits.to_be_bytes(), column * width, width))
    }

    fn settle(&mut self, windows: &Windows, column: usize, truth: u32) {
        let Alignment { start, width, is_erased, .. } = self.alignment;
        let is_wrong = truth != symbol(&windows.bytes, start + column * width, width);
        if is_wrong {
            self.corrections.push((column as u32, truth));
        }
        if is_wrong || is_erased {
            self.alignment.correct(windows, column, truth);
        }
        if self.alignment.start != start {
            self.places.push((column + 1, self.alignment.start));
        }
    }
}

/// The damaged rows of one grid, with what the copy has of them.
#[derive(Debug)]
pub struct Sweep {
    shape: Shape,
    margin: i64,
    windows: Windows,
    rows: Vec<Damaged>,
}

impl Sweep {
    /// It reads a `margin` of so many bytes on both sides of where a row should be.
    pub fn new(shape: Shape, margin: usize) -> Self {
        Self {
            shape,
            margin: margin as i64,
            windows: Windows::new(shape.parity_len()),
            rows: Vec::new(),
        }
    }

    /// The bytes that it holds of the copy.
    pub fn held(&self) -> usize {
        self.windows.bytes.len()
    }

    /// Adds a damaged `row` with its `leads` in the copy. Parity comes first, and each kind in order.
    /// `read` gives the copy's bytes from an offset on.
    ///
    /// # Errors
    ///
    /// Those of `read`.
    pub fn push<E>(
        &mut self,
        (row, mark): (Row, Mark),
        Leads { starts: leads, is_found, is_unmoved }: Leads<i64>,
        mut read: impl FnMut(i64, &mut [u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (len, first) = (self.shape.row_len(row) as i64, self.windows.bytes.len());
        let (mut sorted, mut starts) = (leads.clone(), vec![0; leads.len()]);
        sorted.sort_unstable();
        for near in sorted.chunk_by(|a, b| b - a < 8 * len) {
            let (start, end) =
                ((near[0] >> 3) - self.margin, (near[near.len() - 1] >> 3) + len + self.margin);
            let at = self.windows.bytes.len();
            self.windows.bytes.resize(at + (end - start) as usize, 0);
            read(start, &mut self.windows.bytes[at..])?;
            for (place, lead) in starts.iter_mut().zip(&leads).filter(|pair| near.contains(pair.1))
            {
                *place = 8 * at + (lead - 8 * start) as usize;
            }
        }
        let (places, span) = (vec![(0, starts[0])], first..self.windows.bytes.len());
        let alignment =
            Alignment::new(row.symbol_bits(), Leads { starts, is_found, is_unmoved }, span);
        self.rows.push(Damaged { row, mark, alignment, places, corrections: Vec::new() });
        Ok(())
    }

    /// Decodes until a column fails, given the `syndromes` of all other rows. Returns the most parity
    /// that a column took, unless one failed. Only the rows' hashes show that they are right.
    ///
    /// # Errors
    ///
    /// If the observer asks to stop.
    pub fn run(
        &mut self,
        syndromes: &Syndromes,
        progress: Progress,
    ) -> Result<Option<usize>, Cancelled> {
        self.windows.close();
        let indices: Vec<usize> = self.rows.iter().map(|damaged| damaged.row.index()).collect();
        // The loop over all rows touches only this and the windows.
        let mut cursors: Vec<_> =
            self.rows.iter().map(|it| (it.alignment.start, it.alignment.width)).collect();
        let mut erased: Vec<usize> = (0..self.rows.len()).collect();
        let (mut values, mut most) = (vec![0; indices.last().map_or(0, |last| last + 1)], 0);
        for column in 0..self.shape.columns() {
            progress.report("repairing", column, self.shape.columns())?;
            for (&index, &(start, width)) in indices.iter().zip(&cursors) {
                values[index] = symbol(&self.windows.bytes, start + column * width, width);
            }
            let mut settled = Vec::new();
            if column < MARKED_COLUMNS {
                for (number, damaged) in self.rows.iter().enumerate() {
                    if let Some(truth) = damaged.known_symbol(column) {
                        values[indices[number]] = truth;
                        settled.push((number, truth));
                    }
                }
            }
            erased.retain(|&number| {
                let damaged = &self.rows[number];
                damaged.alignment.is_erased && damaged.known_symbol(column).is_none()
            });
            let erasures: Vec<usize> = erased.iter().map(|&number| indices[number]).collect();
            let Some(errors) = self.decode(syndromes, column, &values, &erasures) else {
                return Ok(None);
            };
            most = most.max(2 * errors.len() - erasures.len());
            for (index, error) in errors {
                let number = indices.binary_search(&index).ok();
                let Some(number) =
                    number.filter(|&it| self.rows[it].known_symbol(column).is_none())
                else {
                    return Ok(None);
                };
                settled.push((number, sub(values[index], error)));
            }
            settled.sort_unstable();
            erased.clear();
            for (number, truth) in settled {
                self.rows[number].settle(&self.windows, column, truth);
                cursors[number].0 = self.rows[number].alignment.start;
                erased.push(number);
            }
        }
        Ok(Some(most))
    }

    fn decode(
        &self,
        syndromes: &Syndromes,
        column: usize,
        values: &[u32],
        erasures: &[usize],
    ) -> Option<Vec<(usize, u32)>> {
        if erasures.len() > self.shape.parity_rows() {
            return None;
        }
        let mut sums = PowerSums::new(self.shape.parity_rows());
        sums.extend(values);
        let mut sums = sums.finish();
        sums.iter_mut()
            .zip(syndromes.column(column))
            .for_each(|(sum, rest)| *sum = add(*sum, rest));
        reed_solomon::decode(&sums, erasures, values.len(), false)
    }

    /// Whether the row that was pushed as `number` has changed.
    pub fn has_corrected(&self, number: usize) -> bool {
        !self.rows[number].corrections.is_empty()
    }

    /// The bytes of that row, as far as it was decoded, and the rest as the
    /// copy has it.
    pub fn decoded(&self, number: usize, out: &mut Vec<u8>) {
        let Damaged { alignment, places, corrections, .. } = &self.rows[number];
        let (width, mut symbols) = (alignment.width, Vec::with_capacity(self.shape.columns()));
        let ends = places[1..].iter().map(|place| place.0).chain([self.shape.columns()]);
        for (&(first, start), end) in places.iter().zip(ends) {
            symbols.extend(
                (first..end).map(|at| symbol(&self.windows.bytes, start + at * width, width)),
            );
        }
        corrections.iter().for_each(|&(column, truth)| symbols[column as usize] = truth);
        pack(&symbols, width, out);
    }
}

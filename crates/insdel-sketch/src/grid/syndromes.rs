//! The sums S(j) = Σ row(i)·X(i)^j of every column, and the rows that they give when few are missing.
//!
//! A vector holds neighbouring columns, so nothing is transposed.

use super::bits::{pack, symbol};
use super::{Row, Shape};
use crate::field::{self, add, mul, sub, to_montgomery};
use crate::kernel::{Lanes, MAX_WIDTH, with_lanes};
use crate::polynomial::locator;
use crate::transform::{evaluate_down, point, sum_powers_down};

/// The columns that are transformed together. With 256 rows they fill 32 KiB, the nearest cache.
const TILE: usize = 32;
const TILE_BYTES: usize = TILE * 30 / 8;
/// The tiles of one thread's share.
const BAND: usize = 16;

/// The sums over the rows that have been added.
#[derive(Debug)]
pub struct Syndromes {
    shape: Shape,
    /// For each tile, for each j, for each of its columns.
    sums: Vec<u32>,
}

/// Some columns of [`Syndromes`], on which a thread can work by itself.
#[derive(Debug)]
pub struct Band<'a> {
    shape: Shape,
    first_tile: usize,
    sums: &'a mut [u32],
}

impl Syndromes {
    /// The bytes that must follow the last row that is added. They may hold anything.
    pub const SLACK: usize = 4 * TILE + 8;

    pub fn new(shape: Shape) -> Self {
        Self { shape, sums: vec![0; shape.columns().next_multiple_of(TILE) * shape.parity_rows()] }
    }

    pub fn bands(&mut self) -> impl Iterator<Item = Band<'_>> {
        let shape = self.shape;
        let bands = self.sums.chunks_mut(BAND * TILE * shape.parity_rows()).enumerate();
        bands.map(move |(number, sums)| Band { shape, first_tile: number * BAND, sums })
    }

    /// After [`Band::solve`]: the bytes of the `row` that was erasure `number`.
    pub fn solved(&self, number: usize, row: Row, out: &mut Vec<u8>) {
        let tiles = self.sums.chunks_exact(TILE * self.shape.parity_rows());
        let lines: Vec<[u32; TILE]> = tiles.map(|tile| tile.as_chunks().0[number]).collect();
        pack(&lines.as_flattened()[..self.shape.columns()], row.symbol_bits(), out);
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = u32> {
        let rows = self.shape.parity_rows();
        self.sums[column / TILE * TILE * rows + column % TILE..]
            .iter()
            .step_by(TILE)
            .take(rows)
            .copied()
    }
}

impl Band<'_> {
    /// Adds `count` rows from `first` on, which stand `stride` bytes apart in `bytes`. They are at most
    /// [`Shape::chunk_rows`], and start at a multiple of that.
    pub fn add(&mut self, first: Row, count: usize, bytes: &[u8], stride: usize) {
        let rows = self.shape.chunk_rows();
        let mut room = Vec::new();
        let tile = aligned(&mut room, rows * TILE);
        let tiles = self.sums.chunks_exact_mut(TILE * self.shape.parity_rows());
        for (sums, number) in tiles.zip(self.first_tile..) {
            let (filled, rest) = tile.split_at_mut(count * TILE);
            rest.fill(0);
            let lines = filled.as_chunks_mut::<TILE>().0.iter_mut().enumerate();
            let lines = lines.map(|(row, line)| (line, &bytes[row * stride..]));
            with_lanes!(|cpu| for (line, row) in lines {
                match first {
                    Row::Data(_) => load_line(cpu, &row[number * TILE_BYTES..], line),
                    Row::Parity(_) => {
                        *line =
                            std::array::from_fn(|at| symbol(row, (number * TILE + at) * 31, 31));
                    }
                }
            });
            with_lanes!(|cpu| {
                sum_powers_down(cpu, tile, TILE, first.index() / rows);
                sums.iter_mut().zip(&*tile).for_each(|(sum, &term)| *sum = add(*sum, term));
            });
        }
    }

    /// Replaces the sums by the erased rows, once all others have been added.
    pub fn solve(&mut self, erasures: &Erasures) {
        let mut room = Vec::new();
        let sums = aligned(&mut room, erasures.count * TILE);
        for tile in self.sums.chunks_exact_mut(TILE * self.shape.parity_rows()) {
            sums.copy_from_slice(&tile[..sums.len()]);
            let lines = tile.as_chunks_mut::<TILE>().0.iter_mut();
            with_lanes!(|cpu| match &erasures.weights {
                Some(weights) => {
                    for (line, weights) in lines.zip(weights.chunks(erasures.count)) {
                        combine(cpu, sums.as_chunks().0, weights, line);
                    }
                }
                // Over a whole group of w roots, the sums are w times the coefficients −j mod w.
                None => {
                    sums.as_chunks_mut::<TILE>().0[1..].reverse();
                    evaluate_down(cpu, sums, TILE);
                    let scale = to_montgomery((field::P - 1) / erasures.count as u32);
                    for (line, values) in lines.zip(sums.as_chunks().0) {
                        combine(cpu, &[*values], &[scale], line);
                    }
                }
            });
        }
    }
}

/// `len` zeros in `room` that start a line of the cache. A vector across two takes twice as long.
fn aligned(room: &mut Vec<u32>, len: usize) -> &mut [u32] {
    *room = vec![0; len + MAX_WIDTH];
    let skipped = room.as_ptr().addr().wrapping_neg() / size_of::<u32>() % MAX_WIDTH;
    &mut room[skipped..][..len]
}

#[inline(always)]
fn load_line<L: Lanes>(cpu: L, bytes: &[u8], line: &mut [u32; TILE]) {
    for at in (0..TILE).step_by(L::WIDTH) {
        cpu.store(cpu.load_symbols(&bytes[at * 30 / 8..]), &mut line[at..]);
    }
}

/// Σ weight·line.
#[inline(always)]
fn combine<L: Lanes>(cpu: L, lines: &[[u32; TILE]], weights: &[u32], out: &mut [u32; TILE]) {
    for at in (0..TILE).step_by(2 * L::WIDTH) {
        let (mut low, mut high) = (cpu.splat(0), cpu.splat(0));
        for (line, &weight) in lines.iter().zip(weights) {
            low = cpu.mul_add(cpu.load(&line[at..]), cpu.splat(weight), low);
            high = cpu.mul_add(cpu.load(&line[at + L::WIDTH..]), cpu.splat(weight), high);
        }
        cpu.store(low, &mut out[at..]);
        cpu.store(high, &mut out[at + L::WIDTH..]);
    }
}

/// Rows that are missing from every column: the inverse of their Vandermonde matrix, negated.
#[derive(Debug)]
pub struct Erasures {
    count: usize,
    /// For each row, the factors of S(0), S(1), …, in Montgomery form. None for the first 2^k rows of
    /// parity, whose matrix a transform inverts.
    weights: Option<Vec<u32>>,
}

impl Erasures {
    /// For one or more distinct `rows`, and no more than the grid has of parity.
    pub fn new(rows: &[Row]) -> Self {
        let indices: Vec<usize> = rows.iter().map(|row| row.index()).collect();
        if rows.len().is_power_of_two() && indices.iter().copied().eq(0..rows.len()) {
            return Self { count: rows.len(), weights: None };
        }
        // From the highest term down, these are the coefficients of Π (z − X(i)).
        let (product, mut weights) = (locator(&indices), Vec::new());
        for x in indices.into_iter().map(point) {
            // Lagrange: the product without its own factor vanishes at every other row.
            let divide = |carry: &mut u32, &term| {
                *carry = add(term, mul(*carry, x));
                Some(*carry)
            };
            let others: Vec<u32> = product[..rows.len()].iter().scan(0, divide).collect();
            let value = others.iter().fold(0, |value, &term| add(mul(value, x), term));
            let scale = to_montgomery(sub(0, field::inverse(value)));
            weights.extend(others.iter().rev().map(|&term| mul(term, scale)));
        }
        Self { count: rows.len(), weights: Some(weights) }
    }
}

//! The size of a grid.

/// A row of a grid, by its number among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Row {
    Parity(usize),
    Data(usize),
}

impl Row {
    /// The i of its point X(i).
    pub(super) fn index(self) -> usize {
        match self {
            Self::Parity(number) => number,
            Self::Data(number) => Shape::MAX_PARITY_ROWS + number,
        }
    }

    pub(super) fn symbol_bits(self) -> usize {
        if matches!(self, Self::Parity(_)) { 31 } else { 30 }
    }
}

/// The length of a grid's rows, and how many of them are parity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    block_len: usize,
    parity_rows: usize,
}

impl Shape {
    /// Four symbols. A block is an odd multiple of this.
    pub const MIN_BLOCK_LEN: usize = 15;
    pub const MAX_BLOCK_LEN: usize = 65_535;
    pub const MAX_PARITY_ROWS: usize = 256;
    pub const MAX_DATA_ROWS: usize = 1 << 16;

    /// None beyond the limits above.
    pub fn new(block_len: usize, parity_rows: usize) -> Option<Self> {
        let is_valid = block_len % (2 * Self::MIN_BLOCK_LEN) == Self::MIN_BLOCK_LEN
            && block_len <= Self::MAX_BLOCK_LEN
            && (1..=Self::MAX_PARITY_ROWS).contains(&parity_rows);
        is_valid.then_some(Self { block_len, parity_rows })
    }

    /// The bytes of a row of data.
    pub fn block_len(self) -> usize {
        self.block_len
    }

    /// The bytes of a row of parity.
    pub fn parity_len(self) -> usize {
        self.row_len(Row::Parity(0))
    }

    pub fn parity_rows(self) -> usize {
        self.parity_rows
    }

    /// The rows that one transform takes.
    pub fn chunk_rows(self) -> usize {
        self.parity_rows.next_power_of_two()
    }

    pub fn row_len(self, row: Row) -> usize {
        (self.columns() * row.symbol_bits()).div_ceil(8)
    }

    pub(super) fn columns(self) -> usize {
        self.block_len / Self::MIN_BLOCK_LEN * 4
    }
}

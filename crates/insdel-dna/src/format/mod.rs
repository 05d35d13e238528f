//! The stored format, as docs/dna-format.md defines it.

mod ids;
mod inner;
mod locator;
mod outer;
mod trailer;

use std::ops::RangeInclusive;

use xxhash_rust::xxh3::xxh3_128;

pub use self::ids::{
    Ids, id_places, id_with_mask, insert_id, known_message, remove_id, start_of_row,
};
pub use self::inner::{Beam, Decoded, Inner, Rates};
pub use self::outer::{Group, gather, parity_rows, symbol_places};
pub use self::trailer::Trailer;

pub const LATEST_VERSION: u8 = 2;
pub const TAGS: u8 = 16;
/// The tag of every strand of version 2.
pub const ID_TAG: u8 = 2;
pub const ID_LEN: usize = 4;
pub const STRAND_LENS: RangeInclusive<usize> = 60..=300;
/// The highest indices, which are kept for header strands.
pub const HEADER_SLOTS: usize = 16;
/// The most data and parity rows together, under an index of three bytes.
pub const MAX_ROWS: usize = (1 << 24) - HEADER_SLOTS;
/// The same under an index of two bytes.
pub const SHORT_INDEX_ROWS: usize = (1 << 16) - HEADER_SLOTS;
pub const MAX_GROUP_ROWS: usize = 32_767;
const MIN_ROW_LEN: usize = 8;
/// A row of version 2 then has six bytes, which hold a header's layout and a byte of its hash.
const MIN_MESSAGE_WITH_ID: usize = 12;
/// The bytes of the file's length, before the file.
pub const LENGTH_LEN: usize = 8;
pub const HASH_LEN: usize = 16;

/// The constraints that every strand keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rules {
    /// The longest run of one base, or 0 for no limit.
    pub max_run: usize,
    pub gc: Gc,
}

/// Where GC content stays from 40 to 60%.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Gc {
    Strand,
    Window(usize),
    Free,
}

impl Rules {
    pub const DEFAULT: Self = Self { max_run: 3, gc: Gc::Strand };
    pub const RUNS: [usize; 4] = [3, 4, 2, 0];
    pub const GCS: [Gc; 4] = [Gc::Strand, Gc::Window(50), Gc::Window(20), Gc::Free];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::RUNS.into_iter().flat_map(|max_run| Self::GCS.map(|gc| Self { max_run, gc }))
    }
}

/// All that is needed to decode one strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shape {
    pub strand_len: usize,
    /// The bytes of the index, the row and any id. It is odd if the index has three.
    pub message_len: usize,
    pub rules: Rules,
    pub tag: u8,
}

impl Shape {
    /// The message lengths for strands of `strand_len` bases: from 0.5 to 1.92 bits a base, with at
    /// least 8 bits to spare.
    pub fn message_lens(
        strand_len: usize,
        index_len: usize,
    ) -> impl DoubleEndedIterator<Item = usize> {
        let most = (strand_len * 6 / 25).min(strand_len / 4 - 1);
        let least = strand_len.div_ceil(16).max(MIN_ROW_LEN + index_len);
        (least..=most).filter(move |len| len % 2 == index_len % 2)
    }

    /// The last bases of a strand, which mostly hold no bits.
    pub fn tail(&self) -> usize {
        (5 * (2 * self.strand_len - 8 * self.message_len)).isqrt() / 2
    }

    /// Whether its strands can be of version 2. They can always be of version 1.
    pub fn may_have_ids(&self) -> bool {
        let has_room = self.message_len >= MIN_MESSAGE_WITH_ID;
        self.tag == ID_TAG && self.message_len.is_multiple_of(2) && has_room
    }

    pub fn fields(&self, version: u8) -> Fields {
        let (index_len, id_len) = (2 + self.message_len % 2, if version == 1 { 0 } else { ID_LEN });
        Fields { version, index_len, row_len: self.message_len - index_len - id_len }
    }
}

/// The parts of a message, apart from its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Fields {
    pub version: u8,
    pub index_len: usize,
    pub row_len: usize,
}

impl Fields {
    /// The index of the first header strand, and so the most rows.
    pub fn first_header(&self) -> usize {
        (1 << (8 * self.index_len)) - HEADER_SLOTS
    }

    pub fn join(&self, index: usize, row: &[u8]) -> Vec<u8> {
        [&index.to_le_bytes()[..self.index_len], row].concat()
    }

    pub fn split<'a>(&self, message: &'a [u8]) -> (usize, &'a [u8]) {
        let (index, row) = message.split_at(self.index_len);
        (little_endian(index), row)
    }

    /// The bytes in which a header counts the rows of each kind.
    fn count_len(&self) -> usize {
        if self.version == 1 { 3 } else { 2 }
    }
}

pub fn little_endian(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte))
}

/// How many strands of each kind a pool has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Layout {
    pub data: usize,
    pub parity: usize,
    pub headers: usize,
}

impl Layout {
    pub fn data_rows(file_len: usize, row_len: usize) -> usize {
        (LENGTH_LEN + file_len + HASH_LEN).div_ceil(row_len)
    }

    pub fn rows(&self) -> usize {
        self.data + self.parity
    }

    pub fn strands(&self) -> usize {
        self.rows() + self.headers
    }

    pub fn groups(&self) -> usize {
        self.data.max(self.parity).div_ceil(MAX_GROUP_ROWS)
    }

    /// The indices of the rows of one group, the parity first.
    pub fn indices_of(&self, group: usize) -> impl Iterator<Item = usize> + use<> {
        let (parity, data) = (group..self.parity, self.parity + group..self.rows());
        parity.step_by(self.groups()).chain(data.step_by(self.groups()))
    }

    /// Whether every group has rows of both kinds, and the indices suffice.
    pub fn fits(&self, fields: &Fields) -> bool {
        self.data.min(self.parity) >= self.groups().max(1) && self.rows() <= fields.first_header()
    }

    /// The row of every header strand.
    pub fn header(&self, hash: &[u8; HASH_LEN], fields: &Fields) -> Vec<u8> {
        let mut row = vec![fields.version << 4 | (self.headers - 1) as u8];
        row.extend(&self.data.to_le_bytes()[..fields.count_len()]);
        row.extend(&self.parity.to_le_bytes()[..fields.count_len()]);
        row.extend(&hash[1..]);
        row.resize(fields.row_len, 0);
        row
    }

    /// The version and the layout that a header states.
    pub fn from_header(row: &[u8], fields: &Fields) -> (u8, Self) {
        let len = fields.count_len();
        let [data, parity] = [1, 1 + len].map(|at| little_endian(&row[at..at + len]));
        (row[0] >> 4, Self { data, parity, headers: usize::from(row[0] & 15) + 1 })
    }
}

pub fn hash(file: &[u8]) -> [u8; HASH_LEN] {
    xxh3_128(file).to_le_bytes()
}

/// The data rows, one after another.
pub fn wrap(file: &[u8], hash: &[u8; HASH_LEN], row_len: usize) -> Vec<u8> {
    let mut rows = [&(file.len() as u64).to_le_bytes(), file, hash].concat();
    rows.resize(rows.len().next_multiple_of(row_len), 0);
    rows
}

/// The length that `row` states if it is the first data row, unless no pool could hold so much.
pub fn stated_len(row: &[u8]) -> Option<usize> {
    let (low, high) = row[..row.len().min(LENGTH_LEN)].split_at(4);
    (high.iter().all(|&byte| byte == 0) && low[3] < 0x80).then(|| little_endian(low))
}

/// The file in the data rows, if its hash matches.
pub fn unwrap(mut rows: Vec<u8>, row_len: usize) -> Option<Vec<u8>> {
    let len = stated_len(&rows)?;
    if Layout::data_rows(len, row_len) * row_len != rows.len() {
        return None;
    }
    let (file, rest) = rows[LENGTH_LEN..].split_at(len);
    if !rest.starts_with(&hash(file)) {
        return None;
    }
    rows.truncate(LENGTH_LEN + len);
    rows.drain(..LENGTH_LEN);
    Some(rows)
}

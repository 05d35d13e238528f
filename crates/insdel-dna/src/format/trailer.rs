//! What each block of version 2 says of its file.

use std::ops::Range;

use super::HASH_LEN;

/// It follows the block's slice of the file, so that the rows of a lost block can be placed without it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Trailer {
    pub hash: [u8; HASH_LEN],
    pub file_len: u64,
    pub blocks: u16,
    /// This block's, from 0.
    pub number: u16,
    /// Empty for none.
    pub name: String,
}

impl Trailer {
    /// The bytes after the name.
    pub const FIXED_LEN: usize = HASH_LEN + 8 + 2 + 2 + 1;
    pub const MAX_NAME_LEN: usize = u8::MAX as usize;

    /// The bytes of the file that this block holds.
    pub fn slice(&self) -> Range<u64> {
        let start =
            |number: u128| (number * u128::from(self.file_len) / u128::from(self.blocks)) as u64;
        start(self.number.into())..start(u128::from(self.number) + 1)
    }

    pub fn slice_len(&self) -> usize {
        (self.slice().end - self.slice().start) as usize
    }

    /// That of another block of the same file.
    pub fn of_block(&self, number: u16) -> Self {
        Self { number, ..self.clone() }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let [blocks, number] = [self.blocks, self.number].map(u16::to_le_bytes);
        let (len, name) = (self.file_len.to_le_bytes(), self.name.as_bytes());
        [name, &self.hash, &len, &blocks, &number, &[name.len() as u8]].concat()
    }

    /// That of a block of `len` bytes, if `bytes` has it and it suits that length.
    pub fn parse(len: usize, bytes: impl Fn(Range<usize>) -> Option<Vec<u8>>) -> Option<Self> {
        let name_end = len.checked_sub(Self::FIXED_LEN)?;
        let fixed = bytes(name_end..len)?;
        let (&hash, rest) = fixed.split_first_chunk()?;
        let (&file_len, rest) = rest.split_first_chunk()?;
        let &[b0, b1, n0, n1, name_len] = rest.first_chunk()?;
        let [blocks, number] = [[b0, b1], [n0, n1]].map(u16::from_le_bytes);
        let slice_len = name_end.checked_sub(name_len.into())?;
        let name = String::from_utf8_lossy(&bytes(slice_len..name_end)?).into();
        let trailer = Self { hash, file_len: u64::from_le_bytes(file_len), blocks, number, name };
        let slice = (number < blocks).then(|| trailer.slice())?;
        (slice.end - slice.start == slice_len as u64).then_some(trailer)
    }
}

//! The stored form, as docs/sketch-format.md defines it. Nothing here may change its output.
//!
//! ```text
//! | "IK" | version | T | n: 3 | r(1) … r(T): 3 each | XXH3-128 | values of 31 bits |
//! ```

use crate::field::P;
use crate::shape::{COUNT_LEN, HASH_LEN, MAX_DATA_LEN, MAX_PARITY, Shape, VALUE_BITS};
use crate::tree::{MAX_LEVEL, block_count};
use crate::{Error, Sketch};

const SIGNATURE: [u8; 2] = *b"IK";
const VERSION: u8 = 1;

impl Sketch {
    /// Reads what [`to_bytes`](Self::to_bytes) wrote. It allocates little more than `bytes` take.
    ///
    /// # Errors
    ///
    /// [`Error::Malformed`] or [`Error::LaterVersion`]. The stored form has no checksum, so most
    /// changes to its values show only as a repair that fails.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        read(bytes)
    }

    /// The stored form, which every later release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        write(self)
    }
}

fn write(sketch: &Sketch) -> Vec<u8> {
    let shape = sketch.shape();
    let mut bytes = Vec::with_capacity(shape.stored_len());
    bytes.extend(SIGNATURE);
    bytes.extend([VERSION, shape.top() as u8]);
    for &count in [shape.data_len].iter().chain(&shape.parity) {
        bytes.extend(&(count as u32).to_be_bytes()[4 - COUNT_LEN..]);
    }
    bytes.extend(sketch.hash.to_be_bytes());
    let (mut pending, mut bits) = (0u64, 0);
    for &value in sketch.top_row.iter().chain(sketch.parity.iter().flatten()) {
        (pending, bits) = (pending << VALUE_BITS | u64::from(value), bits + VALUE_BITS);
        if bits >= 32 {
            bits -= 32;
            bytes.extend(((pending >> bits) as u32).to_be_bytes());
        }
    }
    bytes.extend(&((pending << (32 - bits)) as u32).to_be_bytes()[..bits.div_ceil(8)]);
    bytes
}

fn require(holds: bool, reason: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Malformed { reason }) }
}

fn read(mut bytes: &[u8]) -> Result<Sketch, Error> {
    require(bytes.split_off(..2) == Some(&SIGNATURE), "it does not start as a sketch does")?;
    let mut number = |len: usize| match bytes.split_off(..len) {
        Some(field) => Ok(field.iter().fold(0, |value, &byte| value << 8 | u128::from(byte))),
        None => Err(Error::Malformed { reason: "its header is cut short" }),
    };
    match number(1)? as u8 {
        version if version > VERSION => return Err(Error::LaterVersion { version }),
        version => require(version == VERSION, "its version is 0")?,
    }
    let (top, data_len) = (number(1)? as usize, number(COUNT_LEN)? as usize);
    require(top <= MAX_LEVEL, "it has more than 12 levels")?;
    require(data_len <= MAX_DATA_LEN, "it claims more than 5 MiB of data")?;
    let mut shape = Shape { data_len, parity: Vec::new() };
    for level in 1..=top {
        let count = number(COUNT_LEN)? as usize;
        let most = block_count(data_len, level).min(MAX_PARITY);
        require(count <= most, "a level has more parity than the format allows")?;
        shape.parity.push(count);
    }
    let hash = number(HASH_LEN)?;
    require(bytes.len() == shape.values_len(), "its length is not the one that its header gives")?;

    let (mut bytes, mut pending, mut bits) = (bytes.iter(), 0u64, 0);
    let mut value = || {
        while bits < VALUE_BITS {
            (pending, bits) =
                (pending << 8 | bytes.next().map_or(0, |&byte| byte.into()), bits + 8);
        }
        bits -= VALUE_BITS;
        let value = (pending >> bits) as u32;
        pending &= (1 << bits) - 1;
        require(value < P, "a value lies outside the field").map(|()| value)
    };
    let mut row = |len: usize| (0..len).map(|_| value()).collect::<Result<Vec<_>, _>>();
    let top_row = row(shape.top_blocks())?;
    let parity = shape.parity.iter().map(|&len| row(len)).collect::<Result<_, _>>()?;
    require(pending == 0, "the bits that fill its last byte are not zero")?;
    Ok(Sketch { data_len, hash, top_row, parity })
}

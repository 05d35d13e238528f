//! The codes of `burst`.

use burst::{
    BurstExactly, BurstTwoForOne, BurstUpTo, BurstWindow, InterleavedVt,
    burst_redundancy_lower_bound,
};

use crate::spec::Length;
use crate::{AnyCode, Code, Entry, Key, SpecError};

/// Adds Theorem 4 for a burst of `b`, which every code here corrects.
fn with_bound(code: AnyCode, b: usize) -> Result<AnyCode, SpecError> {
    let n = code.codeword_len();
    let bits = burst_redundancy_lower_bound(n, b)?;
    Ok(code.with_lower_bound(bits).with_detail("message_bits_upper_bound", n as f64 - bits))
}

macro_rules! build {
    ($code:ident) => {
        |values| {
            let (length, b) = (values.length()?, values.size("b")?);
            let code = match length {
                Length::Codeword(n) => $code::new(n, b)?,
                Length::Message(m) => $code::for_message_len(m, b)?,
            };
            with_bound(AnyCode::bits(code), b)
        }
    };
}

const EXACT_KEYS: &[Key] = &[Key::N, Key::M, Key::new("b", "length of the burst, 1 to 256")];

pub(super) const ENTRIES: &[Entry] = &[
    Entry {
        name: "burst",
        crate_name: "burst",
        summary: "A burst of exactly b insertions or deletions",
        keys: EXACT_KEYS,
        example: "burst:n=1024,b=8",
        build: build!(BurstExactly),
    },
    Entry {
        name: "burst-cheng",
        crate_name: "burst",
        summary: "A burst of exactly b, by interleaved VT codes",
        keys: EXACT_KEYS,
        example: "burst-cheng:n=1024,b=8",
        build: build!(InterleavedVt),
    },
    Entry {
        name: "burst-upto",
        crate_name: "burst",
        summary: "Up to b insertions or deletions in a row",
        keys: &[Key::N, Key::M, Key::new("b", "longest burst, 1 to 32")],
        example: "burst-upto:n=1024,b=4",
        build: build!(BurstUpTo),
    },
    Entry {
        name: "burst-window",
        crate_name: "burst",
        summary: "Up to b insertions or deletions within b positions",
        keys: &[Key::N, Key::M, Key::new("b", "positions in the window, 1 to 4")],
        example: "burst-window:n=1024,b=4",
        build: build!(BurstWindow),
    },
    Entry {
        name: "burst-21",
        crate_name: "burst",
        summary: "Two neighbours replaced by one bit, or the reverse",
        keys: &[Key::N, Key::M],
        example: "burst-21:n=64",
        build: |values| {
            let code = match values.length()? {
                Length::Codeword(n) => BurstTwoForOne::new(n)?,
                Length::Message(m) => BurstTwoForOne::for_message_len(m)?,
            };
            with_bound(AnyCode::bits(code), 1)
        },
    },
];

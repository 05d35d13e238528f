//! The algorithms as their papers print them, one symbol to a byte. Tests, `cargo xtask verify` and
//! the benchmarks compare with these, so this crate shares no code with any other.
#![forbid(unsafe_code)]

pub mod burst;
pub mod codebook;
pub mod constrained;
pub mod distance;
pub mod observer;
pub mod packet;
pub mod sidecar;
pub mod sketch;
pub mod stream;
pub mod tree;
pub mod vt;

/// ⌈log_q `value`⌉.
fn ceil_log(value: usize, q: usize) -> usize {
    (0..).take_while(|&log| q.pow(log) < value).count()
}

/// The last `len` digits of `value` in base `q`, most significant first.
fn digits(value: usize, len: usize, q: usize) -> impl Iterator<Item = u8> {
    (0..len as u32).rev().map(move |place| (value / q.saturating_pow(place) % q) as u8)
}

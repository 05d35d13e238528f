//! Runs the Rust examples of the manual as tests.

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/guides/rust.md")]
struct Manual;

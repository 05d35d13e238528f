#![doc = include_str!("../README.md")]

mod platform;
mod restore;
mod tree;

use std::io;
use std::path::Path;

pub use tree::Tree;

/// `error` with the `path` that it is about.
fn at(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

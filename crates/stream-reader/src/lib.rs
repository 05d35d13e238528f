#![doc = include_str!("../README.md")]

mod assembly;
mod bare;
mod chain;
mod collector;
mod diagnosis;
mod engine;
mod error;
mod faults;
mod frames;
// This and `describe_absent` are for `insdel-stream`, and may change in any release.
#[doc(hidden)]
pub mod loss;
mod pass;
mod position;
mod ranges;
mod reader;
mod receiver;
mod report;
mod scanner;
mod slot;
mod streams;
mod traces;
mod verdict;
mod window;

pub use self::diagnosis::Diagnosis;
#[doc(hidden)]
pub use self::diagnosis::describe_absent;
pub use self::error::Error;
pub use self::faults::LineFault;
pub use self::reader::Reader;
pub use self::receiver::{Notice, Receiver};
pub use self::report::Report;
pub use self::streams::Streams;

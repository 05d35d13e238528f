//! Reading protected streams, in two layers.
//!
//! The [`scanner`] cuts the input into passes: one passage of one segment, with the frames that the
//! [`collector`] found in it. The [`engine`] gives each pass to the [`assembly`] of its stream, where
//! repeats add up, and decides when a stream is over. [`Reader`] and [`Receiver`] drive the engine.

mod assembly;
mod bare;
mod chain;
mod collector;
mod diagnosis;
mod engine;
mod faults;
mod frames;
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
pub use self::faults::LineFault;
pub use self::reader::Reader;
pub use self::receiver::{Notice, Receiver};
pub use self::report::Report;
pub use self::streams::Streams;

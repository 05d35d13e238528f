//! From the input's bytes to the frames and data of segments, whichever streams they belong to.

mod bare;
pub(crate) mod collector;
pub(crate) mod faults;
pub(crate) mod finding;
pub(crate) mod frames;
mod input;
pub(crate) mod position;
pub(crate) mod scanner;
pub(crate) mod tally;
pub(crate) mod traces;
mod tracker;
pub(crate) mod window;

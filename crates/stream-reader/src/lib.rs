#![doc = include_str!("../README.md")]

mod assembly;
mod decoder;
mod demux;
mod diagnosis;
mod drivers;
mod error;
mod event;
mod report;
mod scan;
mod scope;

// These two are for `insdel-stream`, and may change in any release.
#[doc(hidden)]
pub mod loss;
#[doc(hidden)]
pub use diagnosis::describe_absent;

pub use self::assembly::Order;
pub use self::decoder::{Decoder, State};
pub use self::diagnosis::Diagnosis;
pub use self::drivers::reader::Reader;
pub use self::drivers::receiver::Receiver;
pub use self::drivers::streams::Streams;
pub use self::error::Error;
pub use self::event::{Event, Notice};
pub use self::report::Report;
pub use self::scan::faults::LineFault;

#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod bases;
mod fault;
mod files;
mod input;
mod lines;
mod live;
mod names;
mod read;
mod record;
mod write;

pub use fault::{Fault, FaultKind};
pub use files::{Files, Source, list};
pub use input::Input;
pub use lines::Lines;
pub use live::OnWait;
pub use read::{Found, Reader, Syntax};
pub use record::{Format, Record};
pub use write::Writer;

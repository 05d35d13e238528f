#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod baseline;
mod code;
mod designer;
mod evaluation;
mod graph;
mod search;
mod space;

pub use baseline::{Baseline, Labelling};
pub use code::CheckCode;
pub use codes_core::prelude::*;
pub use codes_core::progress;
pub use designer::{Design, Designer, Method, RankedWord};
pub use evaluation::{Edge, Evaluation};
pub use graph::{CellModel, Drift, EdgeList, ErrorGraph, ErrorPattern, PatternKind, StuckCell};

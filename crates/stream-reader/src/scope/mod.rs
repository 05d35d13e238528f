//! How much of the input one result stands for.

pub(crate) mod each;
pub(crate) mod first;
pub(crate) mod whole;

use std::ops::ControlFlow;

use crate::demux::Demux;
use crate::scan::finding::{Acquisition, Stage};
use crate::scan::position::BitPosition;

/// `Break` after the last result.
pub(crate) type Flow = ControlFlow<()>;

/// Says which stream is read, and when it is over.
pub(crate) trait Scope: Send + Sync {
    fn on_segment(&mut self, demux: &mut Demux, segment: &Acquisition, stage: Stage) -> Flow;
    /// A descriptor that this release cannot read, after the last readable one ended at `boundary`.
    fn on_later_version(&mut self, demux: &mut Demux, version: u8, boundary: BitPosition) -> Flow;
    /// No segment is under way, and the line is quiet or carries only what cannot be read.
    fn on_idle(&mut self, demux: &mut Demux) -> Flow;
    /// The input has ended, and every segment is closed.
    fn on_end(&mut self, demux: &mut Demux) -> Flow;
}

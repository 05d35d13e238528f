//! What may have happened to a whole copy, beside its edits.
//!
//! Line ends are so many that they would use up any budget, so their conversion is undone first.

use codes_core::progress::{Cancelled, Progress};
use insdel_sketch::{Error, Repaired, Salvaged, Sketch, Unit};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Transfer {
    Bytes,
    LfToCrlf,
    CrlfToLf,
    /// Single bits were lost or gained, so that bytes need not start where they did.
    Bits,
}

/// A segment that was found in a window of the copy.
pub(super) struct Found {
    pub(super) repaired: Repaired,
    /// Where it ends in the window.
    pub(super) end: usize,
    /// The bytes of the copy for each byte of data.
    pub(super) growth: f64,
}

impl Transfer {
    pub(super) const ALL: [Self; 4] = [Self::Bytes, Self::LfToCrlf, Self::CrlfToLf, Self::Bits];
    pub(super) const TEXT: [Self; 2] = [Self::LfToCrlf, Self::CrlfToLf];

    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::LfToCrlf | Self::CrlfToLf)
    }

    fn unit(self) -> Unit {
        if self == Self::Bits { Unit::Bit } else { Unit::Byte }
    }

    /// Repairs the segment that may begin at `start` in `window`.
    pub(super) fn repair(
        self,
        sketch: &Sketch,
        window: &[u8],
        start: usize,
        progress: Progress,
    ) -> Result<Found, Error> {
        if self.is_text() {
            return self.repair_text(sketch, window, start, progress);
        }
        let repaired = sketch.repair_with_progress(window, self.unit(), start, progress)?;
        Ok(Found { end: repaired.end(), growth: 1.0, repaired })
    }

    /// What `window` has of a segment that is beyond repair.
    pub(super) fn salvage(
        self,
        sketch: &Sketch,
        window: &[u8],
        start: usize,
        progress: Progress,
    ) -> Result<Salvaged, Cancelled> {
        let undone = self.is_text().then(|| self.undo_text(window, start));
        let (window, start) =
            undone.as_ref().map_or((window, start), |(text, start)| (text, *start));
        match sketch.salvage_with_progress(window, self.unit(), start, progress) {
            Err(Error::Cancelled(cancelled)) => Err(cancelled),
            result => Ok(result.expect("a window is within a sketch's limit")),
        }
    }

    /// Each line end to change back moves what follows it by so much.
    fn step(self) -> isize {
        if self == Self::LfToCrlf { -1 } else { 1 }
    }

    /// The LFs of the line ends to change back.
    fn line_ends(self, window: &[u8]) -> impl Iterator<Item = usize> {
        memchr::memchr_iter(b'\n', window)
            .filter(move |&at| window[..at].ends_with(b"\r") == (self == Self::LfToCrlf))
    }

    /// `window` with its line ends changed back.
    pub(super) fn undone(self, window: &[u8]) -> Vec<u8> {
        let (mut text, mut copied) = (Vec::with_capacity(window.len()), 0);
        for at in self.line_ends(window) {
            text.extend_from_slice(&window[copied..at]);
            if self == Self::LfToCrlf {
                text.pop();
            } else {
                text.push(b'\r');
            }
            copied = at;
        }
        text.extend_from_slice(&window[copied..]);
        text
    }

    /// The same, and where `start` is in that.
    fn undo_text(self, window: &[u8], start: usize) -> (Vec<u8>, usize) {
        let passed = self.line_ends(window).take_while(|&at| at < start).count();
        (self.undone(window), start.saturating_add_signed(self.step() * passed as isize))
    }

    fn repair_text(
        self,
        sketch: &Sketch,
        window: &[u8],
        start: usize,
        progress: Progress,
    ) -> Result<Found, Error> {
        let (step, (mut text, start)) = (self.step(), self.undo_text(window, start));
        let moved = |place: usize, count: usize| place.saturating_add_signed(step * count as isize);
        let text_len = text.len();
        let repaired = match sketch.repair_with_progress(&text, Unit::Byte, start, progress) {
            // The data may have had lines of both kinds, of which the transfer left one alone.
            Err(Error::BeyondRepair) => {
                text.extend_from_slice(window);
                sketch.repair_with_progress(&text, Unit::Byte, start, progress)
            }
            result => result,
        }?;
        let end = if text.len() > text_len && repaired.end() > text_len {
            repaired.end() - text_len
        } else {
            let passed = self
                .line_ends(window)
                .zip(1..)
                .take_while(|&(at, count)| moved(at, count) < repaired.end());
            repaired.end().saturating_add_signed(-step * passed.count() as isize)
        };
        Ok(Found { repaired, end, growth: window.len().max(1) as f64 / text_len.max(1) as f64 })
    }

    /// Whether undoing this would change `window` at all.
    pub(super) fn may_explain(self, window: &[u8]) -> bool {
        !self.is_text() || self.line_ends(window).next().is_some()
    }
}

//! The data of a version 2 segment, which travels outside the frames.

use codes_core::progress::Progress;
use insdel_sketch::{Sketch, Unit};
use stream_format::wire::{DESCRIPTOR_LEN, Descriptor, body, compact};

use super::position::{BitPosition, Distance, Sighting};
use super::tally::Tally;
use super::window::View;

/// The input that holds the data, as it came, and the sketch once the frames have given it.
#[derive(Default)]
pub(crate) struct Bare {
    /// From one reception, or from several in a row. Repair ignores what else is among it.
    bytes: Vec<u8>,
    /// Where the data is likeliest to start in `bytes`.
    start: usize,
    /// How far the input has been copied.
    copied: Option<BitPosition>,
    pub(super) sketch: Option<Sketch>,
}

impl Bare {
    /// The bytes of memory held.
    pub(super) fn size(&self) -> usize {
        self.bytes.capacity() + self.sketch.as_ref().map_or(0, Sketch::data_len) / 8
    }

    /// Copies what `view` has of the data, in a reception whose `first` copy was seen after `floor`.
    /// The view ends where the frames begin. A later call goes on from there.
    pub(super) fn take(
        &mut self,
        descriptor: &Descriptor,
        first: Sighting,
        view: View,
        floor: BitPosition,
    ) {
        let leading =
            descriptor.leading_copies().checked_sub(first.copy).filter(|&count| count > 0);
        let from = *self.copied.get_or_insert_with(|| match leading {
            Some(_) => first.position,
            None => floor.max(view.start()).next_with_shift(first.position.shift()),
        });
        let from = from.max(view.start().next_with_shift(from.shift()));
        let count = (view.end().max(from) - from).whole_bytes();
        if count == 0 {
            return;
        }
        view.append(from, count, &mut self.bytes);
        self.copied = Some(from + Distance::bytes(count));
        self.start = match leading {
            Some(count) => count * DESCRIPTOR_LEN,
            None => self.bytes.len().saturating_sub(compact::body_len(descriptor.data_len())),
        };
        self.trim(descriptor);
    }

    /// Adds what another reception brought. Each may have the blocks that the other lacks.
    pub(super) fn merge(&mut self, descriptor: &Descriptor, other: &Self) {
        self.bytes.extend(&other.bytes);
        self.trim(descriptor);
        if self.sketch.is_none() {
            self.sketch.clone_from(&other.sketch);
        }
    }

    /// Bounds the memory. With junk in one place, however long, the data lies at the two ends.
    fn trim(&mut self, descriptor: &Descriptor) {
        let kept = descriptor.wire_len() + descriptor.wire_len() / 2;
        if self.bytes.len() > 3 * kept {
            self.bytes.drain(kept..self.bytes.len() - kept);
        }
    }

    /// The data, if it has both the sketch's hash and the descriptor's, adding its repairs to `tally`.
    pub(super) fn repair(
        &self,
        descriptor: &Descriptor,
        tally: &mut Tally,
        progress: Progress,
    ) -> Option<Vec<u8>> {
        let body_len = compact::body_len(descriptor.data_len());
        let sketch = self.sketch.as_ref().filter(|sketch| sketch.data_len() == body_len)?;
        let mut units = [Unit::Byte, Unit::Bit];
        // Damage in the other unit costs more parity, but may well fit.
        if descriptor.unit == stream_format::Unit::Bit {
            units.reverse();
        }
        let repair =
            |unit| sketch.repair_with_progress(&self.bytes, unit, self.start, progress).ok();
        let repaired = units.into_iter().find_map(repair)?;
        tally.count_bare(&repaired);
        let data = body::open(descriptor, repaired.into_data());
        descriptor.has_hash_of(&data).then_some(data)
    }
}

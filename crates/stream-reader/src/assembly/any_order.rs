//! Data that comes out as it is recovered, so that nothing need be given up before the end.

use rangemap::RangeSet;

use super::buffer::{Buffer, Context, Reassembly, Stretch};
use super::chain::Fit;
use super::slot::Slot;
use crate::event::{Event, Notice};

/// The broken segments that may wait for a repeat, and their bytes. These bound time and memory.
const MAX_SLOTS: usize = 4096;
const MAX_WAITING_LEN: usize = 256 << 20;

#[derive(Default)]
pub(super) struct AnyOrder {
    /// Whether what is left of broken segments is wanted.
    partial: bool,
    salvaged: RangeSet<u64>,
    /// The offset up to which missing data has been announced.
    announced: u64,
    output_len: u64,
}

impl AnyOrder {
    pub(super) fn new(partial: bool) -> Self {
        Self { partial, ..Self::default() }
    }

    fn deliver(&mut self, stream: &mut Context) {
        let limit = stream.history.output_limit();
        while let Some(stretch) = stream.buffer.pop_whole(|buffer, segment| {
            segment.offset <= limit && buffer.chain.fit(segment) == Fit::Linked
        }) {
            self.write(stream, stretch);
        }
        stream.buffer.sweep(0);
    }

    fn abandon(&mut self, stream: &mut Context, index: usize) {
        let limit = stream.history.output_limit();
        let abandoned = stream.buffer.abandon(index).filter(|(segment, _)| segment.offset <= limit);
        for (offset, bytes) in abandoned.into_iter().flat_map(|(_, salvaged)| salvaged) {
            self.salvaged.insert(offset..offset + bytes.len() as u64);
            if self.partial {
                self.write(stream, (offset, bytes));
            }
        }
    }

    fn write(&mut self, stream: &mut Context, (offset, bytes): Stretch) {
        if !bytes.is_empty() {
            self.output_len = self.output_len.max(offset + bytes.len() as u64);
            stream.events.push_back(Event::Data(offset, bytes));
        }
    }
}

impl Reassembly for AnyOrder {
    fn settle(&mut self, stream: &mut Context) {
        self.deliver(stream);
        let is_full = |slots: &[Slot]| {
            slots.len() > MAX_SLOTS || slots.iter().map(Slot::size).sum::<usize>() > MAX_WAITING_LEN
        };
        // The oldest stay, so that each repeat of a broadcast completes some.
        while is_full(&stream.buffer.slots) {
            self.abandon(stream, stream.buffer.slots.len() - 1);
        }
    }

    fn expire(&mut self, stream: &mut Context, end: u64) {
        let passed = self.announced..end.max(self.announced);
        let missing = stream.buffer.settled.gaps(&passed);
        stream.events.extend(missing.map(|range| Event::Notice(Notice::Missing(range))));
        self.announced = passed.end;
    }

    fn finish(&mut self, stream: &mut Context) {
        self.deliver(stream);
        while let Some(index) = stream.buffer.first_waiting() {
            self.abandon(stream, index);
            self.deliver(stream);
        }
        let Buffer { chain, settled, report, .. } = stream.buffer;
        let end = chain.end();
        for gap in settled.gaps(&(0..end)) {
            for lost in self.salvaged.gaps(&gap) {
                report.add_data(lost.start - report.data_len());
                report.add_loss(lost.end - lost.start);
            }
        }
        report.add_data(end - report.data_len());
        // One zero gives a file its full length, even if its end is lost.
        if self.partial && self.output_len < end && end <= stream.history.output_limit() {
            self.write(stream, (end - 1, vec![0]));
        }
    }

    fn has_hole(&self, buffer: &Buffer) -> bool {
        self.announced > buffer.next_offset()
    }

    fn has_stopped(&self) -> bool {
        false
    }
}

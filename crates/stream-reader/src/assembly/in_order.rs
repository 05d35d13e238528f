//! Data that comes out in order, so that a missing segment must be given up before the next goes on.

use super::buffer::{Buffer, Context, Reassembly, Stretch};
use super::chain::Fit;
use crate::event::{Event, Notice};
use crate::scan::finding::MAX_STRAY_LEN;

/// The segments that may wait behind a missing one, however little came of each.
const MAX_SLOTS: usize = 64;
/// Among many streams, the zeros in a lost one exceed what came of it by no more than this. It
/// covers a dropout of some seconds on a fast link, and is little to pay for each broken transfer.
const MAX_FILL_AMONG_MANY: u64 = 64 << 20;

/// What the output does at lost bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OnLoss {
    Stop,
    /// It has zeros for them.
    Fill,
    /// The same, but it leaves out the start of a stream that was joined late, if that is live or
    /// too far off to fill.
    FillOrStartLate,
    /// It leaves out the start of any stream that was joined late, and has few zeros.
    FillAmongMany,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    Empty,
    Flowing,
    /// What follows would stand at the wrong offsets.
    Stopped,
}

pub(super) struct InOrder {
    on_loss: OnLoss,
    output: Output,
    zeros: u64,
}

impl InOrder {
    pub(super) fn new(on_loss: OnLoss) -> Self {
        Self { on_loss, output: Output::Empty, zeros: 0 }
    }

    fn deliver(&mut self, stream: &mut Context) {
        while let Some(stretch) = stream.buffer.pop_whole(|buffer, segment| {
            segment.offset == buffer.next_offset() && buffer.chain.fit(segment) != Fit::Foreign
        }) {
            self.write(stream, stretch);
        }
        stream.buffer.sweep(stream.buffer.next_offset());
    }

    /// Gives up the hole or the broken segment that is next. False if no segment waits.
    fn skip_next(&mut self, stream: &mut Context) -> bool {
        let Some(index) = stream.buffer.first_waiting() else { return false };
        let first = stream.buffer.slots[index].descriptor;
        if first.offset > stream.buffer.next_offset() && stream.buffer.chain.admit(&first) {
            self.skip_to(stream, first.offset, Vec::new());
        } else if let Some((segment, salvaged)) = stream.buffer.abandon(index) {
            self.skip_to(stream, segment.end(), salvaged);
            stream.buffer.has_end |= segment.last;
        }
        self.deliver(stream);
        true
    }

    /// Gives up all from the next byte to `end`, but for the stretches that were `salvaged`.
    fn skip_to(&mut self, stream: &mut Context, end: u64, salvaged: Vec<Stretch>) {
        let missing = stream.buffer.next_offset()..end;
        if missing.is_empty() {
            return;
        }
        stream.events.push_back(Event::Notice(Notice::Missing(missing.clone())));
        stream.buffer.mark_settled(missing);
        if self.on_loss == OnLoss::Stop {
            self.output = Output::Stopped;
        }
        for stretch in salvaged {
            self.fill_to(stream, stretch.0);
            self.write(stream, stretch);
        }
        self.fill_to(stream, end);
    }

    fn write(&mut self, stream: &mut Context, (offset, bytes): Stretch) {
        let start = stream.buffer.report.start();
        stream.buffer.report.add_data(bytes.len() as u64);
        if bytes.is_empty() || self.output == Output::Stopped {
            return;
        }
        if self.output == Output::Empty && start > 0 {
            stream.events.push_back(Event::Notice(Notice::StartsAt(offset)));
        }
        self.output = Output::Flowing;
        stream.events.push_back(Event::Data(offset - start, bytes));
    }

    /// Accounts for the lost bytes up to `end`.
    fn fill_to(&mut self, Context { history, buffer, events }: &mut Context, end: u64) {
        let (len, limit) = (end - buffer.report.data_len(), history.output_limit());
        buffer.report.add_loss(len);
        let (may_start_late, most_zeros) = match self.on_loss {
            OnLoss::Stop | OnLoss::Fill => (false, limit),
            OnLoss::FillOrStartLate => (history.latest.live || len > limit, limit),
            OnLoss::FillAmongMany => (true, history.arrived as u64 + MAX_FILL_AMONG_MANY),
        };
        let starts_late = buffer.report.start() > 0 || may_start_late && history.joined_late;
        match self.output {
            _ if len == 0 => {}
            Output::Stopped => {}
            Output::Empty if starts_late => buffer.report.start_later(len),
            _ if self.zeros + len > most_zeros => self.output = Output::Stopped,
            _ => {
                (self.output, self.zeros) = (Output::Flowing, self.zeros + len);
                events.push_back(Event::Zeros(len));
            }
        }
    }
}

/// Whether more waits behind the next segment than one segment and a stray stretch.
fn is_overdue(buffer: &Buffer) -> bool {
    let next = buffer.next_offset();
    let later = buffer.slots.iter().filter(|slot| slot.descriptor.offset > next);
    let lens = later.map(|slot| slot.arrived);
    let beyond_one = lens.clone().sum::<usize>() - lens.max().unwrap_or(0);
    buffer.slots.len() > MAX_SLOTS || beyond_one > MAX_STRAY_LEN
}

impl Reassembly for InOrder {
    fn settle(&mut self, stream: &mut Context) {
        self.deliver(stream);
        while is_overdue(stream.buffer) && self.skip_next(stream) {}
    }

    /// A live sender does not go back. Any other may, so its segments wait on.
    fn expire(&mut self, stream: &mut Context, end: u64) {
        let is_live = stream.history.latest.live;
        while is_live && stream.buffer.next_offset() < end && self.skip_next(stream) {}
    }

    fn finish(&mut self, stream: &mut Context) {
        self.deliver(stream);
        while self.skip_next(stream) {}
        // A segment can be known from its descriptors before any of its frames are.
        self.skip_to(stream, stream.buffer.chain.end(), Vec::new());
    }

    fn has_hole(&self, buffer: &Buffer) -> bool {
        !buffer.report.lost().is_empty()
    }

    fn has_stopped(&self) -> bool {
        self.output == Output::Stopped
    }
}

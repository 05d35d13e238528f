//! One stream: where it was heard, what waits of it, and the order in which it comes out.

use std::collections::VecDeque;

use codes_core::progress::Progress;
use stream_format::wire::Descriptor;

use super::any_order::AnyOrder;
use super::buffer::{Buffer, Context, Reassembly};
use super::chain::Fit;
use super::history::History;
use super::in_order::{InOrder, OnLoss};
use crate::event::Event;
use crate::scan::finding::{Acquisition, MAX_STRAY_LEN, Stage};
use crate::scan::position::BitPosition;

/// More segments than this are no stray, however little came of each.
const MAX_STRAY_SEGMENTS: usize = 16;

/// The order in which a [`Decoder`](crate::Decoder) hands on data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// From start to end, as for [`Receiver::copy_to`](crate::Receiver::copy_to).
    Sequential,
    /// As it is recovered, as for [`Receiver::combine_into`](crate::Receiver::combine_into).
    Any,
}

/// How the caller wants the data.
#[derive(Clone, Copy)]
pub(crate) struct Delivery {
    pub(crate) order: Order,
    pub(crate) on_loss: OnLoss,
}

impl Delivery {
    pub(crate) fn is_partial(self) -> bool {
        self.on_loss != OnLoss::Stop
    }
}

pub(crate) struct Stream {
    pub(crate) history: History,
    pub(crate) buffer: Buffer,
    reassembly: Box<dyn Reassembly>,
    /// Whether so much of it came that it is no stray.
    pub(crate) is_real: bool,
    has_data_ended: bool,
}

impl Stream {
    /// A stream that is first seen at `segment`, after a descriptor of another that ends at `start`.
    pub(crate) fn new(segment: &Acquisition, start: BitPosition, delivery: Delivery) -> Self {
        let (history, first) = (History::new(segment, start), &segment.descriptor);
        // A file cannot hold a live stream at its offsets if that is joined beyond all reach.
        let is_log = delivery.is_partial() && first.live && first.offset > history.output_limit();
        let reassembly: Box<dyn Reassembly> = match delivery.order {
            Order::Any if !is_log => Box::new(AnyOrder::new(delivery.is_partial())),
            _ => Box::new(InOrder::new(delivery.on_loss)),
        };
        let buffer = Buffer::new(first);
        Self { history, buffer, reassembly, is_real: false, has_data_ended: false }
    }

    pub(crate) fn store(&mut self, segment: &Acquisition, stage: Stage, progress: Progress) {
        self.history.note(segment, &stage);
        if matches!(stage, Stage::Acquired) {
            return;
        }
        // A stray from a stream that begins alike must not shut out the true segment.
        if stage.is_real(&segment.descriptor) {
            self.buffer.chain.admit(&segment.descriptor);
            self.is_real = true;
        }
        self.is_real |=
            self.history.arrived > MAX_STRAY_LEN || self.buffer.slots.len() > MAX_STRAY_SEGMENTS;
        self.buffer.store(segment, stage, progress);
    }

    /// Hands on what is ready, and gives up what has waited for too long.
    pub(crate) fn settle(&mut self, events: &mut VecDeque<Event>) {
        self.reassemble(events, |reassembly, stream| reassembly.settle(stream));
        self.buffer.chain.thin(&self.buffer.settled);
    }

    /// Stops expecting the segments before the latest, if that is whole or the line is `quiet`. On a
    /// quiet line this goes for the latest too, unless it can still be completed.
    pub(crate) fn expire(&mut self, quiet: bool, events: &mut VecDeque<Event>) {
        let (latest, buffer) = (self.history.latest, &self.buffer);
        let is_whole = || {
            buffer.is_settled(&latest)
                || buffer.slots.iter().any(|slot| slot.descriptor == latest && slot.is_whole())
        };
        let end = if quiet && !self.is_mid_segment() && buffer.chain.end() >= latest.offset {
            latest.end()
        } else if quiet || latest.data_len() > 0 && is_whole() {
            latest.offset
        } else {
            return;
        };
        self.reassemble(events, |reassembly, stream| reassembly.expire(stream, end));
    }

    /// Gives up all that is still missing, and completes the report.
    pub(crate) fn finish(&mut self, events: &mut VecDeque<Event>) {
        self.reassemble(events, |reassembly, stream| reassembly.finish(stream));
        if !self.buffer.chain.has_last() {
            self.buffer.report.set_cut_short();
        }
        self.buffer.report.diagnose();
    }

    fn reassemble(
        &mut self,
        events: &mut VecDeque<Event>,
        step: impl FnOnce(&mut dyn Reassembly, &mut Context),
    ) {
        let Self { history, buffer, reassembly, .. } = self;
        step(&mut **reassembly, &mut Context { history, buffer, events });
        if !self.has_data_ended && (reassembly.has_stopped() || buffer.is_all_settled()) {
            self.has_data_ended = true;
            events.push_back(Event::DataEnded);
        }
    }

    pub(crate) fn fit(&self, descriptor: &Descriptor) -> Fit {
        let latest = &self.history.latest;
        match self.buffer.chain.fit(descriptor) {
            Fit::Possible if descriptor == latest || descriptor.follows(latest) => Fit::Linked,
            fit => fit,
        }
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.buffer.is_all_settled() && self.buffer.report.lost().is_empty()
    }

    /// Whether only a repeat could make it whole.
    pub(crate) fn has_hole(&self) -> bool {
        self.reassembly.has_hole(&self.buffer)
    }

    /// Whether it may never end, though nothing more of it can be handed on.
    pub(crate) fn is_dead_end(&self) -> bool {
        self.history.latest.live && self.reassembly.has_stopped()
    }

    /// Whether the segment seen last lacks frames that may still come.
    pub(crate) fn is_mid_segment(&self) -> bool {
        let mut slots = self.buffer.slots.iter();
        slots.any(|slot| slot.descriptor == self.history.latest && slot.can_complete())
    }

    /// Whether the sender has come to the end of the stream, as far as that matters.
    pub(crate) fn is_over(&self) -> bool {
        self.history.latest.last && !self.is_mid_segment()
    }

    /// Whether `descriptor` is surely the stream's last segment, and no stray from its end.
    pub(crate) fn ends_with(&self, descriptor: &Descriptor) -> bool {
        let chain = &self.buffer.chain;
        descriptor.last
            && (chain.has_last()
                || descriptor.data_len() == 0 && chain.fit(descriptor) == Fit::Linked)
    }

    /// Whether `segment` shows that the sender has started again, and the stream cannot gain from that.
    pub(crate) fn is_restarted_by(&self, segment: &Acquisition, stage: &Stage) -> bool {
        let has_loss = !self.buffer.report.lost().is_empty();
        matches!(stage, Stage::Acquired)
            && (self.is_whole() || has_loss && segment.descriptor.offset == 0)
            && self.history.goes_back(segment)
    }
}

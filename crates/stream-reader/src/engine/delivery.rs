//! Turning the pieces of a stream into output, and what stands in for those that are lost.

use super::{Engine, Output};
use crate::assembly::{Assembly, MAX_FILL, Order, Piece};
use crate::scanner::Scope;
use stream_format::wire::Descriptor;

/// Among many streams, the zeros in a lost one exceed what came of it by no more than this. It
/// covers a dropout of some seconds on a fast link, and is little to pay for each broken transfer.
const MAX_FILL_AMONG_MANY: u64 = 64 << 20;

/// How far the output of one stream has come.
#[derive(Default)]
pub(crate) struct Delivery {
    has_begun: bool,
    has_ended: bool,
    zeros: u64,
}

impl Engine {
    /// Applies `step` to the current stream, and delivers the pieces that come of it.
    pub(super) fn advance(&mut self, step: impl FnOnce(&mut Assembly)) {
        if let Some(mut current) = self.current.take() {
            step(&mut current);
            self.deliver(&mut current);
            self.current = Some(current);
        }
    }

    pub(super) fn deliver(&mut self, stream: &mut Assembly) {
        let (was_ended, is_live) = (stream.delivery.has_ended, stream.cursor.0.live);
        let (may_start_late, always, most_zeros) = match self.scanner.scope {
            Scope::EachTransmission => (true, true, stream.arrived as u64 + MAX_FILL_AMONG_MANY),
            _ => (self.may_start_late, is_live, self.input_len + MAX_FILL),
        };
        let may_start_late = may_start_late && self.partial && stream.joined_late;
        let starts_late = |hole_len| may_start_late && (always || hole_len > most_zeros);
        let Assembly { pieces, delivery, report, order, .. } = stream;
        for piece in pieces.drain(..) {
            let (offset, bytes) = match piece {
                Piece::Missing(range) => {
                    self.outputs.push_back(Output::Missing(range));
                    continue;
                }
                _ if delivery.has_ended => continue,
                Piece::Verified(offset, bytes) => (offset, bytes),
                Piece::Salvaged(offset, bytes) if self.partial => (offset, bytes),
                Piece::Salvaged(..) if *order == Order::Any => continue,
                Piece::Lost(len)
                    if !delivery.has_begun && (report.start() > 0 || starts_late(len)) =>
                {
                    report.start_later(len);
                    continue;
                }
                Piece::Lost(len) if self.partial && delivery.zeros + len <= most_zeros => {
                    (delivery.has_begun, delivery.zeros) = (true, delivery.zeros + len);
                    self.outputs.push_back(Output::Zeros(len));
                    continue;
                }
                // What follows would stand at the wrong offsets.
                Piece::Salvaged(..) | Piece::Lost(_) => {
                    delivery.has_ended = true;
                    continue;
                }
            };
            if !std::mem::replace(&mut delivery.has_begun, true) && report.start() > 0 {
                self.outputs.push_back(Output::StartsAt(offset));
            }
            self.outputs.push_back(Output::Data(offset - report.start(), bytes));
        }
        let is_dead_end = stream.delivery.has_ended && is_live;
        stream.delivery.has_ended |= stream.has_ended();
        if stream.delivery.has_ended && !was_ended {
            self.outputs.push_back(Output::DataEnded);
            // A live stream may never end, and nothing more of it can be handed on.
            if is_dead_end && self.scanner.scope == Scope::FirstTransmission {
                self.end_input();
            }
        }
    }

    /// The order for a stream that is first seen at `descriptor`. A file cannot hold a live stream
    /// at its offsets if it is joined beyond all reach, so that is written as to a pipe.
    pub(super) fn order_for(&self, descriptor: &Descriptor) -> Order {
        let is_out_of_reach = descriptor.live && descriptor.offset > self.input_len + MAX_FILL;
        if self.partial && is_out_of_reach { Order::Sequential } else { self.order }
    }
}

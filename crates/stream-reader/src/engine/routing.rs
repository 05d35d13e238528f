//! Giving each pass to its stream, and telling where one transmission ends and the next begins.

use std::mem;

use super::Engine;
use crate::assembly::{Assembly, Order};
use crate::chain::Fit;
use crate::pass::{Content, Opening};
use crate::position::BitPosition;
use crate::scanner::{News, Scope};

/// The streams that are told apart beside the one being read.
const MAX_OTHERS: usize = 4;

impl Engine {
    pub(super) fn accept_pass(&mut self, opening: &Opening, mut news: News) {
        let scope = self.scanner.scope;
        (self.traced, self.later_version) = (true, None);
        if let News::Closed(passage) = &mut news
            && let Some(traced) = self.traces.claim(&opening.descriptor)
        {
            let span =
                traced.end.max(passage.latest.position) - traced.start.min(opening.first.position);
            passage.arrived =
                passage.arrived.max(span.whole_bytes().min(opening.descriptor.wire_len()));
        }
        if let Some((descriptor, copy, _)) = &mut self.judged
            && *descriptor == opening.descriptor
        {
            // The rest of a transmission that has its verdict is not another.
            if opening.first.copy > *copy && self.current.is_none() {
                return;
            }
            *copy = usize::MAX;
        }
        if scope != Scope::Input && self.begins_anew(opening, &news) {
            self.conclude();
        }
        if self.done {
            return;
        }
        let is_closed = matches!(news, News::Closed(_));
        match (self.owner(opening), &mut self.current) {
            (None, Some(current)) => current.take(opening, news),
            (Some(_), Some(_)) if scope == Scope::FirstTransmission => return self.conclude(),
            (Some(index), _) => {
                let other = &mut self.others[index];
                other.take(opening, news);
                // On a port, the stream after one that broke off early must not take its place.
                let is_awaited = scope == Scope::FirstTransmission && !other.joined_late;
                if !(other.is_real || is_awaited) || !self.promote(index) {
                    return;
                }
            }
            (None, None) => unreachable!("a pass without an owner is given one"),
        }
        self.advance(Assembly::settle);
        if is_closed && scope != Scope::Input && self.has_transmission_ended(opening) {
            self.conclude();
        }
    }

    /// Whether the sender has started again, and the current stream cannot gain from that.
    fn begins_anew(&self, opening: &Opening, news: &News) -> bool {
        let Some(current) = &self.current else { return false };
        let is_whole_segment = match news {
            News::Opened => {
                let is_spent = current.is_whole()
                    || !current.report.lost().is_empty() && opening.descriptor.offset == 0;
                return is_spent && current.goes_back(opening);
            }
            News::Real => false,
            News::Data(_) => true,
            News::Closed(passage) => matches!(passage.content, Content::Whole(_)),
        };
        // What follows may be another stream that only begins alike.
        self.scanner.scope == Scope::EachTransmission
            && is_whole_segment
            && opening.descriptor.offset == 0
            && current.reach > 0
            && current.fit(&opening.descriptor) != Fit::Foreign
    }

    /// Whether the pass that has just closed was the last that is worth waiting for.
    fn has_transmission_ended(&mut self, opening: &Opening) -> bool {
        let Some(current) = self.current.as_mut().filter(|current| current.is_over()) else {
            return false;
        };
        if current.is_whole() {
            return true;
        }
        // A stray from the stream's own end has not joined its chain.
        current.has_seen_end(&opening.descriptor)
            && (self.order == Order::Sequential || !mem::take(&mut current.gained))
    }

    /// The index among the other streams of the one that a pass belongs to, or None for the current
    /// one. Of streams that fit equally well, the one heard last has it.
    fn owner(&mut self, opening: &Opening) -> Option<usize> {
        // The usual case, spared the hashing.
        let is_latest = |current: &Assembly| current.active == opening.first.position;
        if self.current.as_ref().is_some_and(is_latest) {
            return None;
        }
        let others = self.others.iter().enumerate().map(|(index, other)| (Some(index), other));
        let all = others.chain(self.current.iter().map(|current| (None, current)));
        let best = all
            .map(|(index, stream)| (stream.fit(&opening.descriptor), stream.active, index))
            .max();
        if let Some((Fit::Possible | Fit::Linked, _, index)) = best {
            return index;
        }
        if self.others.len() == MAX_OTHERS {
            self.others.sort_by_key(|other| other.active);
            let oldest = self.others.remove(0);
            self.conclude_fragment(oldest);
        }
        // A stream that begins like the current one looked like a repeat of it until now.
        let name = opening.descriptor.stream();
        let namesake = self.current.as_ref().filter(|current| current.cursor.0.stream() == name);
        let start = namesake.and_then(|current| current.restart).unwrap_or(opening.boundary);
        self.others.push(Assembly::new(opening, start, self.order_for(&opening.descriptor)));
        Some(self.others.len() - 1)
    }

    /// Makes another stream, which has proved real, the current one. False if it is only noted.
    fn promote(&mut self, index: usize) -> bool {
        if self.scanner.scope == Scope::Input && self.current.is_some() {
            let other = &mut self.others[index];
            other.drop_data();
            let start = other.start;
            self.note_second_stream(start);
            return false;
        }
        let next = self.others.remove(index);
        self.conclude();
        self.conclude_fragments_before(next.active);
        self.current = Some(next);
        true
    }

    pub(super) fn note_second_stream(&mut self, start: BitPosition) {
        self.second_stream = Some(self.second_stream.map_or(start, |known| known.min(start)));
    }
}

//! The result for a stream that is over, in the light of what else the input held.

use super::{Engine, Output};
use crate::assembly::Assembly;
use crate::position::BitPosition;
use crate::scanner::Scope;
use crate::verdict::Verdict;

impl Engine {
    pub(super) fn give_verdict(&mut self, verdict: Verdict) {
        self.outputs.push_back(Output::Verdict(verdict));
        self.done |= self.scanner.scope != Scope::EachTransmission;
    }

    /// Ends the current stream, if there is one.
    pub(super) fn conclude(&mut self) {
        self.advance(Assembly::finish);
        let Some(current) = self.current.take() else { return };
        if self.scanner.scope == Scope::EachTransmission {
            return self.conclude_one_of_many(current);
        }
        let mut report = current.report;
        report.set_second_stream(self.second_stream.map(|start| start.byte().count()));
        let unreadable = (self.others.iter().filter_map(Assembly::extent).chain(current.rival))
            .chain(self.traces.take_before(self.scanner.window.view().end()))
            .min_by_key(|bytes| bytes.start);
        self.give_verdict(match (report.second_stream(), unreadable) {
            (Some(position), _) if report.is_whole() => Verdict::SecondStream(position),
            (None, Some(bytes)) if report.is_whole() => Verdict::Unreadable(bytes),
            _ => Verdict::Read(Box::new(report.clone())),
        });
        self.last_report = report;
    }

    fn conclude_one_of_many(&mut self, stream: Assembly) {
        let ((descriptor, copy), is_whole) = (stream.cursor, stream.report.is_whole());
        if let Some(bytes) = self.traces.take_before(stream.first_seen) {
            self.give_verdict(Verdict::Unreadable(bytes));
        }
        let was_delivered = matches!(self.judged, Some((judged, _, true)) if judged == descriptor);
        self.judged = Some((descriptor, copy, is_whole || was_delivered));
        if !is_whole {
            // Segments that left only traces are part of this loss.
            self.traces.take_before(stream.active);
        }
        if is_whole || !was_delivered {
            self.give_verdict(Verdict::Read(Box::new(stream.report)));
        } else {
            self.outputs.push_back(Output::Discard);
        }
    }

    /// Among many streams: ends those of which too little came, and nothing since `end`.
    pub(super) fn conclude_fragments_before(&mut self, end: BitPosition) {
        if self.scanner.scope == Scope::EachTransmission {
            let over: Vec<_> = self.others.extract_if(.., |other| other.active <= end).collect();
            over.into_iter().for_each(|fragment| self.conclude_fragment(fragment));
        }
    }

    /// Among many streams: reports one that never became the current one, unless it is a piece of
    /// the one that was judged last.
    pub(super) fn conclude_fragment(&mut self, mut fragment: Assembly) {
        let name = fragment.cursor.0.stream();
        let is_judged = self.judged.is_some_and(|(judged, ..)| judged.stream() == name);
        if self.scanner.scope == Scope::EachTransmission && fragment.arrived > 0 && !is_judged {
            fragment.finish();
            self.outputs.push_back(Output::Remnant);
            if self.partial {
                self.deliver(&mut fragment);
            }
            // Its data may have gone to no sink, so it must not pass for whole.
            if fragment.report.is_whole() {
                fragment.report.set_cut_short();
            }
            self.give_verdict(Verdict::Read(Box::new(fragment.report)));
        }
    }

    /// Between streams: reports one that came without any descriptor that can be read.
    pub(super) fn report_unreadable(&mut self) {
        let verdict = match self.traces.take_before(self.scanner.window.view().end()) {
            Some(bytes) if self.scanner.scope == Scope::EachTransmission => {
                Verdict::Unreadable(bytes)
            }
            Some(_) => Verdict::nothing_recovered(),
            None if self.scanner.saw_seven_bits() => Verdict::SevenBits,
            None => return,
        };
        self.give_verdict(verdict);
    }

    pub(super) fn conclude_input(&mut self) {
        let is_only = self.scanner.scope != Scope::EachTransmission;
        if self.current.is_none() && is_only {
            // Less than a real part of a stream is all that there is.
            let best = (0..self.others.len()).max_by_key(|&index| self.others[index].arrived);
            self.current = best.map(|index| self.others.remove(index));
        }
        self.conclude();
        self.conclude_fragments_before(self.scanner.window.view().end());
        if !self.done {
            self.report_unreadable();
        }
        if !self.done && is_only {
            let not_a_stream = Verdict::NotAStream(self.input_len);
            self.give_verdict(if self.traced {
                Verdict::nothing_recovered()
            } else {
                not_a_stream
            });
        }
        self.done = true;
    }
}

//! Deciding which stream is read, when it is over, and what else the input held.

mod delivery;
mod routing;
mod verdicts;

use std::collections::VecDeque;
use std::io::{self, Read};
use std::mem;
use std::ops::Range;

pub(super) use self::delivery::Delivery;
use super::assembly::{Assembly, Order};
use super::position::BitPosition;
use super::report::Report;
use super::scanner::{Event, Scanner, Scope};
use super::traces::{self, Traces};
use super::verdict::Verdict;
use stream_format::wire::Descriptor;

/// Less than this is a glitch, such as that of plugging in a cable.
const MIN_NOISE_LEN: u64 = 128;

/// What to do with the stream being read.
pub(super) enum Output {
    /// Bytes, and their offset in the output.
    Data(u64, Vec<u8>),
    Zeros(u64),
    Missing(Range<u64>),
    /// The output leaves out all before this offset of the stream.
    StartsAt(u64),
    /// No more data follows.
    DataEnded,
    /// The line has gone quiet before the stream is whole.
    Quiet,
    /// It has gone quiet after so many bytes with no trace of a stream.
    Noise(u64),
    /// The data since the last verdict is of no use.
    Discard,
    /// The data up to the next verdict is that of a remnant. Any stream under way goes on after it.
    Remnant,
    Verdict(Verdict),
}

/// What a quiet line has interrupted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// Nothing: no stream is under way, or a live one has nothing to send.
    Idle,
    /// The sender of a sound stream may be waiting for data.
    BetweenSegments,
    /// It is in the middle of a segment, or lacks something.
    Incomplete,
    /// A stream that was heard from its start has ended with a loss.
    AwaitingRepeat,
}

pub(super) struct Engine {
    pub(super) scanner: Scanner,
    pub(super) order: Order,
    /// Whether data after a loss is wanted.
    pub(super) partial: bool,
    /// Whether the output of a stream that was joined late may leave out its start.
    pub(super) may_start_late: bool,
    pub(super) outputs: VecDeque<Output>,
    pub(super) input_len: u64,
    input_ended: bool,
    /// Whether the last read got less than it asked for, so that the next may block.
    starved: bool,
    /// Whether the last verdict has been given.
    done: bool,
    /// The first stream of which a real part came.
    current: Option<Assembly>,
    /// Its report, once it is over.
    last_report: Report,
    others: Vec<Assembly>,
    /// Where the first real one among those starts.
    second_stream: Option<BitPosition>,
    /// The segment and copy at which the last transmission was judged, and whether it was whole.
    judged: Option<(Descriptor, usize, bool)>,
    traces: Traces,
    traced: bool,
    told_of_noise: bool,
    /// The version that the latest descriptor had, if this release cannot read it.
    later_version: Option<u8>,
}

impl Engine {
    pub(super) fn new() -> Self {
        Self {
            scanner: Scanner::new(),
            order: Order::Sequential,
            partial: false,
            may_start_late: false,
            outputs: VecDeque::new(),
            input_len: 0,
            input_ended: false,
            starved: false,
            done: false,
            current: None,
            last_report: Report::default(),
            others: Vec::new(),
            second_stream: None,
            judged: None,
            traces: Traces::default(),
            traced: false,
            told_of_noise: false,
            later_version: None,
        }
    }

    /// The report on the stream being read.
    pub(super) fn report(&self) -> &Report {
        self.current.as_ref().map_or(&self.last_report, |current| &current.report)
    }

    /// The next output. None after the last verdict. After an error, reading can go on.
    pub(super) fn next(&mut self, source: &mut impl Read) -> io::Result<Option<Output>> {
        while self.outputs.is_empty() && !self.done {
            if let Some(event) = self.scanner.next_event(false) {
                self.accept(event);
            } else if self.scanner.step() {
                continue;
            } else if self.input_ended {
                self.scanner.drain();
                match self.scanner.next_event(true) {
                    Some(event) => self.accept(event),
                    None => self.conclude_input(),
                }
            } else if !self.catch_up() {
                self.read(source)?;
            }
        }
        Ok(self.outputs.pop_front())
    }

    /// Does what should not wait for the next read. False if there was nothing.
    fn catch_up(&mut self) -> bool {
        let wait = self.scanner.pause() || self.starved && self.scanner.scope != Scope::Input;
        if let Some(event) = self.scanner.next_event(wait) {
            self.accept(event);
            return true;
        }
        if self.starved {
            self.advance(|current| current.hurry(false));
        }
        self.done || !self.outputs.is_empty()
    }

    fn read(&mut self, source: &mut impl Read) -> io::Result<()> {
        let limit = self.scanner.read_limit();
        match self.scanner.window.fill(source, limit) {
            Ok((0, _)) => self.end_input(),
            Ok((count, asked)) => {
                self.input_len += count as u64;
                self.starved = count < asked || asked == limit;
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Reads no more of the source.
    pub(super) fn end_input(&mut self) {
        if !mem::replace(&mut self.input_ended, true) {
            self.scanner.window.pad();
        }
    }

    /// Draws the conclusions from a line on which nothing has come for a while.
    pub(super) fn quiet(&mut self) -> Stage {
        self.scanner.quiet();
        while !self.done
            && let Some(event) = self.scanner.next_event(true)
        {
            self.accept(event);
        }
        let mid_segment = self.scanner.is_mid_segment();
        self.advance(|current| current.hurry(!mid_segment));
        if self.scanner.scope != Scope::Input && !mid_segment && !self.done {
            let may_repeat = self.order == Order::Any;
            match &self.current {
                Some(current) if current.is_whole() || current.is_over() && !may_repeat => {
                    self.conclude()
                }
                Some(_) => {}
                None => self.report_unreadable(),
            }
            // Any other explanation, such as seven bits, is among the outputs by now.
            let is_noise = !self.traced && self.outputs.is_empty() && self.later_version.is_none();
            if is_noise
                && self.input_len >= MIN_NOISE_LEN
                && !mem::replace(&mut self.told_of_noise, true)
            {
                self.outputs.push_back(Output::Noise(self.input_len));
            }
            self.later_version = None;
        }
        let stage = self.stage();
        if stage != Stage::Idle && self.scanner.scope != Scope::Input {
            self.outputs.push_back(Output::Quiet);
        }
        stage
    }

    fn stage(&self) -> Stage {
        match &self.current {
            _ if self.done => Stage::Idle,
            _ if self.scanner.is_mid_segment() => Stage::Incomplete,
            None => Stage::Idle,
            Some(current) if current.is_over() && !current.joined_late => Stage::AwaitingRepeat,
            Some(current) if current.is_over() || current.is_mid_segment() => Stage::Incomplete,
            Some(current) if current.has_hole() && !self.partial => Stage::Incomplete,
            Some(current) if current.cursor.0.live => Stage::Idle,
            Some(_) => Stage::BetweenSegments,
        }
    }

    fn accept(&mut self, event: Event) {
        match event {
            Event::Pass(opening, news) => self.accept_pass(&opening, news),
            Event::Traces(found) => {
                self.traced = true;
                self.traces.extend(found);
                // A line that is never quiet must not keep an unreadable stream from being reported.
                let is_idle = self.current.is_none() && !self.scanner.is_mid_segment();
                if self.scanner.scope != Scope::Input
                    && is_idle
                    && self.traces.len() >= traces::MAX_KEPT
                {
                    self.report_unreadable();
                }
            }
            Event::LaterVersion { version, boundary } => {
                let repeated = self.later_version.replace(version).is_some();
                match (self.scanner.scope, &self.current) {
                    (Scope::EachTransmission, _) if repeated => {}
                    (Scope::EachTransmission, _) | (_, None) => {
                        self.give_verdict(Verdict::LaterVersion(version))
                    }
                    (Scope::FirstTransmission, _) => self.conclude(),
                    (Scope::Input, _) if repeated => self.note_second_stream(boundary),
                    (Scope::Input, _) => {}
                }
            }
        }
    }
}

//! The core of the reader, which does no I/O and reads no clock.
//!
//! | [`State`] | `feed` | `quiet` before the deadline | Deadline | `quiet` from then on |
//! |---|---|---|---|---|
//! | `Receiving` | stays | | at once | `Waiting` |
//! | `Waiting` | `Receiving` | stays | the patience | one of the next four |
//! | `Idle`, `Paused` | `Receiving` | stays | none | |
//! | `Stalled` | `Receiving` | stays | 15 times that, for the first transmission | `Draining` |
//! | `AwaitingRepeat` | `Receiving` | stays | 3 times that, for the first transmission | `Draining` |
//! | `Draining`, `Finished` | takes nothing | stays | none | |
//!
//! `end` leads to `Draining`, and `poll` from there to `Finished`. The last result leads to
//! `Finished` from any state.
//!
//! The [`Scanner`] finds segments in the input. The [`Demux`] gives each to its stream, and the
//! [`Scope`] says which stream is read and when it is over.

use std::fmt;
use std::ops::ControlFlow::Continue;
use std::time::Duration;

use codes_core::progress::Progress;

use crate::assembly::{Delivery, OnLoss, Order};
use crate::demux::{Demux, Heard};
use crate::error::Error;
use crate::event::{Event, Notice};
use crate::report::Report;
use crate::scan::finding::Finding;
use crate::scan::scanner::{Boundaries, Scanner};
use crate::scope::each::EachTransmission;
use crate::scope::first::FirstTransmission;
use crate::scope::whole::WholeInput;
use crate::scope::{Flow, Scope};

/// Longer than the pauses that buffers and radios make within a transmission.
pub(crate) const PATIENCE: Duration = Duration::from_secs(2);
/// In multiples of the patience. Giving up loses a transfer, so a link gets time to come back.
const STALL_LIMIT: u32 = 15;
/// The same. A sender that repeats itself does so at once, and most do not.
const REPEAT_LIMIT: u32 = 3;
/// Less than this is a glitch, such as that of plugging in a cable.
const MIN_NOISE_LEN: u64 = 128;

/// What a [`Decoder`] knows of the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// Input is being fed.
    Receiving,
    /// The input has run dry, but not for long.
    Waiting,
    /// The line is quiet. No stream is under way, or a live one has nothing to send.
    Idle,
    /// The line is quiet between two segments of a sound stream, whose sender may lack data.
    Paused,
    /// The line is quiet in the middle of a segment, or the stream lacks something.
    Stalled,
    /// The line is quiet after a stream that was heard from its start, and ended with a loss.
    AwaitingRepeat,
    /// The input has ended, and what is left of it is being decoded.
    Draining,
    /// There are no events but those that wait for [`poll`](Decoder::poll).
    Finished,
}

/// Recovers streams from bytes that are fed to it. It never waits for input, so it suits async code
/// and event loops. Call [`poll`](Self::poll) until it returns None after each other call.
///
/// Times count from any start that the caller likes. The events depend on where in the input
/// [`quiet`](Self::quiet) is called, but not on how the input is cut into calls of
/// [`feed`](Self::feed). Memory is bounded. Long segments are decoded on rayon's threads, and a call
/// may wait for those; none works on after the decoder is dropped.
///
/// The [crate's page](crate) has an example.
pub struct Decoder<'a> {
    state: State,
    /// When the input last ran dry.
    dry_since: Duration,
    patience: Duration,
    scope: Box<dyn Scope>,
    demux: Demux<'a>,
}

impl<'a> Decoder<'a> {
    fn new(scope: impl Scope + 'static, boundaries: Boundaries, order: Order) -> Self {
        let demux = Demux::new(Scanner::new(boundaries), Delivery { order, on_loss: OnLoss::Stop });
        let (state, scope) = (State::Receiving, Box::new(scope));
        Self { state, dry_since: Duration::ZERO, patience: PATIENCE, scope, demux }
    }

    /// Gives one result when the input ends, like a plain [`Receiver`](crate::Receiver).
    pub fn whole_input(order: Order) -> Self {
        Self::new(WholeInput::default(), Boundaries::Ignore, order)
    }

    /// Gives one result when the first transmission ends, like
    /// [`Receiver::one_transmission`](crate::Receiver::one_transmission).
    pub fn first_transmission(order: Order) -> Self {
        Self::new(FirstTransmission, Boundaries::Stop, order)
    }

    /// Gives a result for each transmission, like [`Streams`](crate::Streams).
    pub fn each_transmission() -> Self {
        Self::new(EachTransmission::default(), Boundaries::Respect, Order::Sequential)
    }

    /// See [`Receiver::with_partial`](crate::Receiver::with_partial).
    #[must_use]
    pub fn with_partial(self, partial: bool) -> Self {
        let on_loss = match self.boundaries() {
            _ if !partial => OnLoss::Stop,
            Boundaries::Respect => OnLoss::FillAmongMany,
            Boundaries::Ignore | Boundaries::Stop => OnLoss::FillOrStartLate,
        };
        self.with_on_loss(on_loss)
    }

    pub(crate) fn with_on_loss(mut self, on_loss: OnLoss) -> Self {
        self.demux.delivery.on_loss = on_loss;
        self
    }

    /// Takes the line for quiet when nothing has come for this long, instead of 2 seconds.
    #[must_use]
    pub fn with_patience(self, patience: Duration) -> Self {
        Self { patience, ..self }
    }

    /// Lets `progress` make [`Error::Cancelled`] the last result. The share that it is told stays 0.
    #[must_use]
    pub fn with_progress(mut self, progress: Progress<'a>) -> Self {
        self.demux.scanner.jobs.meter = progress.meter("decoding", 1);
        self
    }

    /// Takes the next bytes of the input, and returns how many. After a [`poll`](Self::poll) that
    /// returned None, that is at least one, unless the decoder is [finished](State::Finished).
    #[must_use = "it may not have taken all"]
    pub fn feed(&mut self, bytes: &[u8]) -> usize {
        let buffer = self.buffer();
        let count = bytes.len().min(buffer.len());
        buffer[..count].copy_from_slice(&bytes[..count]);
        self.commit(count);
        count
    }

    /// With [`commit`](Self::commit), this is `feed` without the copy.
    pub(crate) fn buffer(&mut self) -> &mut [u8] {
        if self.is_open() { self.demux.scanner.input.buffer() } else { &mut [] }
    }

    pub(crate) fn commit(&mut self, count: usize) {
        if count > 0 {
            self.demux.scanner.commit(count);
            self.state = State::Receiving;
        }
    }

    /// Says that no input is at hand at the time `now`. The silence counts from the first such call
    /// after input, which also hands on what was held back only for speed.
    pub fn quiet(&mut self, now: Duration) {
        let is_due = |decoder: &Self| decoder.deadline().is_some_and(|deadline| now >= deadline);
        match self.state {
            State::Receiving => {
                (self.state, self.dry_since) = (State::Waiting, now);
                self.flush();
            }
            State::Waiting if is_due(self) => self.declare_quiet(),
            State::Waiting => self.flush(),
            _ => {}
        }
        if matches!(self.state, State::Stalled | State::AwaitingRepeat) && is_due(self) {
            self.end();
        }
    }

    /// When to call [`quiet`](Self::quiet) if nothing comes. After input it is 0, which is at once.
    pub fn deadline(&self) -> Option<Duration> {
        let gives_up = self.boundaries() == Boundaries::Stop;
        let multiple = match self.state {
            State::Receiving => return Some(Duration::ZERO),
            State::Waiting => 1,
            State::Stalled if gives_up => STALL_LIMIT,
            State::AwaitingRepeat if gives_up => REPEAT_LIMIT,
            _ => return None,
        };
        self.dry_since.checked_add(self.patience.checked_mul(multiple)?)
    }

    /// Says that the input has ended.
    pub fn end(&mut self) {
        if self.is_open() {
            self.state = State::Draining;
            self.demux.scanner.input.end();
        }
    }

    /// The next event. None if that takes another call, or the decoder is [finished](State::Finished).
    pub fn poll(&mut self) -> Option<Event> {
        while self.demux.events.is_empty() && self.step() {}
        self.demux.events.pop_front()
    }

    /// What it knows of the line.
    pub fn state(&self) -> State {
        self.state
    }

    /// What has been repaired and lost so far, if a stream is being read.
    pub fn report(&self) -> Option<&Report> {
        self.demux.current.as_ref().map(|current| &current.buffer.report)
    }

    pub(crate) fn recycle(&mut self, buffer: Vec<u8>) {
        self.demux.scanner.recycle(buffer);
    }

    fn boundaries(&self) -> Boundaries {
        self.demux.scanner.boundaries
    }

    fn is_open(&self) -> bool {
        !matches!(self.state, State::Draining | State::Finished)
    }

    /// Acts on one finding of the scanner. False if there was none.
    fn step(&mut self) -> bool {
        if self.state == State::Finished {
            return false;
        }
        let is_dead_end = self.demux.current.as_ref().is_some_and(|it| it.is_dead_end());
        if is_dead_end && self.boundaries() == Boundaries::Stop {
            self.end();
        }
        let (sound_events, finding) = (self.demux.events.len(), self.demux.scanner.poll());
        let has_found = finding.is_some();
        let mut flow = match finding {
            Some(finding) => self.accept(finding),
            None if self.state == State::Draining => self.scope.on_end(&mut self.demux),
            None => Continue(()),
        };
        if self.demux.scanner.jobs.meter.advance(0).is_err() {
            // Work that was stopped looks like a loss.
            self.demux.events.truncate(sound_events);
            flow = self.demux.fail(Error::Cancelled);
        }
        if flow.is_break() {
            self.state = State::Finished;
        }
        has_found
    }

    /// Acts on all findings so far. False if no input can follow.
    fn catch_up(&mut self) -> bool {
        while self.step() {}
        self.is_open()
    }

    fn accept(&mut self, finding: Finding) -> Flow {
        let Self { scope, demux, .. } = self;
        match finding {
            Finding::Segment(segment, mut stage) => {
                demux.heard = Heard::Stream;
                demux.claim_traces(&segment, &mut stage);
                scope.on_segment(demux, &segment, stage)?;
            }
            Finding::Traces(traces) => {
                demux.heard = demux.heard.max(Heard::Stream);
                demux.traces.extend(traces);
                // A line that is never quiet must not keep an unreadable stream from being reported.
                if demux.traces.is_full()
                    && demux.current.is_none()
                    && !demux.scanner.is_mid_segment()
                {
                    scope.on_idle(demux)?;
                }
            }
            Finding::LaterVersion(version, boundary) => {
                scope.on_later_version(demux, version, boundary)?;
                demux.heard = Heard::LaterVersion;
            }
        }
        Continue(())
    }

    /// Hands on what would otherwise wait for more input.
    fn flush(&mut self) {
        if self.catch_up() {
            self.demux.scanner.checkpoint(true);
        }
        if self.catch_up() {
            self.demux.expire(false);
        }
    }

    /// Leaves [`State::Waiting`], and draws the conclusions from the silence.
    fn declare_quiet(&mut self) {
        self.demux.scanner.quiet();
        if !self.catch_up() {
            return;
        }
        let is_between_segments = !self.demux.scanner.is_mid_segment();
        self.demux.expire(is_between_segments);
        if is_between_segments && self.scope.on_idle(&mut self.demux).is_break() {
            self.state = State::Finished;
            return;
        }
        self.state = self.quiet_state();
        // A result for the whole input does not depend on its pauses, so they are not announced.
        if self.boundaries() != Boundaries::Ignore {
            let Demux { heard, events, scanner, .. } = &mut self.demux;
            if self.state != State::Idle {
                events.push_back(Event::Notice(Notice::Quiet));
            } else if *heard == Heard::Nothing && scanner.input.len >= MIN_NOISE_LEN {
                events.push_back(Event::Notice(Notice::Noise(scanner.input.len)));
                *heard = Heard::Noise;
            }
            // A later version that is heard from here on is another transmission.
            *heard = Heard::Stream.min(*heard);
        }
    }

    fn quiet_state(&self) -> State {
        match &self.demux.current {
            _ if self.demux.scanner.is_mid_segment() => State::Stalled,
            None => State::Idle,
            Some(stream) if stream.is_over() && !stream.history.joined_late => {
                State::AwaitingRepeat
            }
            Some(stream) if stream.is_over() || stream.is_mid_segment() => State::Stalled,
            Some(stream) if stream.has_hole() && !self.demux.delivery.is_partial() => {
                State::Stalled
            }
            Some(stream) if stream.history.latest.live => State::Idle,
            Some(_) => State::Paused,
        }
    }
}

impl fmt::Debug for Decoder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("state", &self.state).finish_non_exhaustive()
    }
}

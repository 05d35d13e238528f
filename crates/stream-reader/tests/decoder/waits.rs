//! The waits that docs/cli.md promises for a port, on a virtual clock.

use std::time::Duration;

use stream_format::Options;
use stream_reader::{Decoder, Error, Event, Notice, Order, State};

use crate::support::*;

const TICK: Duration = Duration::from_nanos(1);

/// A decoder on a line that last carried something at `heard`.
struct Line {
    decoder: Decoder<'static>,
    heard: Duration,
}

impl Line {
    fn new(decoder: Decoder<'static>, bytes: &[u8]) -> Self {
        let mut line = Self { decoder, heard: Duration::ZERO };
        line.send(100, bytes);
        line
    }

    fn port(order: Order, bytes: &[u8]) -> Self {
        Self::new(Decoder::first_transmission(order), bytes)
    }

    /// Sends `bytes` so many `seconds` after the last.
    fn send(&mut self, seconds: u64, bytes: &[u8]) -> Vec<Event> {
        self.heard += Duration::from_secs(seconds);
        let mut all = feed(&mut self.decoder, bytes);
        all.extend(self.quiet(self.heard));
        all
    }

    fn quiet(&mut self, now: Duration) -> Vec<Event> {
        self.decoder.quiet(now);
        events(&mut self.decoder)
    }

    /// Checks that the next deadline is after `seconds` of silence, that nothing happens just before
    /// it, and that it leads to `state`.
    #[track_caller]
    fn wait(&mut self, seconds: u64, state: State) -> Vec<Event> {
        let (deadline, before) = (self.heard + Duration::from_secs(seconds), self.decoder.state());
        assert_eq!(self.decoder.deadline(), Some(deadline));
        assert!(self.quiet(deadline - TICK).is_empty());
        assert_eq!(self.decoder.state(), before);
        let events = self.quiet(deadline);
        assert_eq!(self.decoder.state(), state);
        events
    }

    #[track_caller]
    fn assert_goes_quiet(&mut self, state: State) {
        let events = self.wait(2, state);
        assert!(matches!(events[..], [.., Event::Notice(Notice::Quiet)]), "{events:?}");
    }

    #[track_caller]
    fn assert_gives_up_after(&mut self, seconds: u64) {
        let events = self.wait(seconds, State::Finished);
        assert!(matches!(events[..], [.., Event::Ended(Err(Error::Lost(_)))]), "{events:?}");
    }

    #[track_caller]
    fn assert_waits_for_ever(&mut self) {
        let state = self.decoder.state();
        assert_eq!(self.decoder.deadline(), None);
        assert!(self.quiet(Duration::MAX).is_empty());
        assert!(self.decoder.state() == state && state != State::Finished);
    }
}

fn stream() -> Vec<u8> {
    stream_of(20_000, &Options::new()).1
}

fn holed() -> Vec<u8> {
    [&stream()[..5000], &stream()[12_000..]].concat()
}

fn ends_whole(events: &[Event]) -> bool {
    matches!(events, [.., Event::Ended(Ok(_))])
}

#[test]
fn a_stall_is_announced_at_2_seconds_and_given_up_at_30() {
    for order in [Order::Sequential, Order::Any] {
        let mut line = Line::port(order, &stream()[..12_000]);
        line.assert_goes_quiet(State::Stalled);
        line.assert_gives_up_after(30);
    }
}

#[test]
fn input_starts_the_waits_again() {
    let mut line = Line::port(Order::Sequential, &stream()[..5000]);
    line.assert_goes_quiet(State::Stalled);
    line.send(29, &stream()[5000..9000]);
    line.assert_goes_quiet(State::Stalled);
    assert_eq!(line.decoder.deadline(), Some(Duration::from_secs(159)));
    assert!(ends_whole(&line.send(29, &stream()[9000..])));
}

#[test]
fn a_repeat_is_awaited_for_6_seconds_or_for_30_after_joining_late() {
    for (heard, state, seconds) in
        [(&holed()[..], State::AwaitingRepeat, 6), (&stream()[9000..], State::Stalled, 30)]
    {
        let [mut left, mut repeated] = [(); 2].map(|()| Line::port(Order::Any, heard));
        left.assert_goes_quiet(state);
        left.assert_gives_up_after(seconds);
        repeated.assert_goes_quiet(state);
        assert!(ends_whole(&repeated.send(seconds - 1, &stream())));
    }
}

#[test]
fn a_stream_that_lacks_its_last_bytes_is_whole_at_2_seconds() {
    let stream = stream();
    let mut line = Line::port(Order::Sequential, &stream[..stream.len() - 20]);
    assert!(ends_whole(&line.wait(2, State::Finished)));
}

#[test]
fn noise_is_announced_at_2_seconds_from_128_bytes_on() {
    let mut line = Line::port(Order::Sequential, &[7; 127]);
    assert!(line.wait(2, State::Idle).is_empty());
    line.send(3, &[7]);
    assert!(matches!(line.wait(2, State::Idle)[..], [Event::Notice(Notice::Noise(128))]));
    line.assert_waits_for_ever();
}

#[test]
fn a_sound_stream_may_pause_between_segments_for_ever() {
    let live = Options::new().with_segment_len(5000).unwrap();
    for (options, state) in [(live, State::Idle), (Options::new(), State::Paused)] {
        let segment_len = options.plan(1 << 30).unwrap().segment_len() as u64;
        let [one, two] = [1, 2].map(|count| options.plan(count * segment_len + 1).unwrap());
        let first_len = (two.protected_len() - one.protected_len()) as usize;
        let (_, stream) = stream_of(one.data_len() as usize, &options);
        let mut line = Line::port(Order::Sequential, &stream[..first_len]);
        line.wait(2, state);
        line.assert_waits_for_ever();
    }
}

#[test]
fn only_the_first_transmission_is_given_up() {
    for decoder in [Decoder::each_transmission(), Decoder::whole_input(Order::Any)] {
        let mut line = Line::new(decoder, &stream()[..12_000]);
        line.wait(2, State::Stalled);
        line.assert_waits_for_ever();
    }
}

#[test]
fn the_waits_follow_the_patience() {
    let port = |patience| Decoder::first_transmission(Order::Any).with_patience(patience);
    let mut line = Line::new(port(Duration::from_secs(7)), &holed());
    line.wait(7, State::AwaitingRepeat);
    line.assert_gives_up_after(21);
    Line::new(port(Duration::MAX), &holed()).assert_waits_for_ever();
}

//! Feeding a decoder: from a list, from files, or from a run that is still going on.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use insdel_dna::{Decoder, Decoding, PoolSummary, Qc, Read, shards};
use seq_files::{Fault, Files, Source};

use crate::{Error, Result};

/// Reads that come slowly are decoded once they have kept us waiting this long, and so many times as
/// long as that took the last time. So a sender is held up for at most a third of the time.
const LEAST_WAIT: Duration = Duration::from_millis(300);
const WAIT_FACTOR: u32 = 2;

/// Where the reads come from.
#[allow(missing_debug_implementations)]
pub enum Reads<'a> {
    /// One by one.
    Listed(Box<dyn Iterator<Item = Read> + 'a>),
    /// The sound records of these. A stream may fail with `TimedOut` to tell of a pause.
    Files(Vec<Source<'a>>),
    /// Other machines have decoded them.
    Rows(shards::Rows),
}

/// What the user should hear beside the result.
#[derive(Debug)]
pub enum Note {
    /// Some input was left out.
    Warning(String),
    /// A file could not be read, so another try may get more.
    Unreadable(Fault),
    /// The reads were enough before their end.
    Unread,
    /// How far each file is after so many reads of a slow stream.
    Progress(u64, Vec<PoolSummary>),
    /// What became of the reads, if that was asked for.
    Qc(Qc),
}

/// Something to do whenever the decoder may have news.
pub(super) type OnNews<'a> = &'a mut (dyn FnMut(&mut Decoding<'_>) -> Result<()> + Send);
/// Takes the notes.
pub type OnNote<'a> = &'a (dyn Fn(Note) + Sync);

/// What the loop over the records shares with the stream that they come from.
struct Feeder<'a, 'b> {
    decoding: Decoding<'a>,
    on_news: OnNews<'b>,
    fed: u64,
    waited: Duration,
    patience: Duration,
    failure: Option<Error>,
}

impl Feeder<'_, '_> {
    /// Says whether more reads are wanted.
    fn feed(&mut self, read: &Read) -> Result<bool> {
        self.fed += 1;
        if self.decoding.feed(read)? {
            (self.on_news)(&mut self.decoding)?;
        }
        Ok(!self.decoding.is_done())
    }

    fn wait(&mut self, waited: Duration, on_note: OnNote<'_>) -> Result<bool> {
        let has_news = self.fed > self.decoding.reads();
        self.waited += if has_news { waited } else { Duration::ZERO };
        if self.waited >= self.patience {
            let start = Instant::now();
            (self.on_news)(self.decoding.poll()?)?;
            (self.waited, self.patience) =
                (Duration::ZERO, LEAST_WAIT.max(WAIT_FACTOR * start.elapsed()));
            if !self.decoding.is_done() {
                on_note(Note::Progress(self.fed, self.decoding.list()));
            }
        }
        Ok(!self.decoding.is_done())
    }
}

fn tell_faults(files: &Files<'_>, on_note: OnNote<'_>) {
    files.warnings().into_iter().map(Note::Warning).for_each(on_note);
    files.unreadable().cloned().map(Note::Unreadable).into_iter().for_each(on_note);
}

fn read_of(record: &seq_files::Record) -> Read {
    Read::new(record.sequence()).with_name(record.name()).with_quality(record.quality())
}

/// A decoding that has ended. It takes no more `reads` than it needs.
pub(super) fn decode<'a>(
    reads: Reads<'_>,
    decoder: &Decoder<'a>,
    on_news: OnNews<'_>,
    on_note: OnNote<'_>,
) -> Result<Decoding<'a>> {
    let (waited, patience) = (Duration::ZERO, LEAST_WAIT);
    let mut feeder =
        Feeder { decoding: decoder.start(), on_news, fed: 0, waited, patience, failure: None };
    match reads {
        Reads::Rows(rows) => feeder.decoding = decoder.conclude(rows),
        Reads::Listed(mut reads) => {
            while let Some(read) = reads.next()
                && feeder.feed(&read)?
            {}
        }
        Reads::Files(sources) => return decode_files(sources, feeder, on_note),
    }
    (feeder.on_news)(feeder.decoding.end()?)?;
    Ok(feeder.decoding)
}

fn decode_files<'a>(
    sources: Vec<Source<'_>>,
    feeder: Feeder<'a, '_>,
    on_note: OnNote<'_>,
) -> Result<Decoding<'a>> {
    let shared = Mutex::new(feeder);
    let feeder = || -> MutexGuard<'_, Feeder<'a, '_>> {
        shared.lock().unwrap_or_else(PoisonError::into_inner)
    };
    let on_wait = |waited| {
        let mut feeder = feeder();
        let goes_on = feeder.wait(waited, on_note).map_err(|error| feeder.failure = Some(error));
        if goes_on == Ok(true) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let mut files = Files::live(sources, &on_wait);
    while let Some(read) = files.next_sound().map(read_of)
        && feeder().feed(&read)?
    {}
    feeder().failure.take().map_or(Ok(()), Err)?;
    feeder().decoding.end()?;
    let is_empty = feeder().decoding.list().is_empty();
    if let Some(fault) = files.unreadable().or(files.prevailing_fault()).filter(|_| is_empty) {
        return Err(fault.clone().into());
    }
    tell_faults(&files, on_note);
    if !files.is_at_end() {
        on_note(Note::Unread);
    }
    drop(files);
    let mut feeder = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    (feeder.on_news)(&mut feeder.decoding)?;
    Ok(feeder.decoding)
}

/// The part of a decoding on many machines that reads these `sources`.
pub fn shard(
    sources: Vec<Source<'_>>,
    decoder: &Decoder<'_>,
    on_note: OnNote<'_>,
) -> Result<shards::Shard> {
    let mut files = Files::new(sources);
    let shard = decoder.shard(std::iter::from_fn(|| files.next_sound().map(read_of)))?;
    tell_faults(&files, on_note);
    Ok(shard)
}

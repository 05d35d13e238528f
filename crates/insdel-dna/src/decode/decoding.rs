//! A decoding that is fed reads, and asked how far it is.

use std::collections::BTreeSet;

use super::Decoder;
use super::outcome::Outcome;
use super::policy::{self, Input};
use super::rows::{Attempt, File};
use super::tuning::batches::WHOLE_READ_LEN;
use super::tuning::layout;
use super::work::State;
use crate::format::HASH_LEN;
use crate::reads::Raw;
use crate::{Error, PoolSummary, Qc, Read, Report};

/// The reads between two reports of progress.
const READS_A_STEP: usize = 4096;

/// What [`Decoder::start`] gives. It does no I/O and reads no clock.
///
/// It works whenever a batch of a million reads or more is full, and when the input has ended. If reads
/// come slowly, [`poll`](Self::poll) it. That changes no later result.
///
/// ```
/// use insdel_dna::{Decoder, Options, Read, Sequencer, encode};
///
/// let strands: Vec<String> = encode(b"a short file", &Options::new())?.strands().collect();
/// let mut decoding = Decoder::new().start();
/// for (read, count) in Sequencer::new().with_coverage(50.0)?.reads(&strands)?.zip(1..) {
///     decoding.feed(&Read::new(read))?;
///     if count % 200 == 0 && decoding.poll()?.is_done() {
///         break;
///     }
/// }
/// assert_eq!(decoding.end()?.file()?.0, b"a short file");
/// # Ok::<(), insdel_dna::Error>(())
/// ```
#[derive(Debug)]
pub struct Decoding<'a> {
    decoder: Decoder<'a>,
    raw: Raw,
    batch_len: usize,
    /// The reads that the pools are waiting for, in all.
    awaited: usize,
    state: State,
    /// What the last poll made of a copy of the state and of the reads since.
    trial: Option<State>,
    is_done: bool,
    /// The hashes and names of the files that have been handed out.
    given: BTreeSet<([u8; HASH_LEN], String)>,
}

impl<'a> Decoding<'a> {
    pub(super) fn new(decoder: Decoder<'a>, mut state: State) -> Self {
        state.rows.is_held = decoder.wanted.qc;
        let (raw, given, batch_len) = (Raw::default(), BTreeSet::new(), decoder.batches[0]);
        Self { decoder, raw, batch_len, awaited: 0, state, trial: None, is_done: false, given }
    }

    /// Takes one read, and says whether it has filled a batch, so that there may be news.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`].
    pub fn feed(&mut self, read: &Read) -> Result<bool, Error> {
        if self.is_done {
            return Ok(false);
        }
        if self.raw.len().is_multiple_of(READS_A_STEP) {
            self.decoder.progress.report("reading", self.raw.weight(), self.batch_len)?;
        }
        self.raw.push(read);
        let is_full = self.raw.weight() >= self.batch_len;
        if is_full {
            self.take_batch();
            self.work_on_batches()?;
        }
        Ok(is_full)
    }

    fn take_batch(&mut self) {
        self.trial = None;
        self.state.take_in(std::mem::take(&mut self.raw).into_batch(self.decoder.primers.as_ref()));
    }

    fn work_on_batches(&mut self) -> Result<(), Error> {
        let Decoder { wanted, progress, batches, .. } = &self.decoder;
        let kept = self.state.counts.kept as usize;
        if kept >= self.awaited {
            self.awaited = self.state.advance(wanted, Input::Flowing, *progress)?.unwrap_or(0);
            let needs = wanted.needs(&self.state.rows);
            self.is_done = needs.is_met && !wanted.all;
            if !self.is_done && self.awaited == 0 {
                // Pieces take less room, and a strand needs more of them.
                let most =
                    policy::most_kept(needs.strands, batches[1]).saturating_mul(WHOLE_READ_LEN);
                self.state.backlog.shrink(most, |len| len.min(WHOLE_READ_LEN));
            }
        }
        self.batch_len =
            policy::batch_len(self.state.counts.taken as usize, self.awaited, *batches);
        Ok(())
    }

    /// Gets what it can from the reads so far. That takes about as long as if they were all.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`].
    pub fn poll(&mut self) -> Result<&mut Self, Error> {
        let taken = self.state.counts.taken + self.raw.len() as u64;
        if !self.is_done && self.trial.as_ref().is_none_or(|trial| trial.counts.taken < taken) {
            self.trial = None;
            let (Decoder { wanted, primers, progress, .. }, mut trial) =
                (&self.decoder, self.state.clone());
            trial.take_in(self.raw.clone().into_batch(primers.as_ref()));
            trial.advance(wanted, Input::Paused, *progress)?;
            self.is_done = wanted.needs(&trial.rows).is_met && !wanted.all;
            trial.backlog = Default::default();
            self.trial = Some(trial);
        }
        Ok(self)
    }

    /// Says that no more reads will come, and does all that can be done with them.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`].
    pub fn end(&mut self) -> Result<&mut Self, Error> {
        if !self.is_done {
            self.take_batch();
            let Decoder { wanted, progress, .. } = &self.decoder;
            let before = self.state.rows.is_held.then(|| self.state.clone());
            self.state.advance(wanted, Input::Ended, *progress)?;
            if let Some(mut plain) = before {
                (self.state.rows.is_held, plain.rows.is_held) = (false, false);
                self.state.rows.restore(Attempt::Search(layout::TRIES), *progress)?;
                // The last resorts need the outer code, and counting must not cost a file.
                if wanted.needs(&self.state.rows).lacking.is_some() {
                    plain.advance(wanted, Input::Ended, *progress)?;
                    let whole = |state: &State| {
                        Outcome::new(state, wanted).list().iter().filter(|it| it.is_whole).count()
                    };
                    if whole(&plain) > whole(&self.state) {
                        self.state = plain;
                    }
                }
            }
        }
        (self.is_done, self.state.backlog) = (true, Default::default());
        Ok(self)
    }

    /// Whether it takes no more reads, since it has what was asked for or has ended. With
    /// [`Decoder::with_all`] any read may bring another file, so only the end will do.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// The reads that it has worked on.
    pub fn reads(&self) -> u64 {
        self.trial.as_ref().unwrap_or(&self.state).counts.taken
    }

    fn outcome(&self) -> Outcome<'_> {
        Outcome::new(self.trial.as_ref().unwrap_or(&self.state), &self.decoder.wanted)
    }

    /// What became of the reads. Without [`Decoder::with_qc`] the counts are lower bounds, and the errors
    /// at each base are missing.
    pub fn qc(&self) -> Qc {
        self.outcome().qc()
    }

    /// Every file of which a real part was read, the one with the most reads first.
    pub fn list(&self) -> Vec<PoolSummary> {
        self.outcome().list()
    }

    /// The one file that was asked for. It has matched its 128-bit hash.
    ///
    /// # Errors
    ///
    /// [`Error::Lost`] if too little of it can be read, and the other variants if the reads hold no
    /// such file or several.
    pub fn file(&self) -> Result<(Vec<u8>, Report), Error> {
        self.outcome().one(self.decoder.primers.is_some())
    }

    /// Hands `on_file` each wanted file that has become whole since the last call.
    ///
    /// # Errors
    ///
    /// The first of `on_file`.
    pub fn take_files<E>(
        &mut self,
        mut on_file: impl FnMut(Vec<u8>, Report) -> Result<(), E>,
    ) -> Result<(), E> {
        let outcome =
            Outcome::new(self.trial.as_ref().unwrap_or(&self.state), &self.decoder.wanted);
        for file in outcome.whole() {
            if let Some(identity) =
                file.identity().filter(|identity| !self.given.contains(identity))
                && let Some(content) = file.content()
            {
                self.given.insert(identity);
                on_file(content, outcome.report(file))?;
            }
        }
        Ok(())
    }

    /// Why each wanted file that [`take_files`](Self::take_files) has not handed out is missing.
    ///
    /// # Errors
    ///
    /// If the reads hold no wanted file at all.
    pub fn losses(&self) -> Result<Vec<Error>, Error> {
        let is_given = |file: &File<'_>| {
            file.identity().is_some_and(|identity| self.given.contains(&identity))
        };
        self.outcome().losses(is_given, self.decoder.primers.is_some())
    }

    pub(super) fn ended(mut self) -> Self {
        self.is_done = true;
        self
    }
}

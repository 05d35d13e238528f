//! Aligning what was sent with what came.
//!
//! Agreeing units are skipped, and each mismatch is crossed by a [`Bridge`] of a few edits. Where
//! that fails, an [anchor](super::anchor) is found further on, and bridges lead back from it as far
//! as they can. What is left between is one long event.

use codes_core::progress::{Cancelled, Progress};

use super::anchor;
use super::bridge::{Bridge, Kind};
use super::word::Word;

/// The most edits in a bridge, and in a stretch between anchors that is still aligned exactly.
const MAX_BRIDGE: usize = 32;
const MAX_EXACT: usize = 256;
/// A stretch between anchors is searched again, more finely, this many times over.
const MAX_DEPTH: usize = 3;
/// The bridges between two reports of progress: at most some milliseconds of work.
const BRIDGES_A_REPORT: usize = 256;

/// Edits that lie close together.
#[derive(Clone, Copy)]
pub(super) struct Event {
    /// The sent units that it covers.
    pub(super) start: usize,
    pub(super) len: usize,
    pub(super) deletions: usize,
    pub(super) insertions: usize,
    pub(super) substitutions: usize,
}

impl Event {
    /// `sent` units from `start` on came as `received` others.
    fn replacement(start: usize, sent: usize, received: usize) -> Self {
        let substitutions = sent.min(received);
        Self {
            start,
            len: sent,
            deletions: sent - substitutions,
            insertions: received - substitutions,
            substitutions,
        }
    }

    fn single(kind: Kind, start: usize) -> Self {
        Self::replacement(
            start,
            usize::from(kind != Kind::Insertion),
            usize::from(kind != Kind::Deletion),
        )
    }

    pub(super) fn edits(&self) -> usize {
        self.deletions + self.insertions + self.substitutions
    }

    /// The units that it covers, of what was sent or of what came.
    pub(super) fn width(&self) -> usize {
        self.len.max(self.len + self.insertions - self.deletions)
    }

    fn absorb(&mut self, other: &Self) {
        let end = (self.start + self.len).max(other.start + other.len);
        self.start = self.start.min(other.start);
        self.len = end - self.start;
        self.deletions += other.deletions;
        self.insertions += other.insertions;
        self.substitutions += other.substitutions;
    }
}

/// The events in order, or None if less than a quarter of the shorter word is found in the other.
/// Agreements must be `caution` times as long as random data needs.
pub(super) fn align<const BITS: usize>(
    sent: &[u8],
    received: &[u8],
    caution: usize,
    progress: Progress,
) -> Result<Option<Vec<Event>>, Cancelled> {
    let (sent, received) = (Word::<BITS>::new(sent), Word::<BITS>::new(received));
    let (bridge, events) = (Bridge::default(), Vec::new());
    let mut aligner = Aligner::<BITS> { bridge, events, caution, progress, sent_len: sent.len };
    if !anchor::may_be_related(sent, received, aligner.anchor_len(), &|| aligner.report(0))? {
        return Ok(None);
    }
    aligner.align(sent, received, 0)?;
    let mut events = aligner.events;
    let spoiled: usize = events.iter().map(|event| event.deletions + event.substitutions).sum();
    if 4 * (sent.len - spoiled) < sent.len.min(received.len) {
        return Ok(None);
    }
    // Within a burst, a byte or a few bits agree by chance.
    let near = if BITS == 8 { 1 } else { 7 };
    events.sort_by_key(|event| event.start);
    events.dedup_by(|next, event| {
        let is_near = next.start <= event.start + event.len + near;
        if is_near {
            event.absorb(next);
        }
        is_near
    });
    Ok(Some(events))
}

struct Aligner<'a, const BITS: usize> {
    bridge: Bridge,
    events: Vec<Event>,
    caution: usize,
    progress: Progress<'a>,
    sent_len: usize,
}

impl<const BITS: usize> Aligner<'_, BITS> {
    fn report(&self, passed: usize) -> Result<(), Cancelled> {
        self.progress.report("aligning", passed, self.sent_len)
    }

    fn anchor_len(&self) -> usize {
        self.caution * 128 / BITS
    }

    /// The agreement that ends a bridge. The more edits, the more diagonals can agree by chance.
    fn enough(&self) -> impl Fn(usize) -> usize + use<BITS> {
        let caution = self.caution;
        move |edits| caution * (40 / BITS + edits / 2)
    }

    fn align(
        &mut self,
        mut sent: Word<BITS>,
        mut received: Word<BITS>,
        depth: usize,
    ) -> Result<(), Cancelled> {
        loop {
            let (i, j) = self.walk(sent, received, false)?;
            (sent, received) = (sent.skip(i), received.skip(j));
            let anchor =
                anchor::nearest(sent, received, self.anchor_len(), &|| self.report(sent.start))?;
            let anchor = anchor.filter(|&found| found != (0, 0));
            let (end_i, end_j) = anchor.unwrap_or((sent.len, received.len));
            let (i, j) = self.walk(sent.slice(0..end_i), received.slice(0..end_j), true)?;
            let between = (sent.slice(0..end_i - i), received.slice(0..end_j - j));
            if anchor.is_some() && depth < MAX_DEPTH {
                self.align(between.0, between.1, depth + 1)?;
            } else {
                self.add_long_event(between.0, between.1);
            }
            if anchor.is_none() {
                return Ok(());
            }
            (sent, received) = (sent.skip(end_i), received.skip(end_j));
        }
    }

    /// Aligns from the words' starts, or `backwards` from their ends, as far as bridges lead.
    /// Returns the units passed of each.
    fn walk(
        &mut self,
        sent: Word<BITS>,
        received: Word<BITS>,
        backwards: bool,
    ) -> Result<(usize, usize), Cancelled> {
        let agree = |i: usize, j: usize, most: usize| match backwards {
            false => sent.agree_after(i, &received, j, most),
            true => sent.agree_before(sent.len - i, &received, received.len - j, most),
        };
        let (mut i, mut j) = (0, 0);
        for bridges in 1usize.. {
            if bridges.is_multiple_of(BRIDGES_A_REPORT) {
                self.report(sent.start + if backwards { 0 } else { i })?;
            }
            let run = agree(i, j, usize::MAX);
            (i, j) = (i + run, j + run);
            let left = (sent.len - i, received.len - j);
            if left.0 == 0 || left.1 == 0 {
                break;
            }
            let found = self.bridge.search(left, MAX_BRIDGE, self.enough(), |di, dj, most| {
                agree(i + di, j + dj, most)
            });
            let Some((di, dj)) = found else { break };
            self.events.extend(self.bridge.steps.iter().rev().map(|step| {
                let passed = i + step.sent;
                let covered = usize::from(step.kind != Kind::Insertion);
                Event::single(
                    step.kind,
                    sent.start + if backwards { sent.len - passed - covered } else { passed },
                )
            }));
            (i, j) = (i + di, j + dj);
        }
        Ok((i, j))
    }

    fn add_long_event(&mut self, sent: Word<BITS>, received: Word<BITS>) {
        let lens = (sent.len, received.len);
        let mut event = Event::replacement(sent.start, sent.len, received.len);
        let agree = |i, j, most| sent.agree_after(i, &received, j, most);
        if sent.len.min(received.len) > 0
            && event.edits() <= MAX_EXACT
            && self.bridge.search(lens, MAX_EXACT, |_| usize::MAX, agree).is_some()
        {
            event = Event { len: sent.len, ..Event::replacement(sent.start, 0, 0) };
            self.bridge
                .steps
                .iter()
                .for_each(|step| event.absorb(&Event::single(step.kind, sent.start + step.sent)));
        }
        if event.edits() > 0 {
            self.events.push(event);
        }
    }
}

//! The receiver: it stores what comes, decides when to search, and keeps the packets in order.

use core::fmt;
use core::ops::ControlFlow;

use crate::format::MAX_BODY_LEN;
use crate::packet::Repairs;
use crate::search::{After, Frame, Search, Trace};
use crate::slices::{at, part, set, split};
use crate::stored::{MARK, Stored};
use crate::work::{Stop, Work};
use crate::{Counts, Error, Format, Packet, body};

/// Enough for every format and payload.
const MAX_MEMORY: usize = 4 * (MAX_BODY_LEN + Format::MAX_EDITS + 1) + 1 + 2 * MAX_BODY_LEN;

/// The stored bytes that the longest frame can become: its length byte, its body and insertions.
const fn span(format: Format, max_payload: usize) -> usize {
    1 + format.body_len(max_payload) + format.edits()
}

/// The memory holds two spans of bytes, their tags and one more, a payload, and a body.
const fn memory_len(format: Format, max_payload: usize) -> usize {
    4 * span(format, max_payload) + 1 + max_payload + format.body_len(max_payload)
}

impl Format {
    /// The bytes of memory that a [`Receiver`] needs for payloads of up to
    /// `max_payload` bytes: about six for each byte of the longest frame.
    pub const fn receiver_memory(self, max_payload: usize) -> usize {
        let most = self.max_payload();
        memory_len(self, if max_payload < most { max_payload } else { most })
    }
}

/// Turns bytes into packets as they arrive. It may start in mid-frame, and skips noise.
///
/// `M` is its memory: an array, a mutable slice or a `Vec`. Only a zero, or a frame's length of
/// bytes without one, starts a search. A search can be long, so feed the receiver from your main
/// loop, not from an interrupt handler.
#[derive(Clone)]
pub struct Receiver<M = [u8; MAX_MEMORY]> {
    memory: M,
    state: State,
}

impl Receiver {
    /// A receiver for payloads of every length, with 1.5 KB of memory inside it.
    pub fn new(format: Format) -> Self {
        Self { memory: [0; MAX_MEMORY], state: State::new(format, format.max_payload()) }
    }
}

impl<M: AsMut<[u8]>> Receiver<M> {
    /// A receiver for payloads of up to `max_payload` bytes. Longer frames are noise to it, and the
    /// lower the limit, the less time noise costs.
    ///
    /// # Errors
    ///
    /// [`Error::PayloadTooLong`] if the format takes no such payload, and
    /// [`Error::BufferTooSmall`] if `memory` is shorter than [`Format::receiver_memory`].
    pub fn with_memory(format: Format, max_payload: usize, mut memory: M) -> Result<Self, Error> {
        format.check_payload(max_payload)?;
        let (len, needed) = (memory.as_mut().len(), memory_len(format, max_payload));
        if len < needed {
            return Err(Error::BufferTooSmall { len, needed });
        }
        // The first tag.
        set(memory.as_mut(), 2 * span(format, max_payload), 0);
        Ok(Self { memory, state: State::new(format, max_payload) })
    }

    /// Gives up a search after `steps` steps, and its frame is lost. One call of
    /// [`receive`](Self::receive) with one byte makes at most one search. Cheap repairs come first.
    ///
    /// A step is one window looked at, or one position walked or summed. The default is
    /// `u32::MAX`, which no search reaches.
    #[must_use]
    pub fn with_budget(mut self, steps: u32) -> Self {
        self.state.budget = steps;
        self
    }

    /// Takes bytes off the front of `input` until a packet is complete. One byte can complete
    /// several, so call again until it returns `None`; `input` is then empty.
    pub fn receive(&mut self, input: &mut &[u8]) -> Option<Packet<'_>> {
        self.advance(input).then(|| self.packet())
    }

    /// Says that the line has gone quiet, which brings out a frame that has lost its end. Call
    /// again until it returns `None`. A frame that was only pausing is not harmed, and the bytes
    /// that it may yet get count as no repair.
    pub fn idle(&mut self) -> Option<Packet<'_>> {
        self.advance_idle().then(|| self.packet())
    }

    /// The same at the end of the input, where what a frame lacks is lost for certain.
    pub fn finish(&mut self) -> Option<Packet<'_>> {
        self.advance_to_end().then(|| self.packet())
    }

    pub(crate) fn advance(&mut self, input: &mut &[u8]) -> bool {
        self.state.advance(self.memory.as_mut(), input)
    }

    pub(crate) fn advance_idle(&mut self) -> bool {
        let is_marked = at(self.memory.as_mut(), self.state.capacity + self.state.len) & MARK != 0;
        self.advance_to(if is_marked { After::Silence } else { After::Pause })
    }

    pub(crate) fn advance_to_end(&mut self) -> bool {
        self.advance_to(After::Silence)
    }

    fn advance_to(&mut self, after: After) -> bool {
        self.state.close(after);
        self.advance(&mut &[][..])
    }

    /// The packet that the last successful advance has left.
    pub(crate) fn packet(&mut self) -> Packet<'_> {
        let State { capacity, payload_len, repairs, .. } = self.state;
        let start = 2 * capacity + 1;
        Packet { payload: part(self.memory.as_mut(), start, start + payload_len), repairs }
    }
}

impl<M> Receiver<M> {
    /// The totals so far.
    pub fn counts(&self) -> Counts {
        self.counts_before(self.state.len)
    }

    /// The totals without the bytes that may yet become a packet, for reporting losses on a live
    /// link. A gap shows here once a packet or a frame's length of bytes follows it, or the line is
    /// [idle](Self::idle) after a zero, or the input has [finished](Self::finish).
    pub fn settled_counts(&self) -> Counts {
        let State { after, len, searched, .. } = self.state;
        self.counts_before(if after == After::Silence && searched == len { len } else { 0 })
    }

    fn counts_before(&self, position: usize) -> Counts {
        let mut counts = self.state.counts;
        counts.add_unusable(self.state.unclaimed_before(position), self.state.format.edits());
        counts
    }
}

impl<M> fmt::Debug for Receiver<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Receiver")
            .field("format", &self.state.format)
            .field("max_payload", &self.state.max_payload)
            .field("counts", &self.counts())
            .finish_non_exhaustive()
    }
}

/// All but the memory, so that the code exists once for every type of memory.
#[derive(Clone, Default)]
struct State {
    format: Format,
    max_payload: usize,
    budget: u32,
    /// The most bytes that are stored. Their tags follow them in the memory.
    capacity: usize,
    /// The stored bytes.
    len: usize,
    /// Every window that ends here or earlier has been tried.
    searched: usize,
    search_is_due: bool,
    /// What followed the stored bytes when a search was last asked for.
    after: After,
    /// Delivered frames account for the stored bytes before this position.
    claimed: usize,
    /// The bytes since the last delivered frame that are no longer stored.
    dropped: u64,
    previous: Trace,
    payload_len: usize,
    repairs: Repairs,
    counts: Counts,
}

impl State {
    fn new(format: Format, max_payload: usize) -> Self {
        let capacity = 2 * span(format, max_payload);
        Self { format, max_payload, budget: u32::MAX, capacity, ..Self::default() }
    }

    fn close(&mut self, after: After) {
        (self.search_is_due, self.after) = (self.len > self.searched, after);
    }

    /// Whether a packet is ready. If not, all of `input` was taken.
    fn advance(&mut self, memory: &mut [u8], input: &mut &[u8]) -> bool {
        loop {
            if self.search_is_due && self.search(memory) {
                return true;
            }
            let Some((&byte, rest)) = input.split_first() else { return false };
            let tag_at = self.capacity + self.len;
            let tag = at(memory, tag_at);
            if byte == 0 {
                set(memory, tag_at, tag | MARK);
                self.close(After::Zero);
            } else if self.len < self.capacity {
                set(memory, self.len, byte);
                set(memory, tag_at + 1, (tag ^ byte) & !MARK);
                self.len += 1;
            } else {
                // The byte waits until a search has made room.
                (self.search_is_due, self.after) = (true, After::Byte);
                continue;
            }
            *input = rest;
        }
    }

    /// Delivers the first frame whose end is new, or else keeps only what a later one can need.
    #[inline(never)]
    fn search(&mut self, memory: &mut [u8]) -> bool {
        let found = self.deliver_first_frame(memory);
        // A window may have taken bytes of the next frame for its own, one for each edit.
        let kept = if found { self.format.edits() } else { self.capacity / 2 };
        self.search_is_due = self.len > self.searched;
        self.drop_front(memory, self.searched.saturating_sub(kept));
        found
    }

    /// Leaves the frame's payload in `memory`, and moves `searched` to its end or past all bytes.
    fn deliver_first_frame(&mut self, memory: &mut [u8]) -> bool {
        let (bytes, rest) = split(memory, self.capacity);
        let (tags, rest) = split(rest, self.capacity + 1);
        let (payload, rest) = split(rest, self.max_payload);
        let body = split(rest, self.format.body_len(self.max_payload)).0;
        let mut search = Search {
            work: Work { format: self.format, body, steps_left: self.budget },
            stored: Stored { bytes, tags },
            first_end: self.searched + 1,
            last_end: self.len,
            after: self.after,
            previous: self.previous,
            frame: Frame::default(),
        };
        let mut found = false;
        while let ControlFlow::Break(stop) = search.run() {
            if stop == Stop::OutOfSteps {
                self.counts.abandoned_searches += 1;
                break;
            }
            found = true;
            let Frame { start, end, body_len, has_header, .. } = search.frame;
            self.payload_len = body_len - self.format.body_len(0);
            body::open(part(search.work.body, 0, body_len), split(payload, self.payload_len).0);
            // Where the delimiters between two frames are lost, the later one may have been the
            // cheaper to find. The earlier one goes first, and the next search finds this again.
            search.last_end = (start + self.format.edits()).min(end - 1);
            search.after = After::Byte;
            if has_header || search.last_end < search.first_end {
                break;
            }
        }
        self.searched = self.len;
        if found {
            self.deliver(&search.frame);
        }
        found
    }

    fn deliver(&mut self, frame: &Frame) {
        let (unclaimed, repairs) =
            (self.unclaimed_before(frame.claim_start), frame.repairs.total());
        self.counts.add_unusable(unclaimed, self.format.edits());
        self.counts.packets += 1;
        self.counts.repaired_packets += u64::from(repairs > 0);
        self.counts.repairs += repairs as u64;
        (self.claimed, self.dropped, self.searched) = (frame.claim_end, 0, frame.end);
        (self.previous, self.repairs) = (frame.trace, frame.repairs);
    }

    /// The bytes between the last delivered frame and `position`.
    fn unclaimed_before(&self, position: usize) -> u64 {
        self.dropped + position.saturating_sub(self.claimed) as u64
    }

    fn drop_front(&mut self, memory: &mut [u8], count: usize) {
        if count == 0 {
            return;
        }
        self.dropped = self.unclaimed_before(count);
        self.claimed = self.claimed.saturating_sub(count);
        self.previous.reach = self.previous.reach.saturating_sub(count);
        self.searched -= count;
        self.len -= count;
        for position in 0..self.len + 1 {
            for to in [position, self.capacity + position] {
                set(memory, to, at(memory, to + count));
            }
        }
    }
}

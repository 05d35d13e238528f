//! Which segments belong to one stream.
//!
//! A stream is named after its first segment, so two that begin alike have one name. Each segment
//! also names the one before it, and that tells the two apart.

use std::collections::BTreeMap;

use rangemap::RangeSet;
use stream_format::wire::Descriptor;

/// Beyond this many segments, only those at the edges of a hole are remembered.
const MAX_KNOWN: usize = 1 << 15;

/// How well a descriptor fits a stream, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Foreign,
    /// It has the stream's name, and nothing speaks against it.
    Possible,
    /// It is a known segment, or the neighbour of one.
    Linked,
}

/// What identifies a segment, beside its offset.
#[derive(Clone, Copy, PartialEq)]
struct Known {
    end: u64,
    previous: u32,
    link: u32,
    last: bool,
}

impl Known {
    fn new(descriptor: &Descriptor) -> Self {
        let Descriptor { previous, last, .. } = *descriptor;
        Self { end: descriptor.end(), previous, link: descriptor.link(), last }
    }

    /// How a `later` segment at `offset` fits this one.
    fn fit(&self, offset: u64, later: &Self) -> Option<Fit> {
        match offset.checked_sub(self.end).filter(|_| !self.last)? {
            0 => (later.previous == self.link).then_some(Fit::Linked),
            _ => Some(Fit::Possible),
        }
    }
}

/// Segments of one stream, of which no two contradict each other.
pub(crate) struct Chain {
    name: u32,
    known: BTreeMap<u64, Known>,
    thin_at: usize,
}

impl Chain {
    /// An empty chain for the stream that `descriptor` names.
    pub(crate) fn new(descriptor: &Descriptor) -> Self {
        Self { name: descriptor.stream(), known: BTreeMap::new(), thin_at: MAX_KNOWN }
    }

    /// Where the data of the last known segment ends.
    pub(crate) fn end(&self) -> u64 {
        self.known.last_key_value().map_or(0, |(_, known)| known.end)
    }

    pub(crate) fn has_last(&self) -> bool {
        self.known.last_key_value().is_some_and(|(_, known)| known.last)
    }

    pub(crate) fn fit(&self, descriptor: &Descriptor) -> Fit {
        if descriptor.stream() != self.name {
            return Fit::Foreign;
        }
        let (offset, new) = (descriptor.offset, Known::new(descriptor));
        let before = self.known.range(..offset).next_back();
        let before = before.map_or(Some(Fit::Possible), |(_, known)| known.fit(offset, &new));
        let after = match self.known.range(offset..).next() {
            None => Some(Fit::Possible),
            Some((&start, known)) if start == offset => (*known == new).then_some(Fit::Linked),
            Some((&start, known)) => new.fit(start, known),
        };
        before.zip(after).map_or(Fit::Foreign, |(before, after)| before.max(after))
    }

    pub(crate) fn has(&self, descriptor: &Descriptor) -> bool {
        descriptor.stream() == self.name
            && self.known.get(&descriptor.offset) == Some(&Known::new(descriptor))
    }

    /// Whether it has every segment that `other` has.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        other.known.iter().all(|(offset, known)| self.known.get(offset) == Some(known))
    }

    /// Makes `descriptor` part of the stream. False if it does not fit.
    pub(crate) fn admit(&mut self, descriptor: &Descriptor) -> bool {
        let fits = self.fit(descriptor) != Fit::Foreign;
        if fits {
            self.known.insert(descriptor.offset, Known::new(descriptor));
        }
        fits
    }

    /// Bounds the memory of an endless stream, by forgetting segments deep within `settled`.
    pub(crate) fn thin(&mut self, settled: &RangeSet<u64>) {
        if self.known.len() >= self.thin_at {
            self.known.retain(|&start, known| {
                start == 0
                    || known.last
                    || settled.get(&(start - 1)).is_none_or(|it| it.end <= known.end)
            });
            self.thin_at = MAX_KNOWN + self.known.len();
        }
    }
}

//! Short windows in long words: segments that are encoded alone, and the joints between them.

use codes_core::{Error, ParameterError, Symbols, WordError, check};

use super::PeriodConstraint;
use super::constraint::has_period;
use super::record::ShortPeriods;
use crate::replace::{MAX_SPAN, Replacer, Scanner, Stored};
use crate::shape::{Lengths, MAX_LEN, check_alphabet};

pub(super) const MAX_P: usize = 256;

/// How a message is cut up so that a short window suffices (Section IV of Kobovich et al.).
///
/// With the window ℓ, a segment holds up to q^(ℓ−p−1) + ℓ − 2 message symbols. All but the last of
/// the k segments are full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Segmentation {
    /// Construction 2: one segment, and one redundant symbol.
    Whole,
    /// Construction 3: segments encoded for half the window, and k redundant symbols. It needs
    /// ℓ ≥ 2p + 2.
    HalfWindow,
    /// Construction 4: between segments, 10…0 with a guard symbol on either side. It costs
    /// (p + 3)(k − 1) + 1 symbols, and needs ℓ ≥ 3p − 4 and ℓ > p.
    Separated,
    /// Construction 5: between segments, the two guard symbols alone. It costs 3k − 2 symbols, and
    /// needs ℓ ≥ 4p − 7 and ℓ > p.
    Guarded,
}

impl Segmentation {
    /// In the order that breaks ties.
    const ALL: [Self; 4] = [Self::Whole, Self::HalfWindow, Self::Guarded, Self::Separated];

    fn segment_window(self, window: usize) -> usize {
        if self == Self::HalfWindow { window / 2 } else { window }
    }

    fn joint_len(self, p: usize) -> usize {
        match self {
            Self::Whole | Self::HalfWindow => 0,
            Self::Separated => p + 2,
            Self::Guarded => 2,
        }
    }
}

/// What is asked of a code before its window is chosen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Task {
    m: usize,
    p: usize,
    q: u64,
}

impl Task {
    pub(super) fn new(n: usize, p: usize, q: u64) -> Result<Self, Error> {
        check::size("n", n, 2..=MAX_LEN)?;
        check::size("p", p, 2..=MAX_P)?;
        check_alphabet(q)?;
        Ok(Self { m: n - 1, p, q })
    }

    /// The longest message whose window positions fit a record, but no more than `m`.
    fn capacity(self, window: usize) -> usize {
        let positions = (self.q as usize).saturating_pow((window - self.p - 1) as u32);
        positions.saturating_add(window - 2).min(self.m)
    }

    fn least_window(self, segmentation: Segmentation) -> usize {
        let p = self.p;
        match segmentation {
            Segmentation::Whole => (p + 1..MAX_SPAN)
                .find(|&window| self.capacity(window) == self.m)
                .unwrap_or(MAX_SPAN),
            Segmentation::HalfWindow => 2 * p + 2,
            Segmentation::Separated => (3 * p - 4).max(p + 1),
            Segmentation::Guarded => (4 * p - 7).max(p + 1),
        }
    }

    fn codeword_len(self, window: usize, segmentation: Segmentation) -> u64 {
        let segments = self.m.div_ceil(self.capacity(segmentation.segment_window(window))) as u64;
        self.m as u64 + segments + (segments - 1) * segmentation.joint_len(self.p) as u64
    }

    fn check_window(self, window: usize, least: usize) -> Result<(), ParameterError> {
        let Self { m, p, q } = self;
        check::size("window", window, least..=MAX_SPAN)
            .map_err(|error| error.given(format_args!("m = {m}, p = {p} and q = {q}")))
    }

    pub(super) fn whole(self) -> Result<Segments, Error> {
        self.segmented(self.least_window(Segmentation::Whole), Segmentation::Whole)
    }

    pub(super) fn cheapest(self, window: usize) -> Result<Segments, Error> {
        let least = Segmentation::ALL.map(|kind| self.least_window(kind));
        self.check_window(window, least.into_iter().fold(MAX_SPAN, usize::min))?;
        let usable =
            Segmentation::ALL.into_iter().filter(|&kind| self.least_window(kind) <= window);
        let best = usable.min_by_key(|&kind| self.codeword_len(window, kind));
        self.segmented(window, best.unwrap_or(Segmentation::Whole))
    }

    pub(super) fn segmented(
        self,
        window: usize,
        segmentation: Segmentation,
    ) -> Result<Segments, Error> {
        let Self { m, p, q } = self;
        self.check_window(window, self.least_window(segmentation))?;
        let len = self.codeword_len(window, segmentation);
        check::range("n", len, 0..=MAX_LEN as u64).map_err(|error| {
            error.with_hint(format_args!("use a window above {window} or fewer than {m} symbols"))
        })?;
        let segment_window = segmentation.segment_window(window);
        Ok(Segments {
            task: self,
            constraint: PeriodConstraint::below(p, window)?,
            segmentation,
            rule: ShortPeriods { constraint: PeriodConstraint::below(p, segment_window)?, p, q },
            capacity: self.capacity(segment_window),
            len: len as usize,
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Segments {
    pub(super) task: Task,
    pub(super) constraint: PeriodConstraint,
    pub(super) segmentation: Segmentation,
    rule: ShortPeriods,
    /// The message symbols of a full segment.
    capacity: usize,
    len: usize,
}

/// Where one segment lies.
struct Place {
    in_message: usize,
    in_word: usize,
    message_len: usize,
}

impl Segments {
    pub(super) fn lengths(&self) -> Lengths {
        Lengths { message: self.task.m, codeword: self.len }
    }

    pub(super) fn alphabet(&self) -> u64 {
        self.task.q
    }

    fn joint_len(&self) -> usize {
        self.segmentation.joint_len(self.task.p)
    }

    fn places(&self) -> impl Iterator<Item = Place> {
        (0..self.task.m).step_by(self.capacity).enumerate().map(|(index, in_message)| Place {
            in_message,
            in_word: in_message + index * (1 + self.joint_len()),
            message_len: self.capacity.min(self.task.m - in_message),
        })
    }

    /// The positions and symbols of the joint before the segment at `place` of `word`.
    fn joint<S: Symbols + ?Sized>(
        &self,
        word: &S,
        place: &Place,
    ) -> impl Iterator<Item = (usize, u64)> + use<S> {
        let len = if place.in_word == 0 { 0 } else { self.joint_len() };
        let start = place.in_word - len;
        let mut guards = [0; 2];
        if len > 0 {
            // Corollary 1: at most one symbol continues a short period of this many symbols. The
            // guard is the smallest other one.
            let context = (2 * self.task.p - 4).max(1);
            let before = word.part(start - context..start);
            let after_len = context.min(place.message_len + 1);
            let after = word.part(place.in_word..place.in_word + after_len);
            let period = |part: &S| {
                (1..self.task.p.min(part.symbol_count() + 1)).find(|&p| has_period(part, p))
            };
            guards = [
                period(before).map(|period| before.symbol(context - period)),
                period(after).map(|period| after.symbol(period - 1)),
            ]
            .map(|continuing| u64::from(continuing == Some(0)));
        }
        (0..len).map(move |offset| match offset {
            0 => (start, guards[0]),
            _ if offset == len - 1 => (start + offset, guards[1]),
            _ => (start + offset, u64::from(offset == 1)),
        })
    }

    pub(super) fn encode<S: Stored + ?Sized>(&self, message: &S, out: &mut S) {
        let mut scanner = Scanner::new();
        let mut replacer = Replacer::new(&self.rule, self.capacity + 1, &mut scanner);
        for place in self.places() {
            let part = message.part(place.in_message..place.in_message + place.message_len);
            replacer.encode(part, out, place.in_word);
            self.joint(out, &place).for_each(|(at, symbol)| out.set_symbol(at, symbol));
        }
    }

    pub(super) fn decode<S: Stored + ?Sized>(
        &self,
        word: &S,
        out: &mut S,
    ) -> Result<(), WordError> {
        let mut scanner = Scanner::new();
        let mut replacer = Replacer::new(&self.rule, self.capacity + 1, &mut scanner);
        for place in self.places() {
            let mut joint = self.joint(word, &place);
            if let Some((position, _)) = joint.find(|&(at, symbol)| word.symbol(at) != symbol) {
                let rule = "the symbols between two segments follow from those segments";
                return Err(WordError::Constraint { position, rule });
            }
            let part = word.part(place.in_word..place.in_word + place.message_len + 1);
            replacer.decode(part, place.in_word, out, place.in_message)?;
        }
        Ok(())
    }
}

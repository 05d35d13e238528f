//! The errors that delimiters must tell apart, and the check of a set against them.

use std::fmt;

use codes_core::{Error, ParameterError, check};

use super::Delimiter;

/// The shifts before a delimiter, and the flips inside it, that a set of delimiters must survive.
///
/// A *hypothesis* is a delimiter of the set with a net shift. It explains every window of bits
/// that matches the shifted delimiter within the allowed flips, where the bits that move in from
/// outside may be anything. A set is valid if no window has two explanations. So the reader learns
/// both the shift and which delimiter was written, which is more than the paper's constraints 1c
/// to 7c ask.
///
/// ```
/// use racetrack_sim::DelimiterModel;
///
/// let model = DelimiterModel::shifts_or_flips(2, 1)?;
/// assert_eq!(model.find_clash(&["1001010".parse()?, "0111101".parse()?])?, None);
/// assert_eq!(model.shortest(2)?.bit_len(), 7);
/// # Ok::<(), racetrack_sim::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DelimiterModel {
    shifts: isize,
    flips_in_place: u32,
    flips_when_shifted: u32,
}

/// A delimiter as it appears after a net shift.
#[derive(Clone, Copy)]
pub(super) struct View {
    shift: isize,
    /// The places of the window that hold bits of the delimiter.
    pub(super) known: u32,
    pub(super) flips: u32,
}

impl View {
    #[inline]
    fn of(&self, bits: u32) -> u32 {
        (u64::from(bits) << 16 >> (16 + self.shift)) as u32
    }

    /// Where `a` in this view differs from `b` in `other`.
    #[inline]
    fn differences(&self, a: u32, other: &Self, b: u32) -> u32 {
        (self.of(a) ^ other.of(b)) & self.known & other.known
    }

    #[inline]
    pub(super) fn meets(&self, a: u32, other: &Self, b: u32) -> bool {
        self.differences(a, other, b).count_ones() <= self.flips + other.flips
    }
}

/// The hypothesis that explains a window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sighting {
    /// Which delimiter of the set.
    pub(crate) index: u8,
    /// Skips less repeats.
    pub(crate) shift: i8,
    pub(crate) flipped: bool,
}

impl DelimiterModel {
    /// The largest net shift.
    pub const MAX_SHIFTS: usize = 8;
    /// The most flips.
    pub const MAX_FLIPS: usize = 4;
    /// The most delimiters in a set.
    pub const MAX_COUNT: usize = 256;

    pub(crate) const fn of(shifts: isize, flips_in_place: u32, flips_when_shifted: u32) -> Self {
        Self { shifts, flips_in_place, flips_when_shifted }
    }

    /// A net shift of up to `shifts` either way, or else up to `flips` flips.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] beyond 8 shifts or 4 flips.
    pub fn shifts_or_flips(shifts: usize, flips: usize) -> Result<Self, Error> {
        check::size("shifts", shifts, 0..=Self::MAX_SHIFTS)?;
        check::size("flips", flips, 0..=Self::MAX_FLIPS)?;
        Ok(Self::of(shifts as isize, flips as u32, 0))
    }

    /// A net shift of up to `shifts` either way, together with up to `flips` flips.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] beyond 8 shifts or 4 flips.
    pub fn shifts_and_flips(shifts: usize, flips: usize) -> Result<Self, Error> {
        Ok(Self { flips_when_shifted: flips as u32, ..Self::shifts_or_flips(shifts, flips)? })
    }

    /// One view for each net shift, the smallest first.
    pub(super) fn views(&self, len: usize) -> Vec<View> {
        let all = u32::MAX >> (32 - len);
        let shifts = (0..=2 * self.shifts).map(|i| if i % 2 == 0 { -i / 2 } else { i / 2 + 1 });
        let view = |shift| {
            let flips = if shift == 0 { self.flips_in_place } else { self.flips_when_shifted };
            let view = View { shift, known: all, flips };
            View { known: view.of(all) & all, ..view }
        };
        shifts.map(view).collect()
    }

    /// A window that two hypotheses explain, or `None` if `set` is valid.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `set` has from 1 to 256 delimiters, all of one length.
    pub fn find_clash(&self, set: &[Delimiter]) -> Result<Option<Clash>, Error> {
        check::size("count", set.len(), 1..=Self::MAX_COUNT)?;
        let len = set[0].len;
        if let Some(odd) = set.iter().find(|delimiter| delimiter.len != len) {
            let rule = format!("all delimiters of a set need one length, and the first has {len}");
            return Err(ParameterError::invalid("delimiter", odd, rule).into());
        }
        let views = self.views(len);
        let hypotheses: Vec<_> =
            set.iter().flat_map(|delimiter| views.iter().map(move |v| (*delimiter, v))).collect();
        Ok(hypotheses.iter().enumerate().find_map(|(index, &(b, second))| {
            let mut earlier = hypotheses[..index].iter();
            let &(a, first) = earlier.find(|(a, first)| first.meets(a.bits, second, b.bits))?;
            // The first hypothesis spends its flips, and the second pays for the rest.
            let differences = first.differences(a.bits, second, b.bits);
            let rest = (0..first.flips).fold(differences, |rest, _| rest & rest.wrapping_sub(1));
            let agreed = first.of(a.bits) & first.known ^ differences ^ rest;
            let bits = agreed | second.of(b.bits) & second.known & !first.known;
            let window = Delimiter { bits, len };
            Some(Clash { window, delimiters: [a, b], shifts: [first.shift, second.shift] })
        }))
    }

    /// What explains `window`, for a valid set.
    pub(crate) fn explain(&self, set: &[Delimiter], window: u32) -> Option<Sighting> {
        self.views(set[0].len).iter().find_map(|view| {
            set.iter().zip(0..).find_map(|(delimiter, index)| {
                let flips = ((view.of(delimiter.bits) ^ window) & view.known).count_ones();
                let sighting = Sighting { index, shift: view.shift as i8, flipped: flips > 0 };
                (flips <= view.flips).then_some(sighting)
            })
        })
    }
}

/// Says, for example, `2 shifts or 1 flip`.
impl fmt::Display for DelimiterModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} shift{}", self.shifts, if self.shifts == 1 { "" } else { "s" })?;
        let link = if self.flips_when_shifted > 0 { "and" } else { "or" };
        match self.flips_in_place {
            0 => Ok(()),
            1 => write!(f, " {link} 1 flip"),
            flips => write!(f, " {link} {flips} flips"),
        }
    }
}

/// Why a set of delimiters is not valid: one window with two explanations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clash {
    window: Delimiter,
    delimiters: [Delimiter; 2],
    shifts: [isize; 2],
}

impl Clash {
    /// The bits that the reader sees.
    pub fn window(&self) -> Delimiter {
        self.window
    }

    /// The delimiter that was written, in each explanation.
    pub fn delimiters(&self) -> [Delimiter; 2] {
        self.delimiters
    }

    /// The net shift, skips less repeats, in each explanation.
    pub fn shifts(&self) -> [isize; 2] {
        self.shifts
    }
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = [0, 1].map(|side| {
            let (delimiter, shift) = (self.delimiters[side], self.shifts[side]);
            let kind = if shift > 0 { "skip" } else { "repeat" };
            match shift.abs() {
                0 => format!("{delimiter} in place"),
                1 => format!("{delimiter} after 1 {kind}"),
                count => format!("{delimiter} after {count} {kind}s"),
            }
        });
        write!(f, "{first} and {second} can both be read as {}", self.window)
    }
}

//! What cannot fail, and why.
//!
//! A VT codeword is the only one that explains its bits after one deletion or insertion. What
//! happens inside a delimiter does not depend on the VT length, and the tests try every such case.

use super::cell::Cell;
use crate::options::{Decoder, SchemeKind};
use crate::scheme::Scheme;

/// Whether a stratum can end in a detected failure, and in a silent one.
pub(super) type Possible = [bool; 2];

/// The largest offset at which a word may begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Before {
    Aligned,
    OneBit,
    TwoBits,
    Unknown,
}

impl Before {
    pub(super) fn at(offset: isize) -> Self {
        [Self::Aligned, Self::OneBit, Self::TwoBits, Self::Unknown][offset.unsigned_abs().min(3)]
    }

    pub(super) fn most_offset(self) -> Option<usize> {
        (self != Self::Unknown).then_some(self as usize)
    }
}

/// What the errors `cell` can leave to the next word, if theirs began aligned. A whole delimiter
/// shows any net shift up to two, and one of FC1 or FC2 survives a flip.
pub(super) fn leftover(scheme: &Scheme, cell: &Cell) -> Before {
    let survives_flip = scheme.kind() != SchemeKind::GreenFlag;
    match cell.errors() {
        _ if cell.shown_shift().is_some() => Before::Aligned,
        1 if cell.delimiter_flips == 1 && survives_flip => Before::Aligned,
        1 => Before::OneBit,
        2 if scheme.kind() == SchemeKind::Fc2 => Before::TwoBits,
        _ => Before::Unknown,
    }
}

/// What is sure of a track after its own decoder. Each level implies the later ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trust {
    /// The data is right, and no doubt is raised.
    Harmless,
    /// Wrong data comes with a double shift or an unrepaired checksum.
    Flagged,
    /// Wrong data comes with one of those, or with a repaired shift.
    Marked,
    Unknown,
}

pub(super) fn trust(scheme: &Scheme, before: Before, own: &Cell) -> Trust {
    // Each bit of offset acts as a shift at the start of the codeword.
    let Some(shifts) = before.most_offset().map(|offset| offset + own.all_shifts()) else {
        return Trust::Unknown;
    };
    match (scheme.kind(), shifts, own.all_flips()) {
        (SchemeKind::GreenFlag, _, _) if own.delimiter_errors() > 0 => Trust::Unknown,
        // The VT code repairs a shift, or it lies in the delimiter and spares the codeword. After a
        // flip, FC1's checksum leaves two places, and the parity picks one.
        (_, 0 | 1, 0) | (SchemeKind::Fc1, 0, 1) => Trust::Harmless,
        // A flip changes the checksum. Two like shifts in the codeword show in the delimiter. A skip
        // and a repeat cannot make another codeword.
        (SchemeKind::Fc2, 0, 1) | (SchemeKind::Fc2, 2, 0) => Trust::Flagged,
        // The delimiter shows the shift despite the flip, or the checksum is wrong.
        (SchemeKind::Fc2, 1, 1) => Trust::Marked,
        _ => Trust::Unknown,
    }
}

/// Whether the track is as good as one without errors. The erasure decoder may erase a harmless
/// track, so there it counts.
pub(super) fn is_background(scheme: &Scheme, before: Before, own: &Cell) -> bool {
    match scheme.decoder() {
        Decoder::Erasure => before == Before::Aligned && own.errors() == 0,
        _ => trust(scheme, before, own) == Trust::Harmless,
    }
}

/// The failures that are possible when these are all the tracks outside the background.
pub(super) fn possible(scheme: &Scheme, tracks: &[(Before, Cell)]) -> Possible {
    let levels = tracks.iter().map(|(before, own)| trust(scheme, *before, own));
    let harmful = levels.clone().filter(|&level| level != Trust::Harmless).count();
    let worst = levels.max().unwrap_or(Trust::Harmless);
    match (scheme.kind(), scheme.decoder(), tracks) {
        // The first step, which erases the suspects, erases every wrong track.
        (_, Decoder::Erasure, _) if harmful <= 3 && worst <= Trust::Flagged => [false, false],
        // The last step corrects one track, unless an earlier one has answered. A wrong solution
        // needs four tracks that are wrong or erased, the second step erases every marked track,
        // and the last detects two errors.
        (_, Decoder::Erasure, _) => {
            [harmful > 1, harmful > 2 || worst == Trust::Unknown && tracks.len() > 3]
        }
        // The column code has distance 4, so it corrects one track and detects two.
        (SchemeKind::Fc2, _, _) => [harmful > 1, harmful > 2],
        // A skip and a repeat leave the same word, or no codeword.
        (_, Decoder::Strict, [(Before::Aligned, own)]) => {
            [true, (own.skips, own.repeats, own.errors()) != (1, 1, 2)]
        }
        _ => [true, true],
    }
}

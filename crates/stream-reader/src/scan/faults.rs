//! Faults that hit every byte of a kind in the same way, and so can be undone.

use std::fmt;

/// Something that a link did to a whole stream, and that the reader undid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum LineFault {
    /// Every bit was inverted.
    Inverted,
    /// LF became CR LF.
    CrLf,
    /// Every byte of this value came twice.
    Doubled(u8),
}

impl fmt::Display for LineFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inverted => f.write_str("the link inverts every bit"),
            Self::CrLf => f.write_str("the link turns LF into CR LF"),
            Self::Doubled(value) => write!(f, "the link doubles the byte 0x{value:02X}"),
        }
    }
}

impl LineFault {
    /// The faults that add bytes and that `sample` shows, the likeliest first. A stream looks
    /// random, so a CR before most LFs, or a value that mostly comes in pairs, is no accident.
    pub(crate) fn suspects(sample: &[u8]) -> Vec<Self> {
        // How often each value comes alone, and as a run of exactly two.
        let mut runs = [[0usize; 2]; 256];
        for run in sample.chunk_by(|a, b| a == b).filter(|run| run.len() <= 2) {
            runs[usize::from(run[0])][run.len() - 1] += 1;
        }
        let doubled = (0..=255).zip(runs).filter(|(_, [alone, paired])| *paired > 2 * alone);
        let doubled = doubled.max_by_key(|(_, [_, paired])| *paired);
        let line_feeds = sample.iter().filter(|&&byte| byte == b'\n').count();
        let line_ends = sample.windows(2).filter(|pair| pair == b"\r\n").count();
        let crlf = (3 * line_ends > 2 * line_feeds).then_some(Self::CrLf);
        crlf.into_iter().chain(doubled.map(|(value, _)| Self::Doubled(value))).collect()
    }

    /// `bytes` as they were before this fault.
    pub(crate) fn undo(self, bytes: &[u8]) -> Vec<u8> {
        let pair = match self {
            Self::Inverted => return bytes.iter().map(|byte| !byte).collect(),
            Self::CrLf => *b"\r\n",
            Self::Doubled(value) => [value; 2],
        };
        let (mut undone, mut at) = (Vec::with_capacity(bytes.len()), 0);
        while at < bytes.len() {
            at += usize::from(bytes[at..].starts_with(&pair));
            undone.push(bytes[at]);
            at += 1;
        }
        undone
    }
}

/// How the bits of each input byte relate to those of the stream. Each is its own inverse.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mapping {
    pub(crate) inverted: bool,
    pub(crate) lsb_first: bool,
}

impl Mapping {
    pub(crate) const ALL: [Self; 4] = [
        Self { inverted: false, lsb_first: false },
        Self { inverted: true, lsb_first: false },
        Self { inverted: false, lsb_first: true },
        Self { inverted: true, lsb_first: true },
    ];

    #[inline]
    pub(crate) fn apply(self, byte: u8) -> u8 {
        let ordered = if self.lsb_first { byte.reverse_bits() } else { byte };
        if self.inverted { !ordered } else { ordered }
    }

    /// The same for each byte of `word`.
    #[inline]
    pub(crate) fn apply_to_word(self, word: u128) -> u128 {
        let ordered = if self.lsb_first { word.reverse_bits().swap_bytes() } else { word };
        if self.inverted { !ordered } else { ordered }
    }
}

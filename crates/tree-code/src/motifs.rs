//! Sequences that no word may contain.

use codes_core::{Error, ParameterError, check};

/// Two bits a base must fit a `u64`.
const MAX_LEN: usize = 32;
pub const MAX_COUNT: usize = 256;

/// Motifs and their reverse complements, each packed with its last base lowest, and its length.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Motifs(Vec<(u64, usize)>);

fn append(packed: u64, base: u8) -> u64 {
    packed << 2 | u64::from(base)
}

impl Motifs {
    pub fn new(motifs: &[impl AsRef<[u8]>]) -> Result<Self, Error> {
        check::size("number of motifs", motifs.len(), 0..=MAX_COUNT)?;
        let mut packed = Vec::new();
        for motif in motifs.iter().map(AsRef::as_ref) {
            check::size("motif length", motif.len(), 1..=MAX_LEN)?;
            if let Some(symbol) = motif.iter().find(|&&symbol| symbol > 3) {
                let rule = "motifs are made of 0 to 3, for A, C, G and T";
                return Err(ParameterError::invalid("motif symbol", symbol, rule).into());
            }
            packed.push((motif.iter().copied().fold(0, append), motif.len()));
            packed.push((motif.iter().rev().map(|base| 3 - base).fold(0, append), motif.len()));
        }
        packed.sort_unstable();
        packed.dedup();
        Ok(Self(packed))
    }

    pub fn occur_in(&self, word: &[u8]) -> bool {
        self.0.iter().any(|&(motif, len)| {
            let (mask, mut recent) = (u64::MAX >> (64 - 2 * len), 0);
            word.iter().zip(1..).any(|(&base, seen)| {
                recent = append(recent, base);
                recent & mask == motif && seen >= len
            })
        })
    }
}

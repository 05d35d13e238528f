//! What synthesis and storage make of a strand: molecules with errors of their own, and their pieces.

use codes_channel::{Channel, Rng};

/// The parts of deletions, insertions and substitutions among the errors of synthesis. Its commonest
/// fault is a base that fails to couple.
pub const SYNTHESIS_PARTS: [u64; 3] = [12, 1, 7];
/// Shorter pieces are washed out when a library is purified.
const LEAST_PIECE_LEN: usize = 20;

/// The chances of the three kinds of error, if they share `error_rate` in these `parts`.
pub fn rates(error_rate: f64, parts: [u64; 3]) -> [f64; 3] {
    parts.map(|part| error_rate * part as f64 / parts.iter().sum::<u64>() as f64)
}

/// Which of a strand's molecules a read is of, and which of its pieces.
#[derive(Clone, Copy, Debug)]
pub struct Template {
    molecule: u32,
    piece: u32,
}

/// The molecules of a pool. Each is made anew from its number, so that none has to be kept.
#[derive(Debug)]
pub struct Molecules {
    pub synthesis: Channel,
    /// The chance of a break, for each base.
    pub breaks: f64,
    pub seed: u64,
}

impl Molecules {
    /// All that can be read of `count` molecules of the strand with this `index`.
    pub fn templates(&self, index: u32, strand: &[u8], count: usize) -> Vec<Template> {
        let of_molecule = |molecule| {
            let is_whole = self.breaks == 0.0;
            let pieces = if is_whole { 1 } else { self.pieces(index, strand, molecule).len() };
            (0..pieces as u32).map(move |piece| Template { molecule, piece })
        };
        (0..count as u32).flat_map(of_molecule).collect()
    }

    /// The bases of one of those.
    pub fn bases(&self, index: u32, strand: &[u8], template: Template) -> Vec<u8> {
        self.pieces(index, strand, template.molecule).swap_remove(template.piece as usize)
    }

    fn pieces(&self, index: u32, strand: &[u8], molecule: u32) -> Vec<Vec<u8>> {
        let mut rng = Rng::for_trial(self.seed, u64::from(index) << 32 | u64::from(molecule));
        let whole = self.synthesis.link(rng.next_u64()).transmit(strand, 4);
        whole
            .split(|_| rng.fraction() < self.breaks)
            .filter(|piece| piece.len() >= LEAST_PIECE_LEN.min(whole.len()))
            .map(Vec::from)
            .collect()
    }
}

//! Union-find over reads that also tracks their orientation.

/// Twice a read's number, plus 1 for its reverse complement.
pub type Side = u32;

/// For each read, the side of a read with a lower number that shows the same strand, or its own.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Forest(Vec<Side>);

impl Forest {
    pub fn new(reads: usize) -> Self {
        Self((0..reads as u32).map(|id| 2 * id).collect())
    }

    /// The side of its tree's root that reads like `side`.
    pub fn root(&self, mut side: Side) -> Side {
        loop {
            let parent = self.0[side as usize / 2] ^ side & 1;
            if parent == side {
                return side;
            }
            side = parent;
        }
    }

    /// Records that two sides read alike, and says whether that is news.
    pub fn join(&mut self, sides: [Side; 2]) -> bool {
        let [a, b] = sides.map(|side| self.root(side));
        let (low, high) = (a.min(b), a.max(b));
        if low / 2 != high / 2 {
            self.0[high as usize / 2] = low ^ high & 1;
        }
        low / 2 != high / 2
    }

    /// Makes each read's parent its root.
    pub fn flatten(&mut self) {
        for id in 0..self.0.len() {
            let parent = self.0[id];
            self.0[id] = self.0[parent as usize / 2] ^ parent & 1;
        }
    }

    /// Each read's [`root`](Self::root), once it is flat.
    pub fn labels(&self) -> &[Side] {
        &self.0
    }
}

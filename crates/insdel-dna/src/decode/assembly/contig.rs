//! Growing a multiple alignment of pieces from one of them.

use codes_math::SplitMix64;
use foldhash::HashSet;

use super::overlap::{Overlap, overlap};
use super::pieces::{Hit, Pieces, Seeds};
use crate::align::MAX_LEN;
use crate::bases::{UNKNOWN, for_each_kmer, reverse_complement};
use crate::decode::rows::Edits;

/// The place of the votes for no base, after those for the four.
pub const GAP: usize = 4;

#[derive(Clone, Copy, Default)]
pub struct Column {
    pub votes: [u16; 5],
    /// It stays the same while columns are added.
    label: u16,
    /// The k-mer from here on that was last looked up, plus one.
    kmer: u64,
}

impl Column {
    pub fn depth(&self) -> u16 {
        self.votes.iter().fold(0, |all, &votes| all.saturating_add(votes))
    }

    /// Whether the consensus has a base here.
    pub fn is_kept(&self) -> bool {
        self.votes[GAP] <= self.depth() / 2
    }

    fn base(&self) -> u8 {
        let best =
            (0..4).rev().map(|base| (self.votes[usize::from(base)], base)).max_by_key(|it| it.0);
        best.filter(|&(votes, _)| votes > 0).map_or(UNKNOWN, |(_, base)| base)
    }

    fn vote(&mut self, choice: usize) {
        self.votes[choice] = self.votes[choice].saturating_add(1);
    }
}

#[derive(Default)]
pub struct Contig {
    pub columns: Vec<Column>,
    pub consensus: Vec<u8>,
    /// For each base of that, its column and that one's label.
    places: Vec<u16>,
    labels: Vec<u16>,
    pub pieces: Vec<u32>,
}

impl Contig {
    fn new(bases: &[u8]) -> Self {
        let mut contig = Self::default();
        contig.insert(0, bases, 0);
        contig.agree();
        contig
    }

    /// Puts new columns for `bases` before column `at`, of which so many pieces `lack` each.
    fn insert(&mut self, at: usize, bases: &[u8], lack: u16) {
        let column = |(&base, label): (&u8, u16)| {
            let mut column = Column { votes: [0, 0, 0, 0, lack], label, kmer: 0 };
            (base != UNKNOWN).then(|| column.vote(base.into()));
            column
        };
        self.columns.splice(at..at, bases.iter().zip(self.columns.len() as u16..).map(column));
    }

    fn agree(&mut self) {
        let Self { columns, consensus, places, labels, .. } = self;
        consensus.clear();
        places.clear();
        labels.clear();
        for (column, place) in columns.iter().zip(0..).filter(|(column, _)| column.is_kept()) {
            consensus.push(column.base());
            places.push(place);
            labels.push(column.label);
        }
    }

    /// Counts the votes of a piece. It goes from the end, so that new columns move none that are to come.
    fn add(&mut self, bases: &[u8], Overlap { start, end, gaps, .. }: &Overlap) {
        self.insert(self.columns.len(), &bases[end[1]..], 0);
        let (mut gaps, [mut i, mut j]) = (gaps.iter().rev().peekable(), *end);
        while i > start[0] {
            let skip = gaps.next_if(|(at, skip)| [at[0] + skip[0], at[1] + skip[1]] == [i, j]);
            let [lost, gained] = skip.map_or([0; 2], |gap| gap.1);
            let place = usize::from(self.places[i - 1]);
            // The columns up to the next base of the consensus, which most pieces lack.
            let next = self.places.get(i).filter(|_| i < end[0]).map_or(place + 1, |&it| it.into());
            let (seated, extra) = bases[j - gained..j].split_at(gained.min(next - place - 1));
            self.insert(next, extra, self.columns[place].depth());
            for (column, at) in self.columns[place + 1..next].iter_mut().zip(0..) {
                match seated.get(at) {
                    Some(&UNKNOWN) => {}
                    base => column.vote(base.map_or(GAP, |&base| base.into())),
                }
            }
            j -= gained;
            if lost > 0 {
                self.columns[self.places[i - lost].into()..=place]
                    .iter_mut()
                    .for_each(|it| it.vote(GAP));
                i -= lost;
            } else if j > start[1] {
                (i, j) = (i - 1, j - 1);
                (bases[j] != UNKNOWN).then(|| self.columns[place].vote(bases[j].into()));
            } else {
                break;
            }
        }
        self.insert(0, &bases[..start[1]], 0);
        self.agree();
    }

    /// The k-mers of the consensus that have not been looked up, each with its first column's label.
    fn new_kmers(&mut self, k: usize) -> Vec<(u64, u16)> {
        let mut kmers = Vec::new();
        for_each_kmer(&self.consensus, k, |at, kmer| {
            let column = &mut self.columns[usize::from(self.places[at])];
            if std::mem::replace(&mut column.kmer, kmer + 1) != kmer + 1 {
                kmers.push((kmer, column.label));
            }
        });
        kmers
    }

    /// The bases of the consensus before the first that it started with.
    pub fn lead(&self) -> usize {
        self.labels.iter().position(|&label| label == 0).unwrap_or(0)
    }

    /// The same for the same pieces, in any order.
    pub fn hash(&self) -> u64 {
        self.pieces.iter().fold(0, |all, &id| all ^ SplitMix64::mix(u64::from(id) + 1))
    }

    /// The votes against the consensus, in the columns that have a majority to go by.
    pub fn edits(&self) -> Edits {
        let (mut counts, mut bases) = ([0; 3], 0);
        for column in self.columns.iter().filter(|column| column.depth() >= 3) {
            let (depth, gaps) = (u64::from(column.depth()), u64::from(column.votes[GAP]));
            if column.is_kept() {
                let most = u64::from(column.votes[usize::from(column.base()) % 4]);
                (counts[0], counts[2], bases) =
                    (counts[0] + gaps, counts[2] + depth - gaps - most, bases + depth);
            } else {
                counts[1] += depth - gaps;
            }
        }
        Edits::new(counts, bases)
    }
}

/// What contigs grow from, and by which rules.
#[derive(Clone, Copy)]
pub struct Assembler<'a> {
    pub pieces: &'a Pieces,
    pub seeds: &'a Seeds,
    /// Every piece with this score joins.
    pub sure: i32,
    /// If none has it, the best with this score does, unless the contig would pass `longest` bases.
    pub weak: i32,
    pub longest: usize,
}

impl Assembler<'_> {
    pub fn grow_piece(&self, piece: u32) -> Contig {
        self.grow(Contig {
            pieces: vec![piece],
            ..Contig::new(&self.pieces.store.get(piece as usize))
        })
    }

    pub fn grow_bases(&self, bases: &[u8]) -> Contig {
        self.grow(Contig::new(bases))
    }

    /// It stops beyond the length of any strand, as in a genome.
    fn grow(&self, mut contig: Contig) -> Contig {
        let (mut waiting, mut bases) = (Vec::new(), Vec::new());
        let mut members = HashSet::from_iter(contig.pieces.iter().copied());
        loop {
            self.seeds.find(&contig.new_kmers(self.seeds.k), |hit, label| {
                if !self.pieces.is_claimed[hit.piece as usize] {
                    waiting.push((hit, label));
                }
            });
            let (before, mut best) = (contig.pieces.len(), None);
            waiting.retain(|&(hit, label): &(Hit, u16)| {
                let found = (!members.contains(&hit.piece))
                    .then(|| self.align(&contig, hit, label, &mut bases));
                let Some(found) = found.flatten() else { return false };
                let len = contig.consensus.len() + found.start[1] + bases.len() - found.end[1];
                if found.score >= self.sure && contig.columns.len() < Self::MAX_COLUMNS {
                    contig.add(&bases, &found);
                    contig.pieces.push(hit.piece);
                    return !members.insert(hit.piece);
                }
                if found.score >= self.weak
                    && len <= self.longest
                    && best.is_none_or(|(score, _, _)| found.score > score)
                {
                    best = Some((found.score, hit, label));
                }
                true
            });
            if contig.consensus.len() > MAX_LEN || contig.columns.len() >= Self::MAX_COLUMNS {
                return contig;
            }
            if contig.pieces.len() == before {
                let Some((_, hit, label)) = best else { return contig };
                let Some(found) = self.align(&contig, hit, label, &mut bases) else {
                    return contig;
                };
                contig.add(&bases, &found);
                contig.pieces.push(hit.piece);
                members.insert(hit.piece);
            }
        }
    }

    /// Even deep and noisy reads of the longest strand need fewer, and labels have 16 bits.
    const MAX_COLUMNS: usize = 16 * MAX_LEN;

    /// Fills `bases` with the piece of `hit`, turned like the contig.
    fn align(&self, contig: &Contig, hit: Hit, label: u16, bases: &mut Vec<u8>) -> Option<Overlap> {
        let at = contig.labels.iter().position(|&own| own == label)?;
        self.pieces.store.packed(hit.piece as usize).unpack_into(bases);
        if hit.is_reversed {
            *bases = reverse_complement(bases);
        }
        overlap(&contig.consensus, bases, [at, self.seeds.place(hit, bases.len())])
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::{Channel, Rng};
    use codes_textbook::distance::levenshtein;

    use super::*;
    use crate::decode::backlog::Backlog;
    use crate::store::Store;

    #[test]
    fn noisy_pieces_in_both_orientations_vote_for_their_own_strand() {
        let (mut rng, mut link) = (Rng::new(1), Channel::new(0.005, 0.005, 0.005).unwrap().link(1));
        let (strands, mut store) = ([(); 20].map(|()| rng.word::<[u8]>(150, 4)), Store::default());
        for strand in strands.iter().cycle().take(20 * 40) {
            let middle = rng.position(150);
            let piece = link.transmit(&strand[middle.saturating_sub(40)..150.min(middle + 40)], 4);
            store.push(&if rng.below(2) == 0 { piece } else { reverse_complement(&piece) });
        }
        let mut backlog = Backlog::default();
        backlog.append(store);
        let pieces = &Pieces::new(&backlog);
        let seeds = &Seeds::new(&pieces.store, &pieces.unclaimed(), 10, 4);
        let assembler = Assembler { pieces, seeds, sure: 30, weak: 30, longest: 0 };
        let distance = |strand: &Vec<u8>| {
            levenshtein(strand, &assembler.grow_bases(&strand[50..100]).consensus)
        };
        let distances = strands.each_ref().map(distance);
        assert!(distances.iter().sum::<usize>() <= 6, "{distances:?}");
    }
}

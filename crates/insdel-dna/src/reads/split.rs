//! Splitting reads at the flanks within them: between joined strands, and where a read runs past its molecule.

use std::ops::Range;

use super::flanks::{Flank, KEPT};
use super::lanes::{LANES, Texts};
use super::sample::Sample;
use super::{MIN_PIECE_LEN, MIN_WHOLE_LEN};
use crate::store::{Packed, Store};

/// The least score of a match, which is its bases less three for each edit. Chance then splits under one
/// strand in a thousand.
const LEAST_SCORE: usize = 9;
/// A shorter flank would have to match without any error.
const LEAST_LEN: usize = 12;
const MAX_JUNCTIONS: usize = 32;
/// Reads are searched in tiles, of which each holds a flank at most once. They overlap by a whole match.
const TILE: usize = 96;
const TILE_STEP: usize = TILE - KEPT - 4;
/// The bases of its flanks that a part keeps, for trimming to cut at the right base.
const MARGIN: usize = 2 * KEPT;
/// A junction has a role if one of so many of its matches shows it, and one sampled read in so many.
const ROLE_IN_MATCHES: usize = 4;
const ROLE_IN_READS: usize = 64;
/// Splitting pays if one read in so many needs it.
const NEEDED_IN: usize = 16;

/// A stretch that many reads share.
struct Junction {
    len: usize,
    /// Whether strands end at it, and whether they start after it.
    closes: bool,
    opens: bool,
}

struct Splitter {
    junctions: Vec<Junction>,
    /// The first and the last bases of each junction, which are searched for.
    ends: Vec<Flank>,
    /// For each of those, its junction, and how many bases of that follow it.
    owners: Vec<(usize, usize)>,
}

/// Where a junction stands in a read.
type Match = (Range<usize>, usize);

/// A stretch of a read that no junction covers.
struct Insert {
    bases: Range<usize>,
    /// The junctions next to it, unless the read ends there.
    before: Option<Match>,
    after: Option<Match>,
}

/// The parts of `reads`, at least one for each, and a sample of them.
pub fn split(reads: Store) -> (Store, Sample) {
    let sample = Sample::new(&reads);
    let Some(splitter) = Splitter::learn(&sample) else { return (reads, sample) };
    let parts = Store::build(reads.len(), |ids, out| {
        let reads = Vec::from_iter(ids.map(|id| reads.packed(id)));
        for (inserts, &read) in splitter.inserts(&reads).into_iter().zip(&reads) {
            let before = out.len();
            for part in inserts.iter().filter_map(|insert| splitter.part(insert)) {
                out.push_part(read, false, part.start, part.len());
            }
            if out.len() == before {
                out.push(&[]);
            }
        }
    });
    let sample = Sample::new(&parts);
    (parts, sample)
}

impl Splitter {
    fn new<'a>(junctions: impl Iterator<Item = (&'a [u8], bool, bool)>) -> Self {
        let mut splitter = Self { junctions: Vec::new(), ends: Vec::new(), owners: Vec::new() };
        for (number, (path, closes, opens)) in junctions.enumerate() {
            splitter.junctions.push(Junction { len: path.len(), closes, opens });
            for end in (path.len() > KEPT).then_some(KEPT).into_iter().chain([path.len()]) {
                splitter.ends.push(Flank::new(&path[..end], TILE));
                splitter.owners.push((number, path.len() - end));
            }
        }
        splitter
    }

    /// None if the flanks of the `sample` all lie near the ends of its reads.
    fn learn(sample: &Sample) -> Option<Self> {
        let paths = sample.paths.iter().filter(|path| path.len() >= LEAST_LEN).take(MAX_JUNCTIONS);
        let (all, store) = (
            Self::new(paths.clone().map(|path| (&path[..], true, true))),
            Store::from_iter(&sample.reads),
        );
        let reads = Vec::from_iter((0..store.len()).map(|id| store.packed(id)));
        // For each junction: the inserts before it, and those of a strand's length; the same after it.
        let (mut seen, mut needed) = (vec![[[0; 2]; 2]; all.junctions.len()], 0);
        for (inserts, read) in all.inserts(&reads).into_iter().zip(&reads) {
            let (mut strands, mut end) = (0, read.len);
            for Insert { bases, before, after } in inserts {
                let is_long = bases.len() >= MIN_WHOLE_LEN;
                // Past its molecule, a read shows noise until it ends.
                let is_noise = strands > 0 && after.is_none() && read.len < Sample::WINDOW;
                for (side, junction) in [after, before].into_iter().enumerate() {
                    let Some((_, junction)) = junction else { continue };
                    seen[junction][side][0] += 1;
                    seen[junction][side][1] += usize::from(is_long && !is_noise);
                }
                if is_long {
                    (strands, end) = (strands + 1, bases.end);
                }
            }
            needed += usize::from(strands > 1 || 2 * end <= read.len);
        }
        let has_role = |[matches, strands]: [usize; 2]| {
            ROLE_IN_MATCHES * strands >= matches && ROLE_IN_READS * strands > reads.len()
        };
        let roles = paths
            .zip(seen)
            .map(|(path, [before, after])| (&path[..], has_role(before), has_role(after)));
        let splitter = Self::new(roles.filter(|&(_, closes, opens)| closes || opens));
        (NEEDED_IN * needed > reads.len() && !splitter.junctions.is_empty()).then_some(splitter)
    }

    /// For each read, the junctions in it by their starts.
    fn matches(&self, reads: &[Packed<'_>]) -> Vec<Vec<Match>> {
        let starts = |read: &Packed<'_>| {
            (0..read.len.saturating_sub(TILE - TILE_STEP).max(1)).step_by(TILE_STEP)
        };
        let tiles =
            reads.iter().enumerate().flat_map(|(id, read)| starts(read).map(move |at| (id, at)));
        let (mut matches, mut texts) = (vec![Vec::new(); reads.len()], Texts::default());
        for tiles in Vec::from_iter(tiles).chunks(LANES) {
            let (lanes, starts): (Vec<_>, Vec<_>) =
                tiles.iter().map(|&(id, at)| (reads[id], at)).unzip();
            let hits = texts.find_from(&lanes, &starts, false, &self.ends);
            for ((flank, &(number, rest)), hits) in self.ends.iter().zip(&self.owners).zip(hits) {
                for (&(id, start), &(edits, end)) in tiles.iter().zip(hits) {
                    if flank.pattern.rows() >= LEAST_SCORE + 3 * edits {
                        let end = start + end + rest;
                        let start = end.saturating_sub(self.junctions[number].len);
                        matches[id].push((start..end.min(reads[id].len), number));
                    }
                }
            }
        }
        matches.iter_mut().for_each(|it: &mut Vec<Match>| it.sort_by_key(|(bases, _)| bases.start));
        matches
    }

    /// For each read, what its junctions leave.
    fn inserts(&self, reads: &[Packed<'_>]) -> Vec<Vec<Insert>> {
        let inserts = |(matches, read): (Vec<Match>, &Packed<'_>)| {
            let (mut inserts, mut before) = (Vec::new(), None::<Match>);
            for after in matches.into_iter().map(Some).chain([None]) {
                let start = before.as_ref().map_or(0, |(bases, _)| bases.end);
                let end = after.as_ref().map_or(read.len, |(bases, _)| bases.start);
                if start <= end {
                    inserts.push(Insert {
                        bases: start..end,
                        before: before.clone(),
                        after: after.clone(),
                    });
                }
                before = after.filter(|(bases, _)| bases.end > start).or(before);
            }
            inserts
        };
        self.matches(reads).into_iter().zip(reads).map(inserts).collect()
    }

    /// `insert` with the inner bases of its flanks, if it may be of a strand.
    fn part(&self, Insert { bases, before, after }: &Insert) -> Option<Range<usize>> {
        let is_open = before.as_ref().is_none_or(|&(_, number)| self.junctions[number].opens);
        let is_closed = after.as_ref().is_none_or(|&(_, number)| self.junctions[number].closes);
        let margin =
            |flank: &Option<Match>| flank.as_ref().map_or(0, |(it, _)| it.len().min(MARGIN));
        (is_open && is_closed && bases.len() >= MIN_PIECE_LEN)
            .then(|| bases.start - margin(before)..bases.end + margin(after))
    }
}

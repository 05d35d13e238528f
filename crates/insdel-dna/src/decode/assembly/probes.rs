//! A sample of contigs, which shows the codes of the pieces and their errors.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use codes_core::progress::Cancelled;
use foldhash::HashSet;
use rayon::prelude::*;

use super::contig::{Assembler, Contig};
use super::pieces::Pieces;
use super::starts::Starts;
use crate::align::MAX_LEN;
use crate::bases::{UNKNOWN, median};
use crate::decode::codes::Code;
use crate::decode::fast::{Scanner, Word};
use crate::decode::rows::Edits;
use crate::decode::tuning::{assembly::probes::*, scan::ASSUMED_RATE, search::MAX_CODES};
use crate::decode::work::Work;
use crate::format::{Rates, STRAND_LENS};
use crate::reads::{MIN_WHOLE_LEN, Normaliser};

/// Distinct contigs from a fair sample of the pieces, the deepest first. Those of a genome are left out.
pub fn grow(assembler: Assembler<'_>) -> Vec<Contig> {
    let (store, mut normaliser) =
        (&assembler.pieces.store, Normaliser::new(Normaliser::FOR_PROBES));
    let starts = store
        .scattered()
        .take(Normaliser::MAX_OFFERED)
        .filter(|&id| normaliser.admits(&store.get(id)));
    let starts = Vec::from_iter(starts.take(COUNT));
    let mut contigs: Vec<Contig> =
        starts.par_iter().map(|&id| assembler.grow_piece(id as u32)).collect();
    let mut used = HashSet::<u32>::default();
    contigs.retain(|contig| {
        let is_new = !used.contains(&contig.pieces[0]);
        used.extend(&contig.pieces);
        is_new && contig.consensus.len() <= MAX_LEN
    });
    contigs.sort_by_key(|contig| Reverse(contig.pieces.len()));
    contigs
}

/// The `probes` whose consensus is likely to be right.
fn deep(probes: &[Contig]) -> impl Iterator<Item = &Contig> + Clone {
    probes.iter().filter(|contig| {
        contig.pieces.len() >= LEAST_PIECES && contig.consensus.len() >= MIN_WHOLE_LEN
    })
}

/// The lengths that several deep `probes` have, the commonest first.
fn common_lens(probes: &[Contig]) -> Vec<usize> {
    let mut counts = BTreeMap::<usize, usize>::new();
    deep(probes).for_each(|contig| *counts.entry(contig.consensus.len()).or_default() += 1);
    let mut lens = Vec::from_iter(counts.into_iter().filter(|&(_, count)| count >= LEAST_ALIKE));
    lens.sort_by_key(|&(_, count)| Reverse(count));
    lens.into_iter().map(|(len, _)| len).collect()
}

pub fn usual_len(probes: &[Contig]) -> usize {
    common_lens(probes).first().copied().unwrap_or(0)
}

/// A generous bound on the indices, if `probes` were grown among so many `pieces`.
pub fn index_limit(probes: &[Contig], pieces: usize) -> usize {
    INDEX_FACTOR * pieces / median(probes.iter().map(|contig| contig.pieces.len())).unwrap_or(1)
}

pub fn rates(probes: &[Contig]) -> Rates {
    let edits = probes.iter().map(Contig::edits).fold(Edits::default(), Edits::plus);
    if edits.bases >= LEAST_BASES { edits.rates() } else { [ASSUMED_RATE; 3] }
}

/// Whether most strands have so many reads that further ones would bring few new pieces.
pub fn is_deep(probes: &[Contig], pieces: &Pieces) -> bool {
    let depth = |contig: &Contig| {
        let bases = contig
            .pieces
            .iter()
            .map(|&id| pieces.reads(id).len() * pieces.store.len_of(id as usize));
        bases.sum::<usize>() / contig.consensus.len().max(1)
    };
    median(probes.iter().map(depth)) >= Some(AMPLE_DEPTH)
}

/// Adds the codes that `probes` are in. If there is none at all, they may be the starts of longer strands.
/// No index reaches `limit`.
pub fn find_codes(probes: &[Contig], limit: usize, work: &mut Work<'_>) -> Result<(), Cancelled> {
    let words = |lens: &[usize]| {
        let is_clear = |bases: &&Vec<u8>| lens.contains(&bases.len()) && !bases.contains(&UNKNOWN);
        Vec::from_iter(deep(probes).map(|contig| &contig.consensus).filter(is_clear))
    };
    let (lens, mut scanner) = (common_lens(probes), Scanner::default());
    let lens = &lens[..lens.len().min(LENS)];
    for words in lens.chunks(1).map(words) {
        let words = Vec::from_iter(words.into_iter().cloned().map(Word::new));
        while work.codes.len() < MAX_CODES
            && let Some(inner) = scanner.find(&words, &work.shapes(), PATIENCE, work.progress)?
        {
            work.add_code(Code::new(inner, [ASSUMED_RATE; 3], 0));
        }
    }
    let Some(&usual) = lens.first().filter(|_| work.codes.is_empty()) else { return Ok(()) };
    // The two mates of a pair mostly come close to spanning a strand, and people choose round lengths.
    let mut longer = Vec::from_iter(
        STRAND_LENS.filter(|&len| len > usual && work.wanted.strand_len.is_none_or(|it| it == len)),
    );
    longer.sort_by_key(|&len| (len % 10 != 0, len.abs_diff(2 * usual)));
    let starts = Starts::new(words(lens).into_iter(), limit);
    for (done, &len) in longer.iter().enumerate() {
        work.progress.report("searching", done, longer.len())?;
        if let Some(inner) = starts.code(len) {
            work.add_code(Code::new(inner, [ASSUMED_RATE; 3], 0));
            break;
        }
    }
    Ok(())
}

/// Records how many bases the reads cover, for the codes that have shown no strand.
pub fn note_cover(usual_len: usize, work: &mut Work<'_>) {
    for code in work.codes.iter() {
        let rows = work.rows.of(code.inner.shape);
        let is_barren = rows.blocks().map(|(_, block)| block.len()).sum::<usize>() < LEAST_ALIKE;
        rows.covered = Some(usual_len)
            .filter(|len| is_barren && (1..code.inner.shape.strand_len).contains(len));
    }
}

//! Assembly, for reads that hold only pieces of strands. Overlaps make contigs, and the code judges them.

mod contig;
mod finish;
mod judge;
mod overlap;
mod pieces;
mod priors;
mod probes;
mod profile;
mod search;
mod starts;

use std::cell::LazyCell;
use std::cmp::Reverse;

use codes_core::progress::Cancelled;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use self::contig::{Assembler, Contig};
use self::judge::Judge;
use self::pieces::{Pieces, Seeds};
use self::priors::{Missing, Roots};
use self::profile::Profile;
pub use self::search::Effort;
use self::search::Search;
use super::backlog::Backlog;
use super::cluster::PerThread;
use super::policy::{self, Input, Tally};
use super::rows::Attempt;
use super::tuning::{assembly::*, judge::LEAST_ODDS, judge::SURE_ODDS, overlap::MATCH};
use super::work::Work;
use crate::format::{Decoded, Rates, remove_id};

/// Decodes the strands whose pieces are left in `backlog`, if its reads are such pieces. It then
/// returns how often each piece of the sample was read, on average.
pub fn run(backlog: &mut Backlog, work: &mut Work<'_>) -> Result<Option<f64>, Cancelled> {
    let needs = work.needs();
    let is_useless = needs.is_met && !needs.is_searching || work.input == Input::Shard;
    if is_useless || !work.codes.is_empty() && !holds_pieces(backlog, work) {
        return Ok(None);
    }
    work.progress.report("assembling", 0, 1)?;
    let mut pieces = Pieces::new(backlog);
    let first = Index::new(&pieces, &ROUNDS[0], usize::MAX);
    let probes = probes::grow(first.assembler(&pieces, &ROUNDS[0], 0));
    let rates = probes::rates(&probes);
    if rates.iter().sum::<f64>() > MOST_ERRORS {
        return Ok(None);
    }
    let index_limit = probes::index_limit(&probes, pieces.store.len());
    probes::find_codes(&probes, index_limit, work)?;
    if !holds_pieces(backlog, work) {
        return Ok(None);
    }
    let mut assembly = Assembly {
        rates,
        index_limit,
        guesses: HashMap::default(),
        usual_len: probes::usual_len(&probes),
        roots: vec![Roots::default(); work.codes.len()],
        failed: HashSet::default(),
        searches: PerThread::new(),
        pieces: &mut pieces,
        backlog,
    };
    let round = Round { is_thorough: true, ..ROUNDS[0] };
    let tallies =
        probes.chunks(*WAVE.start()).map(|wave| assembly.decode(work, &first, &round, wave));
    let tally = tallies.fold(Tally::default(), Tally::plus);
    // What the probes have shown may help those that failed.
    assembly.failed.clear();
    if !policy::shows_pieces(tally) {
        probes::note_cover(assembly.usual_len, work);
        return Ok(None);
    }
    if work.input != Input::Flowing || probes::is_deep(&probes, assembly.pieces) {
        assembly.run_rounds(work, first)?;
    }
    Ok(Some(pieces.reads_of_each()))
}

/// Whether many of the reads that are left are too short for a whole strand.
fn holds_pieces(backlog: &Backlog, work: &Work<'_>) -> bool {
    let whole = work.codes.iter().map(|code| code.shortest_read()).min().unwrap_or(0);
    let left = (0..backlog.store.len()).filter(|&id| !backlog.marks[id].claimed);
    let (short, all) = left.fold((0, 0), |(short, all), id| {
        (short + usize::from(backlog.store.len_of(id) < whole), all + 1)
    });
    SHORT_IN * short > all
}

/// The seeds of the pieces that are left.
struct Index {
    seeds: Seeds,
    ids: Vec<u32>,
    /// So many bases of one of them match some other by chance.
    chance_len: usize,
}

impl Index {
    fn new(pieces: &Pieces, round: &Round, longest_seed: usize) -> Self {
        let ids = pieces.unclaimed();
        let chance_len =
            ids.len().max(LEAST_PIECES).next_power_of_two().ilog2().div_ceil(2) as usize;
        let k = (chance_len + round.extra_seed_len).min(longest_seed).min(MAX_SEED_LEN);
        Self { seeds: Seeds::new(&pieces.store, &ids, k, round.seeds_an_end), ids, chance_len }
    }

    /// Weak overlaps make no contig of over `longest` bases.
    fn assembler<'a>(&'a self, pieces: &'a Pieces, round: &Round, longest: usize) -> Assembler<'a> {
        let score = |extra: usize| MATCH * (self.chance_len + extra) as i32;
        Assembler {
            pieces,
            seeds: &self.seeds,
            sure: score(round.sure),
            weak: score(round.weak),
            longest,
        }
    }
}

/// What a contig is taken for.
struct Verdict {
    /// That of its code.
    number: u8,
    found: Decoded,
    rivals: Vec<Decoded>,
    /// The pieces of the contig of its mates, if it took that.
    mates: Vec<u32>,
    is_sure: bool,
}

struct Assembly<'a> {
    backlog: &'a mut Backlog,
    pieces: &'a mut Pieces,
    rates: Rates,
    index_limit: usize,
    /// By the number of a code and an id, the doubtful strands that have it.
    guesses: HashMap<(u8, u32), Vec<Decoded>>,
    /// The length that most deep contigs have.
    usual_len: usize,
    /// For each code.
    roots: Vec<Roots>,
    /// The contigs that a thorough search has refused, by a hash of their pieces.
    failed: HashSet<u64>,
    searches: PerThread<Search>,
}

impl Assembly<'_> {
    fn run_rounds(&mut self, work: &mut Work<'_>, first: Index) -> Result<(), Cancelled> {
        let mut first = Some(first);
        for round in &ROUNDS {
            let index = first.take().unwrap_or_else(|| Index::new(self.pieces, round, usize::MAX));
            let mut tally = Tally::default();
            self.sweep(work, &index, round, |assembly, work, contigs| {
                tally = tally.plus(assembly.decode(work, &index, round, contigs));
                let needs = work.restore(Attempt::Interim)?;
                Ok(needs.lacking.is_some() || needs.is_searching)
            })?;
            let needs = work.restore(Attempt::Last)?;
            if needs.lacking.is_none() && !needs.is_searching {
                return Ok(());
            }
        }
        self.finish(work)
    }

    /// The longest contig that could be a strand.
    fn longest(work: &Work<'_>) -> usize {
        work.codes.iter().map(|code| code.inner.shape.strand_len + SPAN_SLACK).max().unwrap_or(0)
    }

    /// Grows a contig from each piece that is in none yet, the longest first. It hands them to `on_wave`
    /// in waves, so that the result does not depend on the threads, while that asks for more.
    fn sweep(
        &mut self,
        work: &mut Work<'_>,
        index: &Index,
        round: &Round,
        mut on_wave: impl FnMut(&mut Self, &mut Work<'_>, &[Contig]) -> Result<bool, Cancelled>,
    ) -> Result<(), Cancelled> {
        let (mut is_used, mut rest) = (self.pieces.is_claimed.clone(), index.ids.iter().copied());
        let wave_len = (index.ids.len() / PIECES_A_WAVE).clamp(*WAVE.start(), *WAVE.end());
        while rest.len() > 0 {
            work.progress.report("assembling", index.ids.len() - rest.len(), index.ids.len())?;
            let starts: Vec<u32> =
                rest.by_ref().filter(|&id| !is_used[id as usize]).take(wave_len).collect();
            let assembler = index.assembler(self.pieces, round, Self::longest(work));
            let mut contigs: Vec<Contig> =
                starts.par_iter().map(|&id| assembler.grow_piece(id)).collect();
            contigs.retain(|contig| {
                let is_new = !is_used[contig.pieces[0] as usize];
                contig.pieces.iter().for_each(|&id| is_used[id as usize] |= is_new);
                is_new
            });
            if !on_wave(self, work, &contigs)? {
                break;
            }
        }
        Ok(())
    }

    /// Runs `work` with a judge for each code.
    fn with_judges<T>(&self, work: &mut Work<'_>, task: impl FnOnce(&[Judge<'_>]) -> T) -> T {
        work.learn();
        let rows = |code: &super::codes::Code| work.rows.get(&code.inner.shape);
        let priors = Vec::from_iter(
            work.codes
                .iter()
                .filter_map(|code| Some(Missing::new(code, rows(code)?, self.index_limit))),
        );
        let judges = work.codes.iter().zip(&priors).zip(&self.roots);
        task(&Vec::from_iter(judges.map(|((code, prior), &roots)| Judge { code, prior, roots })))
    }

    /// Files the strands of `contigs` and claims their pieces. It counts as decoded only those that no
    /// piece spans.
    fn decode(
        &mut self,
        work: &mut Work<'_>,
        index: &Index,
        round: &Round,
        contigs: &[Contig],
    ) -> Tally {
        let assembler = index.assembler(self.pieces, round, 0);
        let is_fresh = |contig: &&Contig| !self.failed.contains(&contig.hash());
        let contigs = Vec::from_iter(contigs.iter().filter(is_fresh));
        let found: Vec<_> = self.with_judges(work, |judges| {
            contigs
                .par_iter()
                .map(|contig| self.strand(judges, assembler, contig, round.is_thorough))
                .collect()
        });
        let mut tally = Tally { tried: contigs.len(), ..Tally::default() };
        for (contig, found) in contigs.into_iter().zip(found) {
            let Some(Verdict { number, found, mates, is_sure: true, .. }) = found else {
                found.into_iter().for_each(|verdict| self.guess_id(work, verdict));
                self.failed.extend(round.is_thorough.then(|| contig.hash()));
                continue;
            };
            let mut pieces = [&contig.pieces[..], &mates].concat();
            pieces.retain(|&id| !std::mem::replace(&mut self.pieces.is_claimed[id as usize], true));
            let reads = Vec::from_iter(pieces.iter().flat_map(|&id| self.pieces.reads(id)));
            let (owner, is_new) = work.file(number, &found, reads.len());
            reads.into_iter().for_each(|&id| self.backlog.marks[id as usize].claim(owner));
            self.roots[usize::from(number)].count(found.root.unwrap_or(0));
            if work.wants_edits(number) {
                work.count_edits(number, contig.edits());
            }
            work.locate_errors(
                number,
                &found.word,
                pieces.iter().map(|&id| self.pieces.store.get(id as usize)),
            );
            let shortest = work.codes[usize::from(number)].shortest_read();
            let is_piece = |&id: &u32| self.pieces.store.len_of(id as usize) < shortest;
            tally.decoded += usize::from(pieces.iter().any(is_piece));
            tally.gained += usize::from(is_new);
        }
        tally
    }

    /// Until its id is known, a dense code may leave every strand in doubt. But the right guesses share it.
    fn guess_id(&mut self, work: &mut Work<'_>, Verdict { number, found, rivals, .. }: Verdict) {
        let (code, mut seen) = (&work.codes[usize::from(number)], HashSet::default());
        if code.ids.is_some() || !code.inner.shape.may_have_ids() {
            return;
        }
        for guess in rivals.into_iter().chain([found]).rev() {
            let id = remove_id(&guess.message).0;
            let alike = self.guesses.entry((number, id)).or_default();
            alike.extend(seen.insert(id).then_some(guess));
            if alike.len() == GUESSES_OF_AN_ID {
                alike.drain(..).for_each(|guess| _ = work.file(number, &guess, 0));
            }
        }
    }

    /// The likeliest strand of `contig` in any of the codes.
    fn strand(
        &self,
        judges: &[Judge<'_>],
        assembler: Assembler<'_>,
        contig: &Contig,
        is_thorough: bool,
    ) -> Option<Verdict> {
        let (own, len, mut verdicts) = (
            LazyCell::new(|| Profile::both(contig, self.rates)),
            contig.consensus.len(),
            Vec::new(),
        );
        for (judge, number) in judges.iter().zip(0..) {
            let verdict = |profiles: &[Profile], least_odds: f64, mates| {
                let mut rivals =
                    self.searches.with(|search| judge.strands(search, profiles, is_thorough));
                let found = rivals.pop()?;
                Some(Verdict { number, is_sure: found.odds >= least_odds, found, rivals, mates })
            };
            if judge.could_span(len) {
                verdicts.extend(verdict(&*own, LEAST_ODDS, Vec::new()));
            } else if is_thorough && !judge.could_span(self.usual_len) {
                // Reads are too short for any contig to span a strand, but a pair's mates may.
                let fits = |it: &Contig| {
                    (len + it.consensus.len()).abs_diff(judge.strand_len()) <= MAX_MATE_GAP
                };
                for mates in self.mates(assembler, contig).filter(fits) {
                    let others = Profile::both(&mates, self.rates);
                    let pairs =
                        own.iter().flat_map(|own| others.iter().map(move |other| (own, other)));
                    let bridged = Vec::from_iter(
                        pairs.map(|(own, other)| own.bridged(other, judge.strand_len())),
                    );
                    // One that is no mate has a true start before it all the same.
                    verdicts.extend(verdict(&bridged, SURE_ODDS, mates.pieces));
                    if verdicts.last().is_some_and(|it| it.is_sure) {
                        break;
                    }
                }
            }
            if verdicts.iter().any(|it| it.found.odds >= SURE_ODDS) {
                break;
            }
        }
        verdicts.into_iter().max_by(|a, b| a.found.odds.total_cmp(&b.found.odds))
    }

    /// The contigs of the reads next to a few of `contig`. In a paired run, half of those are mates.
    fn mates(&self, assembler: Assembler<'_>, contig: &Contig) -> impl Iterator<Item = Contig> {
        // The commonest pieces are free of errors, and so are their mates, mostly.
        let mut pieces = Vec::from_iter(contig.pieces.iter().map(|&id| self.pieces.reads(id)));
        pieces.sort_by_key(|reads| Reverse(reads.len()));
        let reads = pieces.into_iter().flatten().take(MATED_READS).map(|&id| id as usize);
        let is_open = |id: &usize| self.backlog.marks.get(*id).is_some_and(|marks| !marks.claimed);
        let neighbours = reads.flat_map(|id| [id + 1, id.wrapping_sub(1)]).filter(is_open);
        let mut seen = HashSet::default();
        neighbours
            .map(move |id| assembler.grow_bases(&self.backlog.store.get(id)))
            .filter(move |it| seen.insert(it.hash()))
    }
}

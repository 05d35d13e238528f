//! Finding a set: a large independent set in the graph of conflicts.

mod constraints;
mod draws;
mod greedy;
mod improve;
mod tabu;

use std::ops::{ControlFlow, Range};

use codes_core::progress::{Cancelled, Progress};
use codes_core::{Error, ParameterError, check};

pub use self::constraints::Constraints;
use self::draws::Draws;
use self::greedy::Greedy;
use self::improve::improve;
use crate::conflicts::Conflicts;
use crate::guarantee::Guarantee;
use crate::plane::LANES;
use crate::set::Codebook;

/// The work of each search for each unit of effort, in cells of the scan: a few seconds.
const WORK: u64 = 2_000_000_000;
/// Few candidates soon have nothing more to give, so each pair of them allows only so much work. So
/// does each pair of the words that are asked for, in a search for more than the guarantee.
const WORK_PER_PAIR: u64 = 16;
/// What such a search gets in any case, and random candidates before all are listed.
const QUICK_WORK: u64 = WORK / 64;
/// For each unit of effort, all words are listed if there are at most so many: 14 bases.
const LISTED: u64 = 1 << 28;
/// The candidates that are held at a time, in about 200 MB: all words of 12 bases.
const POOL: usize = 1 << 24;
/// The random candidates that are drawn at a time.
const DRAWN: usize = 8 * LANES;
/// Words come easily while so many of those are taken.
const EASILY_TAKEN: usize = DRAWN / 32;
/// The work that stands for drawing one symbol.
const WORK_PER_DRAW: u64 = 16;
/// With a count, so many times more words are sought, from which an even choice is made.
const SURPLUS: usize = 4;

type Words = Vec<Vec<u8>>;

fn work_for_pairs(count: u64) -> u64 {
    count.saturating_mul(count).saturating_mul(WORK_PER_PAIR)
}

/// A search for a set that keeps a [`Guarantee`]. Its result depends on nothing but its settings.
///
/// Up to 14 bases or 28 bits, it takes every word in alphabetical order that conflicts with none so
/// far. If at most 2^24 words meet the constraints, a tabu search then improves a set of up to 2^15.
/// Among at most 2^16 words it also tries sets that are closed under complement or reversal. Longer
/// words are drawn at random.
#[derive(Clone, Debug)]
pub struct Design {
    word_len: usize,
    guarantee: Guarantee,
    constraints: Constraints,
    count: Option<usize>,
    kept: Option<Codebook>,
    seed: u64,
    effort: u64,
}

impl Design {
    /// The most words of a design.
    pub const MAX_WORDS: usize = 1 << 20;
    /// The highest effort.
    pub const MAX_EFFORT: u64 = 1000;

    /// The search for as many words of `word_len` symbols as it can find.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if the length or the guarantee is beyond its limits.
    pub fn new(
        word_len: usize,
        guarantee: Guarantee,
        constraints: Constraints,
    ) -> Result<Self, Error> {
        check::size("length", word_len, 1..=Codebook::MAX_WORD_LEN)?;
        guarantee.check(constraints.alphabet, word_len)?;
        constraints.check(word_len)?;
        Ok(Self { word_len, guarantee, constraints, count: None, kept: None, seed: 0, effort: 1 })
    }

    /// Exactly `count` words, with any kept ones. They are as far apart as the search can put so
    /// many, and use the symbols evenly at each position.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `count` is from 1 to [`Self::MAX_WORDS`].
    pub fn with_count(self, count: usize) -> Result<Self, Error> {
        check::size("count", count, 1..=Self::MAX_WORDS)?;
        Ok(Self { count: Some(count), ..self })
    }

    /// The set starts with these words. They must keep the guarantee, but not the constraints.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if they have another length or alphabet, or are too many.
    pub fn with_kept(self, kept: Codebook) -> Result<Self, Error> {
        let given = |error: ParameterError| error.given("the words to keep");
        let (len, alphabet) = (kept.word_len(), kept.alphabet());
        check::size("length", self.word_len, len..=len).map_err(given)?;
        check::size("alphabet", self.constraints.alphabet, alphabet..=alphabet).map_err(given)?;
        check::size("words", kept.word_count(), 1..=Self::MAX_WORDS)?;
        Ok(Self { kept: Some(kept), ..self })
    }

    /// Another seed gives another set. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The search does `effort` times the default work.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] unless `effort` is from 1 to [`Self::MAX_EFFORT`].
    pub fn with_effort(self, effort: u64) -> Result<Self, Error> {
        check::range("effort", effort, 1..=Self::MAX_EFFORT)?;
        Ok(Self { effort, ..self })
    }

    /// Finds the set, and checks it. The kept words come first, and the others in alphabetical order.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if two kept words can be confused, or fewer words are found than the
    /// count, or none. The message says how many. [`Error::Cancelled`].
    ///
    /// # Panics
    ///
    /// If the set fails its check, which would be a bug.
    pub fn run(&self, progress: Progress) -> Result<Codebook, Error> {
        let kept = self.checked_kept(progress)?;
        let conflicts = Conflicts::new(&self.guarantee, (self.constraints.alphabet, self.word_len));
        let room = Self::MAX_WORDS - kept.len();
        let mut new = match self.count {
            Some(count) => self.best_of_count(conflicts, &kept, count, progress)?,
            None if self.is_within(LISTED) => {
                self.listed(&conflicts, &kept, (WORK, room), progress)?
            }
            None => self.random(&conflicts, &kept, WORK, 0..room, progress)?,
        };
        new.truncate(room);
        new.sort_unstable();
        let Ok(set) = Codebook::new(self.constraints.alphabet, kept.iter().chain(&new)) else {
            let rule = "the search found no word that meets the constraints";
            return Err(ParameterError::invalid("length", self.word_len, rule).into());
        };
        let pairs = set.confusable_pairs(&self.guarantee, 1, progress)?;
        assert!(pairs.is_empty(), "the designed set fails its check");
        Ok(set)
    }

    fn checked_kept(&self, progress: Progress) -> Result<Words, Error> {
        let Some(kept) = &self.kept else { return Ok(Vec::new()) };
        if let Some(count) = self.count {
            check::size("count", count, kept.word_count()..=Self::MAX_WORDS)
                .map_err(|error| error.given("the words to keep, which it includes"))?;
        }
        if let Some((a, b)) = kept.confusable_pairs(&self.guarantee, 1, progress)?.pop() {
            let rule = format!("words {} and {} of those to keep can be confused", a + 1, b + 1);
            return Err(ParameterError::invalid("edits", self.guarantee.edits, rule).into());
        }
        Ok(kept.words().map(Vec::from).collect())
    }

    /// The new words of a set of `count`, under the strictest test for which it finds enough.
    fn best_of_count(
        &self,
        conflicts: Conflicts,
        kept: &[Vec<u8>],
        count: usize,
        progress: Progress,
    ) -> Result<Words, Error> {
        let wanted = count - kept.len();
        let most = (SURPLUS * wanted).min(Self::MAX_WORDS);
        let search = |conflicts: &Conflicts, (work, listed), needed| {
            if !self.is_within(listed) {
                return self.random(conflicts, kept, work, needed..most, progress);
            }
            match self.random(conflicts, kept, QUICK_WORK, 0..most, progress)? {
                quick if quick.len() >= wanted => Ok(quick),
                _ => self.listed(conflicts, kept, (work, wanted), progress),
            }
        };
        let mut best = search(&conflicts, (WORK, LISTED), wanted)?;
        if best.len() < wanted {
            let rule = format!("the search found only {} words", kept.len() + best.len());
            let hint = "take longer words, fewer edits or constraints, or more effort";
            return Err(ParameterError::invalid("count", count, rule).with_hint(hint).into());
        }
        let stricter = std::iter::successors(conflicts.stricter(), Conflicts::stricter);
        // The last of these searches fails, and must not take long to do so.
        let short = (WORK.min(QUICK_WORK + work_for_pairs(wanted as u64)), POOL as u64);
        for conflicts in stricter.take_while(|_| wanted > 0) {
            match search(&conflicts, short, 0)? {
                words if words.len() >= wanted => best = words,
                _ => break,
            }
        }
        Ok(self.even_choice(best, kept, wanted))
    }

    /// The number of words, whatever the constraints.
    fn space(&self) -> u64 {
        (self.constraints.symbols.len() as u64).saturating_pow(self.word_len as u32)
    }

    /// Whether there are at most so many `words` for each unit of effort.
    fn is_within(&self, words: u64) -> bool {
        self.space() <= words * self.effort
    }

    /// New words from random candidates, up to the end of `counts`. It goes past its `work` only
    /// to reach their start, and while words come easily.
    fn random(
        &self,
        conflicts: &Conflicts,
        kept: &[Vec<u8>],
        work: u64,
        counts: Range<usize>,
        progress: Progress,
    ) -> Result<Words, Cancelled> {
        let most = kept.len() + counts.end;
        let mut greedy = Greedy { conflicts, words: kept.into(), most, work: 0 };
        let (mut draws, mut drawn) = (Draws::new(self.seed), vec![0; DRAWN * self.word_len]);
        let budget = work.min(work_for_pairs(self.space())) * self.effort;
        let mut is_owed = false;
        while (greedy.work < budget || is_owed) && !greedy.is_full() {
            let share = (greedy.work as f64 / budget as f64).min(1.0);
            progress.report_share("designing", share)?;
            greedy.work += WORK_PER_DRAW * drawn.len() as u64;
            let words = drawn.chunks_mut(self.word_len);
            let words =
                words.filter_map(|at| self.constraints.draw(at, &mut draws).then_some(&*at));
            let taken = greedy.fill(&conflicts.planes(words), progress.within(share..share))?;
            is_owed = greedy.words.len() < kept.len() + counts.start && taken >= EASILY_TAKEN;
        }
        Ok(greedy.words.split_off(kept.len()))
    }

    /// New words from all candidates: the lexicode, which is improved until it has `enough` if all
    /// fit in memory.
    fn listed(
        &self,
        conflicts: &Conflicts,
        kept: &[Vec<u8>],
        (work, enough): (u64, usize),
        progress: Progress,
    ) -> Result<Words, Cancelled> {
        let mut greedy = Greedy { conflicts, words: kept.into(), most: Self::MAX_WORDS, work: 0 };
        let empty = || conflicts.planes(std::iter::empty());
        let (mut pool, mut listed) = (empty(), 0);
        let flow = self.constraints.for_each(&mut Vec::new(), self.word_len, &mut |word| {
            if listed % DRAWN == 0 {
                let share = self.share_before(word);
                let mut result = progress.report_share("designing", share);
                if pool.count() == POOL {
                    let full = std::mem::replace(&mut pool, empty()).summarised();
                    result = greedy.fill(&full, progress.within(share..share)).map(drop);
                }
                if result.is_err() || greedy.is_full() {
                    return ControlFlow::Break(result);
                }
            }
            pool.push(word, &conflicts.guarantee.adapter);
            listed += 1;
            ControlFlow::Continue(())
        });
        flow.break_value().transpose()?;
        let pool = pool.summarised();
        greedy.fill(&pool, progress)?;
        let words = greedy.words.split_off(kept.len());
        if listed > POOL || words.len() >= enough.min(listed) {
            return Ok(words);
        }
        let goal = (work.min(work_for_pairs(listed as u64)) * self.effort, enough);
        improve((conflicts, &pool), [kept, &words], goal, self.seed, progress)
    }

    /// The share of all words that come before `word`, for the progress.
    fn share_before(&self, word: &[u8]) -> f64 {
        let base = self.constraints.alphabet as f64;
        word.iter().rfold(0.0, |share, &symbol| (share + f64::from(symbol)) / base)
    }

    /// `wanted` of `words`. They are dealt into so many hands, and from each comes the word whose
    /// symbols have been used least at their positions.
    fn even_choice(&self, mut words: Words, kept: &[Vec<u8>], wanted: usize) -> Words {
        Draws::new(self.seed).shuffle(&mut words);
        let mut uses = vec![[0u64; Codebook::MAX_ALPHABET]; self.word_len];
        let mut chosen: Words = Vec::new();
        for at in 0..kept.len() + wanted {
            let wear = |word: &&Vec<u8>| -> u64 {
                word.iter().zip(&uses).map(|(&symbol, uses)| uses[usize::from(symbol)]).sum()
            };
            let hand = || words.iter().skip(at - kept.len()).step_by(wanted).min_by_key(wear);
            let word = kept.get(at).or_else(hand).cloned().unwrap_or_default();
            word.iter().zip(&mut uses).for_each(|(&symbol, uses)| uses[usize::from(symbol)] += 1);
            chosen.push(word);
        }
        chosen.split_off(kept.len())
    }
}

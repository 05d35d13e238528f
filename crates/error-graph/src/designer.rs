//! Choosing and running a method.

use std::fmt;

use codes_core::progress::Progress;
use codes_core::{Code, Error, ParameterError, Symbols, check};

use crate::baseline::Formula;
use crate::search::{Problem, STAGE, best, exact, greedy};
use crate::space::Layout;
use crate::{Baseline, CheckCode, ErrorGraph, Evaluation, Labelling, evaluation};

/// A way to choose the checks. The result depends on neither the machine nor the thread count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The paper's heuristic (Section III): the word of the highest rank becomes a codeword, and
    /// the others with its data leave the graph. The time is in proportion to the edges.
    Greedy,
    /// Local search from the greedy code and from the baselines, and never worse than any of them.
    /// It adds a few seconds at most to what they take.
    #[default]
    Best,
    /// The optimum, by branch and bound.
    Exact,
}

/// A code, with what it misses.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// It encodes and detects.
    pub code: CheckCode,
    /// On the graph that it was designed for.
    pub evaluation: Evaluation,
    /// Whether it is proven that no check function misses less weight, to 12 digits.
    pub optimal: bool,
}

/// A word with its rank: the weight of the other words with its data, minus its own. The weight
/// of a word is that of its edges to and from words with other data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankedWord {
    /// The data, then the check.
    pub word: Vec<u8>,
    /// Its rank.
    pub rank: f64,
}

/// Designs the check cells at the end of a graph's words.
#[derive(Clone)]
pub struct Designer<'a> {
    problem: Problem<'a>,
    seed: u64,
    progress: Progress<'a>,
}

impl fmt::Debug for Designer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Designer");
        fields.field("m", &self.problem.layout.data.len).field("seed", &self.seed);
        fields.finish_non_exhaustive()
    }
}

impl<'a> Designer<'a> {
    /// The most edges for a design: about ten minutes of one core. In a graph of patterns, each
    /// pattern counts at each word.
    pub const MAX_EDGES: u64 = evaluation::MAX_EDGES;
    /// [`Method::Exact`] takes up to this many pairs of a data word and a check.
    pub const MAX_EXACT_WORDS: usize = exact::MAX_WORDS;
    /// [`Method::Exact`] gives up once it is on course to pass this many steps, about ten seconds.
    /// That depends on the weights, and mostly shows within a second.
    pub const MAX_EXACT_STEPS: u64 = 10_000_000_000;

    /// The first `m` cells of the graph's words hold data, and the rest the check.
    ///
    /// # Errors
    ///
    /// If that leaves no data cell or no check cell, or beyond [`Self::MAX_EDGES`].
    pub fn new(graph: &'a ErrorGraph, m: usize) -> Result<Self, Error> {
        let layout = Layout::new(graph.space, m)?;
        graph.check_edges(graph.tried_edges())?;
        let data = (0..layout.data.size() as u32).collect();
        Ok(Self { problem: Problem { graph, layout, data }, seed: 0, progress: Progress::NONE })
    }

    /// The data are the codewords of `outer`, so the checks are spent on the errors that it misses
    /// (Section III, second case).
    ///
    /// # Errors
    ///
    /// If its codewords do not fit the data cells, or it takes no message.
    pub fn with_outer_code<C: Code + ?Sized>(self, outer: &C) -> Result<Self, Error> {
        let space = self.problem.layout.data;
        check::size("the outer code's length", outer.codeword_len(), space.len..=space.len)?;
        check::range("the outer code's alphabet", outer.codeword_alphabet(), 1..=space.q as u64)?;
        let (len, q) = (outer.message_len(), outer.message_alphabet());
        let count = q.saturating_pow(len.min(64) as u32);
        check::range("the outer code's messages", count, 1..=ErrorGraph::MAX_WORDS as u64)?;
        let (mut message, mut data) = (C::Message::zeros(len), Vec::new());
        for mut rest in 0..count {
            for position in 0..len {
                message.set_symbol(position, rest % q);
                rest /= q;
            }
            match outer.encode(&message) {
                Ok(word) => data.push(space.checked_number("outer codeword", &*word)? as u32),
                Err(Error::Message(_)) => {}
                Err(other) => return Err(other),
            }
        }
        self.with_data(data)
    }

    /// The same for an outer code that is a list of `words`.
    ///
    /// # Errors
    ///
    /// If there is no word, or one is repeated or does not fit the data cells.
    pub fn with_outer_words(
        self,
        words: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        let space = self.problem.layout.data;
        // One word more than there are must repeat another.
        let words = words.into_iter().take(space.size() + 1);
        let numbers =
            words.map(|word| Ok(space.checked_number("outer codeword", word.as_ref())? as u32));
        self.with_data(numbers.collect::<Result<_, Error>>()?)
    }

    fn with_data(mut self, mut data: Vec<u32>) -> Result<Self, Error> {
        check::size("outer codewords", data.len(), 1..=usize::MAX)?;
        data.sort_unstable();
        if let Some(pair) = data.windows(2).find(|pair| pair[0] == pair[1]) {
            let word = format!("{:?}", self.problem.layout.data.word(pair[0] as usize));
            return Err(ParameterError::invalid("outer codeword", word, "it is repeated").into());
        }
        self.problem.data = data;
        Ok(self)
    }

    /// Another seed, in place of 0, for the random moves of [`Method::Best`].
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Reports to `progress`, which can end a design or a baseline with [`Error::Cancelled`].
    #[must_use]
    pub fn with_progress(self, progress: Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    /// Chooses the checks.
    ///
    /// # Errors
    ///
    /// Only for [`Method::Exact`], and only if no baseline detects everything: at once beyond
    /// [`Self::MAX_EXACT_WORDS`], and as soon as it is seen to need over [`Self::MAX_EXACT_STEPS`].
    pub fn design(&self, method: Method) -> Result<Design, Error> {
        let (problem, progress) = (&self.problem, self.progress);
        let (codewords, proven) = match method {
            Method::Greedy => (greedy::codewords(problem, progress)?, false),
            Method::Best => best::search(problem, &self.formulas(), self.seed, progress)?,
            Method::Exact => (self.optimum()?, true),
        };
        progress.report_share(STAGE, 1.0)?;
        self.finish(&codewords, proven)
    }

    /// One of the known codes, on the same data.
    ///
    /// # Errors
    ///
    /// If it needs a power of two as q.
    pub fn baseline(&self, baseline: Baseline) -> Result<Design, Error> {
        let formula = Formula::new(self.problem.layout, baseline)?;
        self.finish(&formula.codewords(&self.problem.data), false)
    }

    /// The known codes that exist for this q. For bits, the two labellings are the same.
    pub fn baselines(&self) -> Vec<Baseline> {
        use Baseline::{Linear, Unidirectional};
        use Labelling::{Binary, Gray};
        match self.problem.layout.words.q {
            2 => vec![Unidirectional(Binary), Linear(Binary)],
            q if !q.is_power_of_two() => vec![Unidirectional(Binary)],
            _ => vec![Unidirectional(Binary), Unidirectional(Gray), Linear(Binary), Linear(Gray)],
        }
    }

    /// All words with their ranks before the first choice, in lexicographic order (Table II).
    pub fn ranks(&self) -> impl Iterator<Item = RankedWord> + use<> {
        self.spelt(greedy::ranks(&self.problem))
    }

    /// The codewords in the order that [`Method::Greedy`] chooses them, with their ranks then.
    pub fn greedy_choices(&self) -> impl Iterator<Item = RankedWord> + use<> {
        self.spelt(
            greedy::choices(&self.problem, Progress::NONE).expect("only an observer cancels"),
        )
    }

    fn spelt(&self, ranks: Vec<(u32, f64)>) -> impl Iterator<Item = RankedWord> + use<> {
        let space = self.problem.layout.words;
        ranks
            .into_iter()
            .map(move |(word, rank)| RankedWord { word: space.word(word as usize), rank })
    }

    fn formulas(&self) -> Vec<Formula> {
        let formula = |baseline| Formula::new(self.problem.layout, baseline).ok();
        self.baselines().into_iter().filter_map(formula).collect()
    }

    fn optimum(&self) -> Result<Vec<u32>, Error> {
        let problem = &self.problem;
        let meter = self.progress.meter(STAGE, problem.data.len() as u64);
        for codewords in self.formulas().iter().map(|formula| formula.codewords(&problem.data)) {
            if problem.weight(&codewords, &meter)? == 0.0 {
                return Ok(codewords);
            }
        }
        let refusal = |rule: String| {
            let error = ParameterError::invalid("method", "exact", rule);
            Error::from(error.with_hint("use the method best, or fewer cells"))
        };
        if !exact::fits(problem) {
            let (words, most) = (problem.data.len() * problem.choices(), Self::MAX_EXACT_WORDS);
            return Err(refusal(format!("there are {words} words, and the limit is {most}")));
        }
        exact::optimum(problem, Self::MAX_EXACT_STEPS, &meter, 1)?.ok_or_else(|| {
            refusal(format!(
                "the proof is too long; the limit is {:e} steps",
                Self::MAX_EXACT_STEPS
            ))
        })
    }

    fn finish(&self, codewords: &[u32], proven: bool) -> Result<Design, Error> {
        let Problem { graph, layout, .. } = self.problem;
        let evaluation = graph.evaluation(layout, codewords, self.progress)?;
        let optimal = proven || evaluation.undetected_edges == 0;
        Ok(Design { code: CheckCode::from_numbers(layout, codewords), evaluation, optimal })
    }
}

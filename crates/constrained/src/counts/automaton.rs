//! The exact count for least-period avoidance, as walks in an automaton.

use alloc::collections::BTreeMap;
use alloc::{vec, vec::Vec};

use codes_core::{Error, ParameterError, check};
use num_bigint::BigUint;

use super::{check_words, power};
use crate::PeriodConstraint;

const MAX_P: usize = 16;
const MAX_STATES: usize = 1 << 16;
/// In additions of machine words.
const MAX_WORK: u64 = 1 << 32;

/// What the future of a word depends on.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    /// The last p − 1 symbols, newest first, renamed 1, 2, … as they appear. 0 is no symbol yet.
    recent: [u8; MAX_P - 1],
    /// For each period from ⌈p/2⌉ on, how many symbols in a row have repeated at that distance.
    repeats: [u16; MAX_P / 2],
}

impl State {
    /// The state after `symbol`, unless that completes a periodic window.
    fn then(&self, symbol: u8, p: usize, window: usize) -> Option<Self> {
        let mut next = Self::default();
        for (index, period) in (p.div_ceil(2)..p).enumerate() {
            if self.recent[period - 1] == symbol {
                next.repeats[index] = self.repeats[index] + 1;
            }
            if usize::from(next.repeats[index]) == window - period {
                return None;
            }
        }
        let (mut names, mut used) = ([0; MAX_P + 1], 0);
        let symbols = core::iter::once(symbol).chain(self.recent).take_while(|&symbol| symbol > 0);
        for (out, symbol) in next.recent[..p - 1].iter_mut().zip(symbols) {
            let name = &mut names[usize::from(symbol)];
            if *name == 0 {
                used += 1;
                *name = used;
            }
            *out = *name;
        }
        Some(next)
    }
}

struct Edge {
    from: usize,
    to: usize,
    /// How many symbols lead this way.
    symbols: u64,
}

/// The edges between the states that can be reached from state 0, and the number of states.
fn automaton(p: usize, window: usize, q: u64) -> Option<(Vec<Edge>, usize)> {
    let mut states = vec![State::default()];
    let mut numbers = BTreeMap::from([(states[0], 0)]);
    let (mut edges, mut from) = (Vec::new(), 0);
    while let Some(&state) = states.get(from) {
        let named = state.recent.into_iter().fold(0, u8::max);
        for symbol in 1..=named + u8::from(u64::from(named) < q) {
            let Some(next) = state.then(symbol, p, window) else { continue };
            let to = *numbers.entry(next).or_insert_with(|| {
                states.push(next);
                states.len() - 1
            });
            let symbols = if symbol > named { q - u64::from(named) } else { 1 };
            edges.push(Edge { from, to, symbols });
        }
        if states.len() > MAX_STATES {
            return None;
        }
        from += 1;
    }
    Some((edges, states.len()))
}

/// The words in which no window has a period below `p`: a_q(n, ℓ, p).
///
/// The work grows exponentially with `p`, and with the square of `n`. The limits are p ≤ 16, an
/// automaton of 2^16 states (p ≤ 11 for bits and p ≤ 8 for any alphabet, at windows up to 32), and
/// some seconds of additions.
///
/// # Errors
///
/// [`Error::Parameter`] beyond those limits, before the counting starts; if `n` or `q` is out of
/// range; or as for [`PeriodConstraint::below`].
pub fn least_period_avoiding(n: usize, p: usize, window: usize, q: u64) -> Result<BigUint, Error> {
    check_words(n, q)?;
    PeriodConstraint::below(p, window)?;
    if n < window {
        return Ok(power(q, n));
    }
    let hint = "the closed forms and the bounds reach further";
    check::size("p", p, 2..=MAX_P).map_err(|error| error.with_hint(hint))?;
    let (edges, states) = automaton(p, window, q).ok_or_else(|| {
        ParameterError::invalid("p", p, format_args!("the count needs over {MAX_STATES} states"))
            .given(format_args!("window = {window} and q = {q}"))
            .with_hint(hint)
    })?;
    // An addition costs its digits, and about as much as 16 more.
    let work = |n: u64| edges.len() as u64 * n * (n * u64::from(q.ilog2() + 1) / 128 + 16);
    let most = (0..=n as u64).rfind(|&n| work(n) <= MAX_WORK).unwrap_or(0);
    check::range("n", n as u64, 0..=most).map_err(|error| {
        error.given(format_args!("p = {p}, window = {window} and q = {q}")).with_hint(hint)
    })?;

    let mut words = vec![BigUint::ZERO; states];
    let mut longer = words.clone();
    words[0] = 1u32.into();
    for _ in 0..n {
        longer.iter_mut().for_each(|count| count.clone_from(&BigUint::ZERO));
        for &Edge { from, to, symbols } in &edges {
            match symbols {
                1 => longer[to] += &words[from],
                _ => longer[to] += &words[from] * symbols,
            }
        }
        core::mem::swap(&mut words, &mut longer);
    }
    Ok(words.into_iter().sum())
}

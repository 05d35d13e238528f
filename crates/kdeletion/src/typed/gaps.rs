//! The codewords nearest to a read with gaps: symbols that are known to be unreadable.
//!
//! A gap stands for any one symbol, or for none. Each way to place the edits gives a template, which
//! is a word with some open positions. The residue is linear in their symbols, so those that fit are
//! found by meeting in the middle.

use codes_core::Repair;
use codes_math::binomial;

use super::Typed;
use super::parameters::neighbours;

/// A bound on the words of `n` symbols that `edits` edits turn into a read with so many `gaps`,
/// which is `net` shorter: Σ C(gaps, j)·q^(gaps − j)·N(edits, net + j), where j gaps stand for no
/// symbol and N counts [`neighbours`].
pub fn candidates(n: usize, q: usize, gaps: usize, edits: usize, net: isize) -> u128 {
    let term = |empty: usize| {
        let choices = binomial(gaps as u64, empty as u64).unwrap_or(u128::MAX);
        let fillings = (q as u128).saturating_pow((gaps - empty) as u32);
        let others = neighbours(n, q, edits, net + empty as isize);
        choices.saturating_mul(fillings).saturating_mul(others)
    };
    (0..=gaps).map(term).fold(0, u128::saturating_add)
}

/// The codewords that exactly `edits` edits, beside the gaps, turn into `read`. A gap is reported as
/// a substitution, or as an insertion if it stands for no symbol.
pub fn at_distance(code: &Typed, read: &[u8], edits: usize) -> Vec<(Vec<u8>, Repair)> {
    let mut search = Search { code, template: Vec::new(), found: Vec::new() };
    search.walk(read, code.gaps_in(read), edits, Repair::CLEAN);
    let mut found = search.found;
    found.sort_by(|a, b| (&a.0, a.1.edits()).cmp(&(&b.0, b.1.edits())));
    found.dedup_by(|a, b| a.0 == b.0);
    found
}

struct Search<'a> {
    code: &'a Typed,
    /// The word so far. A symbol outside the alphabet marks an open position.
    template: Vec<u8>,
    found: Vec<(Vec<u8>, Repair)>,
}

impl Search<'_> {
    /// Extends the template in every way that explains `rest`, with its `gaps`, by `edits` edits.
    fn walk(&mut self, rest: &[u8], gaps: usize, edits: usize, repair: Repair) {
        let (code, len) = (self.code, self.template.len());
        if len + rest.len() + edits < code.n || len + rest.len() > code.n + gaps + edits {
            return;
        }
        if rest.is_empty() && edits == 0 {
            return self.solve(repair);
        }
        // With no edit left, there is no choice up to the next gap.
        let copied = rest.iter().take_while(|&&symbol| edits == 0 && !code.is_gap(symbol)).count();
        if copied > 0 {
            self.template.extend_from_slice(&rest[..copied]);
            self.walk(&rest[copied..], gaps, 0, repair);
            return self.template.truncate(len);
        }
        // Explains `used` symbols of the read by `written`, at the `cost` of so many edits.
        let mut step = |used: usize, written: &[u8], cost: usize, undone: Repair| {
            let Some(edits) = edits.checked_sub(cost) else { return };
            let (gaps, repair) = (gaps - code.gaps_in(&rest[..used]), [repair, undone]);
            self.template.extend_from_slice(written);
            self.walk(&rest[used..], gaps, edits, repair.into_iter().sum());
            self.template.truncate(len);
        };
        step(0, &[Typed::GAP], 1, Repair::deleted(1));
        let Some(&first) = rest.first() else { return };
        let cost = usize::from(!code.is_gap(first));
        step(1, &[Typed::GAP], cost, Repair::substituted(1));
        step(1, &[], cost, Repair::inserted(1));
        if !code.is_gap(first) {
            step(1, &[first], 0, Repair::CLEAN);
            // A swap with a gap is no more than a substitution beside that gap.
            if let Some(&second) = rest.get(1).filter(|&&next| next != first && !code.is_gap(next))
            {
                step(2, &[second, first], 1, Repair::substituted(2));
            }
        }
    }

    /// Finds the codewords that fit the whole template.
    fn solve(&mut self, repair: Repair) {
        let (code, template) = (self.code, &self.template);
        let (mut open, mut missing) = (Vec::new(), code.residue);
        for (at, (terms, &symbol)) in code.terms.chunks(code.q).zip(template).enumerate() {
            match terms.get(usize::from(symbol)) {
                Some(&term) => missing = code.modulus.sub(missing, term),
                None => open.push(at),
            }
        }
        let (listed, tried) = open.split_at(open.len() / 2);
        let mut table: Vec<(u64, usize)> = values(code, listed).into_iter().zip(0..).collect();
        table.sort_unstable();
        for (filling, value) in values(code, tried).into_iter().enumerate() {
            let wanted = code.modulus.sub(missing, value);
            let first = table.partition_point(|entry| entry.0 < wanted);
            for &(_, other) in table[first..].iter().take_while(|entry| entry.0 == wanted) {
                let (mut word, mut digits) = (template.clone(), filling * table.len() + other);
                for &at in &open {
                    (word[at], digits) = ((digits % code.q) as u8, digits / code.q);
                }
                if code.is_codeword(&word) {
                    self.found.push((word, repair));
                }
            }
        }
    }
}

/// What each filling of `positions` adds to a word. The first position varies fastest.
fn values(code: &Typed, positions: &[usize]) -> Vec<u64> {
    positions.iter().fold(vec![0], |sums, &at| {
        let with = |&term: &u64| sums.iter().map(move |&sum| code.modulus.add(sum, term));
        code.terms_at(at).iter().flat_map(with).collect()
    })
}

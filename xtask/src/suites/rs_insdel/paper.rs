//! The algorithms and claims of Singhvi's paper.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, ensure};
use codes_channel::{Rng, all_words};
use rs_insdel::{
    Code, CubicField, ErrorClass, RsInsdel, find_condition_witness, half_singleton_bound,
};

use super::guarantees::triples;
use crate::suite::{Suite, agree};

const AUTHOR: &str = "Singhvi";
const PRIMES: [u64; 4] = [5, 7, 11, 13];

/// For m₁ = (1, 2, 3) and m₂ = (4, 5, 6): p, the first five symbols, and the ratio of the first,
/// third and fourth. Each is given by its coefficients of 1, γ and γ².
const REFERENCE: [(u64, [[u64; 3]; 5], [u64; 3]); 2] = [
    (7, [[0, 4, 0], [3, 0, 0], [3, 4, 3], [0, 2, 2], [1, 1, 4]], [2, 1, 0]),
    (256, [[9, 3, 0], [15, 10, 131], [9, 250, 10], [18, 23, 93], [226, 181, 28]], [13, 27, 69]),
];

pub fn add_facts(suite: &mut Suite, deep: bool) {
    suite.fact(AUTHOR, "Theorems 2 and 3: Algorithms A and B agree", move || decoders_agree(deep));
    suite.fact(AUTHOR, "Algorithm B, lines 1 to 7 as printed", printed_closed_form);
    suite.fact(AUTHOR, "Construction 1 satisfies the algebraic condition", || {
        for (n, p) in [(3, 3), (5, 5), (7, 7), (11, 11), (13, 13), (101, 101), (255, 256)] {
            let code = RsInsdel::new(n, p)?;
            agree("witness", find_condition_witness(&code.points(), 2, p)?, None)?;
            let bound = half_singleton_bound(n, 2)?;
            ensure!(n == 3 || code.corrects() == ErrorClass::Indels(bound).into(), "n = {n}");
        }
        Ok("n = p for p = 3 to 13 and 101, and δ + γ/δ at n = 255; all reach n - 2k + 1".into())
    });
    suite.fact(AUTHOR, "Proposition 1 and Remark 1, against all codewords", condition_and_bound);
    suite.fact(AUTHOR, "Reference codewords and ratios", reference);
}

fn ratio(field: &CubicField, [a, b, c]: [u64; 3]) -> Result<u64> {
    Ok(field.div(field.sub(a, b)?, field.sub(b, c)?)?)
}

fn reference() -> Result<String> {
    for (p, symbols, beta) in REFERENCE {
        let code = RsInsdel::new(5, p)?;
        let field = code.field();
        agree("cubic", field.cubic(), [2, 0, 0])?;
        let word = code.encode(&[field.symbol([1, 2, 3])?, field.symbol([4, 5, 6])?])?;
        for (&symbol, expected) in word.iter().zip(symbols) {
            agree("symbol", field.coefficients(symbol)?, expected)?;
        }
        let three = [word[0], word[2], word[3]];
        agree("β", field.coefficients(ratio(field, three)?)?, beta)?;
        agree("positions", code.locate(three)?, Some([0, 2, 3]))?;
        agree("codeword", code.fill_deletions(&three)?, word)?;
    }
    Ok("five symbols and β over F₇ and GF(256)".into())
}

/// Both decoders see only the ratio of three symbols, and (β, 0, -1) has the ratio β. The paper's
/// loop over all triples is run once for each code, as a table.
fn decoders_agree(deep: bool) -> Result<String> {
    for (n, p) in PRIMES.map(|p| (p as usize, p)).into_iter().chain([(255, 256)]) {
        let closed_form = RsInsdel::new(n, p)?;
        let (field, points) = (closed_form.field(), closed_form.points());
        let search = RsInsdel::from_points(&points, p)?;
        let mut by_ratio = vec![[0; 3]; field.order() as usize];
        for positions in triples(n) {
            let beta = ratio(field, positions.map(|at| points[at]))?;
            by_ratio[beta as usize] = positions.map(|at| at as u8);
        }
        let (minus_one, mut valid) = (field.sub(0, 1)?, 0);
        let search_every = if p < 256 {
            1
        } else if deep {
            251
        } else {
            4099
        };
        for (beta, positions) in (0..).zip(by_ratio) {
            let three = [beta, 0, minus_one];
            let expected = (positions != [0; 3]).then_some(Some(positions.map(usize::from)));
            agree("Algorithm B", closed_form.locate(three).ok(), expected)?;
            if beta % search_every == 0 {
                agree("Algorithm A", search.locate(three).ok(), expected)?;
                agree("message", search.decode(&three), closed_form.decode(&three))?;
            }
            valid += usize::from(expected.is_some());
        }
        agree("valid ratios", valid, n * (n - 1) * (n - 2) / 6)?;
    }
    Ok("every ratio for p = 5 to 13 and 256 (the search on a sample); 16.3% valid at n = 255"
        .into())
}

fn printed_closed_form() -> Result<String> {
    for p in PRIMES {
        let code = RsInsdel::new(p as usize - 1, p)?;
        let (field, word) = (code.field(), code.encode(&[17, 29])?);
        let reduce = |value: i64| value.rem_euclid(p as i64) as u64;
        let divide = |above, below| field.div(reduce(above), reduce(below)).map(|x| x as i64);
        for positions in triples(word.len()) {
            let three = positions.map(|at| word[at]);
            let beta = ratio(field, three)?;
            let [c, b, a] = field.coefficients(beta)?.map(|x| x as i64);
            let [t, s, r] = field.coefficients(field.mul(beta, p)?)?.map(|x| x as i64);
            let theta = divide(a, r)?;
            let tt = t * theta;
            let above = b - theta * (c * c + s - 2 * c * tt + tt * tt);
            let second = divide(above, 2 * (c + c * c - 2 * c * tt + tt * (tt - 1)))?;
            let first = second * (1 + 2 * c - 2 * tt) + theta * (c - tt);
            let printed = [first, second, -second - theta].map(|delta| reduce(delta - 1) as usize);
            agree("positions", code.locate(three)?, Some(printed))?;
        }
    }
    Ok("every triple for p = 5, 7, 11 and 13".into())
}

/// Whether two codewords of dimension `k` share `len` symbols in order.
fn codewords_collide(field: &CubicField, points: &[u64], k: usize, len: usize) -> Result<bool> {
    let sets = (0..1u32 << points.len()).filter(|set| set.count_ones() as usize == len);
    let (sets, mut owners): (Vec<u32>, _) = (sets.collect(), HashMap::new());
    for (index, message) in all_words::<[u64]>(k, field.order()).enumerate() {
        let value =
            |&x| message.iter().try_fold(0, |sum, &term| field.add(field.mul(sum, x)?, term));
        let word = points.iter().map(value).collect::<Result<Vec<u64>, _>>()?;
        for set in &sets {
            let kept = (0..word.len()).filter(|at| set >> at & 1 == 1);
            let key = kept.fold(0, |key, at| key * field.order() + word[at]);
            if *owners.entry(key).or_insert(index) != index {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn condition_and_bound() -> Result<String> {
    let (field, mut rng) = (CubicField::new(3)?, Rng::new(1));
    for (n, k, trials) in [(4, 2, 100), (5, 2, 100), (6, 3, 20)] {
        let mut outcomes = HashSet::new();
        let lists = std::iter::repeat_with(|| rng.word::<[u64]>(n, field.order()));
        let distinct = |points: &Vec<u64>| points.iter().collect::<HashSet<_>>().len() == n;
        for points in lists.filter(distinct).take(trials) {
            let holds = find_condition_witness(&points, k, 3)?.is_none();
            let left = n - half_singleton_bound(n, k)?;
            let corrects = !codewords_collide(&field, &points, k, left)?;
            ensure!(holds == corrects || (k > 2 && corrects), "{points:?} at k = {k}");
            ensure!(codewords_collide(&field, &points, k, left - 1)?, "{points:?} beat the bound");
            outcomes.insert(holds);
        }
        agree("outcomes seen", outcomes.len(), 2)?;
    }
    Ok("220 point lists over GF(27), k = 2 and 3: the bound is met, and never passed".into())
}

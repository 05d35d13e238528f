//! A graph as a full matrix of weights, and random graphs of each form.

use codes_channel::{Rng, all_words};
use error_graph::*;
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-11 * a.abs().max(b.abs())
}

pub struct Matrix {
    pub words: Vec<Vec<u8>>,
    /// With 0 on the diagonal.
    pub weights: Vec<Vec<f64>>,
}

impl Matrix {
    pub fn new(n: usize, q: u64, mut weight: impl FnMut(&[u8], &[u8]) -> f64) -> Self {
        let words: Vec<_> = all_words::<[u8]>(n, q).collect();
        let row =
            |a: &Vec<u8>| words.iter().map(|b| if a == b { 0.0 } else { weight(a, b) }).collect();
        Self { weights: words.iter().map(row).collect(), words }
    }

    pub fn number(&self, word: &[u8]) -> usize {
        self.words.binary_search_by(|known| known[..].cmp(word)).unwrap()
    }

    /// The edges among `words`.
    pub fn edges(&self, words: &[usize]) -> Vec<(usize, usize, f64)> {
        let pairs = words.iter().flat_map(|&a| words.iter().map(move |&b| (a, b)));
        pairs.map(|(a, b)| (a, b, self.weights[a][b])).filter(|edge| edge.2 > 0.0).collect()
    }

    pub fn weight(&self, words: &[usize]) -> f64 {
        words.iter().flat_map(|&a| words.iter().map(move |&b| self.weights[a][b])).sum()
    }

    /// Compares everything that `graph` says about itself and about `code`.
    pub fn assert_matches(&self, graph: &ErrorGraph, code: &CheckCode) {
        let all: Vec<_> = (0..self.words.len()).collect();
        assert_eq!(graph.edge_count(), self.edges(&all).len() as u64);
        assert!(close(graph.total_weight(), self.weight(&all)));
        let codewords: Vec<_> = code.codewords().map(|word| self.number(&word)).collect();
        let (expected, found) = (self.edges(&codewords), graph.evaluate(code).unwrap());
        assert_eq!(found.undetected_edges, expected.len() as u64);
        assert!(close(found.undetected_weight, self.weight(&codewords)));
        let listed: Vec<_> = graph.undetected(code).unwrap().collect();
        assert_eq!(listed.len(), expected.len());
        for (edge, (a, b, weight)) in listed.iter().zip(expected) {
            assert_eq!((&edge.from, &edge.to), (&self.words[a], &self.words[b]));
            assert!(close(edge.weight, weight));
        }
    }
}

/// Half of the weights are 0, and the others span six powers of ten.
fn random_weight(rng: &mut Rng) -> f64 {
    rng.below(2) as f64 * 10f64.powf(-1.0 - 6.0 * rng.fraction())
}

pub fn random_graph(n: usize, q: u64, rng: &mut Rng) -> (ErrorGraph, Matrix) {
    match rng.below(3) {
        0 => random_cells(n, q, rng),
        1 => random_patterns(n, q, rng),
        _ => {
            let mut list = EdgeList::new(n, q).unwrap();
            let matrix = Matrix::new(n, q, |from, to| {
                let weight = random_weight(rng);
                list.insert(from, to, weight).unwrap();
                weight
            });
            (ErrorGraph::from_edges(&list), matrix)
        }
    }
}

pub fn random_cells(n: usize, q: u64, rng: &mut Rng) -> (ErrorGraph, Matrix) {
    let (mut cells, mut tables) = (Vec::new(), Vec::new());
    for _ in 0..n {
        let mut cell = CellModel::new(q).unwrap();
        let mut table = Matrix::new(1, q, |from, to| {
            let weight = random_weight(rng);
            cell.insert(from[0], to[0], weight).unwrap();
            weight
        });
        for (level, row) in table.weights.iter_mut().enumerate() {
            row[level] = 1.0 - row.iter().sum::<f64>();
            if rng.below(2) == 0 {
                row[level] = rng.below(4) as f64 / 4.0;
                cell.insert(level as u8, level as u8, row[level]).unwrap();
            }
        }
        cells.push(cell);
        tables.push(table.weights);
    }
    let product = |a: &[u8], b: &[u8]| {
        (0..n).map(|i| tables[i][usize::from(a[i])][usize::from(b[i])]).product()
    };
    (ErrorGraph::from_cells(&cells).unwrap(), Matrix::new(n, q, product))
}

fn random_patterns(n: usize, q: u64, rng: &mut Rng) -> (ErrorGraph, Matrix) {
    let kinds = [PatternKind::Cyclic, PatternKind::Bounded, PatternKind::Xor];
    let kind = kinds[rng.position(if q.is_power_of_two() { 3 } else { 2 })];
    let mut known = std::collections::BTreeMap::new();
    let matrix = Matrix::new(n, q, |a, b| {
        let offset = |(&a, &b): (&u8, &u8)| match kind {
            PatternKind::Xor => i16::from(a ^ b),
            PatternKind::Cyclic => (i16::from(b) - i16::from(a)).rem_euclid(q as i16),
            _ => i16::from(b) - i16::from(a),
        };
        let offsets: Vec<_> = a.iter().zip(b).map(offset).collect();
        *known.entry(offsets).or_insert_with(|| random_weight(rng))
    });
    let patterns = known.into_iter().map(|(e, w)| ErrorPattern::new(e).with_weight(w).unwrap());
    (ErrorGraph::from_patterns(n, q, kind, patterns).unwrap(), matrix)
}

pub fn random_code(n: usize, m: usize, q: u64, rng: &mut Rng) -> CheckCode {
    CheckCode::new(n, m, q, |_| rng.below(q.pow((n - m) as u32)) as u32).unwrap()
}

pub fn refusal<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

//! The three forms of graph, the ready models, and evaluation.

use codes_channel::Rng;
use error_graph::*;
use proptest::prelude::{prop_assert, proptest};

use crate::oracle::{Matrix, close, random_cells, random_code, random_graph, refusal, seeded};

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_form_matches_its_matrix(seed: u64, q in 2..=5u64, n in 2..=6usize) {
        let (mut rng, n) = (Rng::new(seed), n.min(125u64.ilog(q) as usize));
        let (graph, mut matrix) = random_graph(n, q, &mut rng);
        let code = random_code(n, 1 + rng.position(n - 1), q, &mut rng);
        matrix.assert_matches(&graph, &code);
        matrix.weights.iter_mut().flatten().for_each(|weight| *weight = f64::from(*weight > 0.0));
        matrix.assert_matches(&graph.unweighted(), &code);
        prop_assert!(graph.unweighted().evaluate(&code).unwrap().undetected_probability.is_none());
    }
}

#[test]
fn cells_match_across_their_blocks() {
    let mut rng = Rng::new(1);
    for (n, q) in [(10, 2), (5, 4), (2, 17)] {
        let (graph, matrix) = random_cells(n, q, &mut rng);
        matrix.assert_matches(&graph, &random_code(n, n - 1, q, &mut rng));
    }
    // Five blocks of one cell, where only 0 and 1 are ever confused.
    let mut cell = CellModel::new(17).unwrap();
    cell.insert(0, 1, 0.5).unwrap();
    let code = CheckCode::from_codewords(5, 4, 17, [[0, 0, 7, 0, 0], [1, 1, 7, 0, 1]]).unwrap();
    let found = ErrorGraph::from_cell(5, &cell).unwrap().evaluate(&code).unwrap();
    assert_eq!((found.undetected_edges, found.undetected_weight), (1, 0.0625));
}

#[test]
fn ready_models_match_their_definitions() {
    let mut rng = Rng::new(1);
    let mut compare = |graph: Result<ErrorGraph, Error>, is_edge: &dyn Fn(&[u8], &[u8]) -> bool| {
        let graph = graph.unwrap();
        let (n, q) = (graph.word_len(), graph.word_alphabet());
        let matrix = Matrix::new(n, q, |a, b| is_edge(a, b).into());
        matrix.assert_matches(&graph, &CheckCode::new(n, n - 1, q, |_| 1).unwrap());
        matrix.assert_matches(&graph, &random_code(n, n - 1, q, &mut rng));
    };
    let steps = |a: &[u8], b: &[u8]| -> Vec<i16> {
        a.iter().zip(b).map(|(&a, &b)| i16::from(b) - i16::from(a)).filter(|&s| s != 0).collect()
    };
    compare(ErrorGraph::bit_flips(6, 3), &|a, b| steps(a, b).len() <= 3);
    let faults = [StuckCell { position: 0, level: 2 }, StuckCell { position: 2, level: 1 }];
    compare(ErrorGraph::stuck_at(3, 3, &faults), &|a, b| b == [2, a[1], 1]);
    for drift in [Drift::Up, Drift::Down, Drift::Unidirectional, Drift::Mixed] {
        compare(ErrorGraph::limited_magnitude(3, 5, 2, 2, drift), &|a, b| {
            let steps = steps(a, b);
            let [up, down] = [1, -1].map(|sign| steps.iter().all(|step| step.signum() == sign));
            let allowed = match drift {
                Drift::Up => up,
                Drift::Down => down,
                Drift::Unidirectional => up || down,
                _ => true,
            };
            allowed && steps.len() <= 2 && steps.iter().all(|step| step.abs() <= 2)
        });
    }
}

#[test]
fn the_probability_is_that_of_a_random_codeword() {
    let chance = |graph: ErrorGraph| {
        let parity = CheckCode::from_checks(2, 1, 2, &[0, 1]).unwrap();
        graph.evaluate(&parity).unwrap().undetected_probability
    };
    // As chances, and as counts: 00 becomes 11 one time in 100, and 11 becomes 00 one time in 25.
    for rows in
        [&[(0, 1, 0.1), (1, 0, 0.2)][..], &[(0, 1, 1.), (0, 0, 9.), (1, 0, 5.), (1, 1, 20.)]]
    {
        let mut cell = CellModel::new(2).unwrap();
        rows.iter().for_each(|&(from, to, weight)| cell.insert(from, to, weight).unwrap());
        assert!(close(chance(ErrorGraph::from_cell(2, &cell).unwrap()).unwrap(), 0.025));
    }
    let mut list = EdgeList::new(2, 2).unwrap();
    list.insert(&[0, 0], &[1, 1], 0.25).unwrap();
    list.insert(&[1, 1], &[0, 0], 0.25).unwrap();
    assert_eq!(chance(ErrorGraph::from_edges(&list)), Some(0.25));
    list.insert(&[0, 0], &[0, 1], 1.0).unwrap();
    assert_eq!(chance(ErrorGraph::from_edges(&list)), None);
    list.insert(&[0, 0], &[0, 0], 0.75).unwrap();
    assert_eq!(chance(ErrorGraph::from_edges(&list)), Some(0.1875));
}

#[test]
fn bad_models_are_named() {
    let mut cell = CellModel::new(2).unwrap();
    assert!(refusal(cell.insert(0, 1, -0.5)).ends_with("cannot be negative"));
    assert!(refusal(cell.insert(0, 1, f64::NAN)).starts_with("weight = NaN"));
    assert!(refusal(cell.insert(0, 2, 0.5)).starts_with("level = 2"));
    cell.insert(0, 1, 1e200).unwrap();
    assert!(refusal(cell.insert(0, 1, 0.5)).ends_with("repeated"));
    assert!(refusal(ErrorGraph::from_cell(2, &cell)).contains("weight of staying"));
    cell.insert(0, 0, 1.0).unwrap();
    assert!(refusal(ErrorGraph::from_cell(2, &cell)).contains("divide them"));
    assert!(refusal(ErrorGraph::from_cells(&[cell, CellModel::new(3).unwrap()])).contains("same"));

    let mut list = EdgeList::new(2, 2).unwrap();
    assert!(refusal(list.insert(&[0], &[0, 1], 1.0)).contains("needs 2 cells"));
    list.insert(&[0, 0], &[0, 1], 1.0).unwrap();
    assert!(refusal(list.insert(&[0, 0], &[0, 1], 1.0)).ends_with("repeated"));
    assert_eq!(ErrorGraph::from_edges(&list).edge_count(), 1);

    let patterns = |q, kind, list: &[[i16; 2]]| {
        refusal(ErrorGraph::from_patterns(2, q, kind, list.iter().map(|&e| ErrorPattern::new(e))))
    };
    assert!(patterns(3, PatternKind::Xor, &[]).contains("power of two"));
    assert!(patterns(3, PatternKind::Cyclic, &[[0, 1], [0, -2]]).ends_with("repeated"));
    assert!(patterns(3, PatternKind::Bounded, &[[0, 0]]).ends_with("nothing"));
    assert!(patterns(3, PatternKind::Bounded, &[[i16::MIN, 0]]).ends_with("from -2 to 2"));
    let twice = [StuckCell { position: 1, level: 0 }; 2];
    assert!(refusal(ErrorGraph::stuck_at(2, 2, &twice)).ends_with("repeated"));
}

#[test]
fn large_graphs_are_refused_with_the_limit() {
    for n in [12, usize::MAX] {
        assert!(refusal(ErrorGraph::flash_retention(n)).contains("the most is 11"));
    }
    assert!(refusal(CellModel::new(u64::MAX)).contains("the most is 256"));
    assert!(refusal(ErrorGraph::bit_flips(22, 22)).contains("the most is 1048576"));
    assert!(refusal(ErrorGraph::bit_flips(3, usize::MAX)).contains("the most is 3"));
    assert!(refusal(Designer::new(&ErrorGraph::bit_flips(22, 5).unwrap(), 9)).contains("limit"));
}

//! The three methods and the baselines.

use codes_channel::{Rng, all_words};
use codes_textbook::observer::assert_cancels;
use error_graph::progress::Progress;
use error_graph::*;
use proptest::prelude::{prop_assert, prop_assert_eq, proptest};

use crate::oracle::{Matrix, close, random_graph, refusal, seeded};

/// Some of the data words, as an outer code.
fn random_data(m: usize, q: u64, most: usize, rng: &mut Rng) -> Vec<Vec<u8>> {
    let mut words: Vec<_> = all_words::<[u8]>(m, q).collect();
    let count = if rng.below(2) == 0 { most } else { 1 + rng.position(most) };
    while words.len() > count {
        words.remove(rng.position(words.len()));
    }
    words
}

fn groups(matrix: &Matrix, data: &[Vec<u8>]) -> Vec<Vec<usize>> {
    let group =
        |data| (0..matrix.words.len()).filter(|&w| matrix.words[w].starts_with(data)).collect();
    data.iter().map(Vec::as_slice).map(group).collect()
}

fn lightest(matrix: &Matrix, groups: &[Vec<usize>], chosen: &mut Vec<usize>) -> f64 {
    let Some(group) = groups.get(chosen.len()) else { return matrix.weight(chosen) };
    group.iter().fold(f64::INFINITY, |least, &word| {
        chosen.push(word);
        let weight = lightest(matrix, groups, chosen);
        chosen.pop();
        least.min(weight)
    })
}

fn weight(design: Result<Design, Error>) -> f64 {
    design.unwrap().evaluation.undetected_weight
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn greedy_always_takes_a_word_of_the_highest_rank(seed: u64, q in 2..=4u64, n in 2..=7usize) {
        let (mut rng, n) = (Rng::new(seed), n.min(128u64.ilog(q) as usize));
        let (graph, matrix) = random_graph(n, q, &mut rng);
        let m = 1 + rng.position(n - 1);
        let data = random_data(m, q, 64, &mut rng);
        let designer = Designer::new(&graph, m).unwrap().with_outer_words(&data).unwrap();
        let mut groups = groups(&matrix, &data);
        let (slack, mut chosen) = (1e-13 * graph.total_weight(), Vec::new());
        for choice in designer.greedy_choices() {
            let weight = |word: usize, own: &Vec<usize>| -> f64 {
                let others = groups.iter().filter(|&group| group != own).flatten();
                others.map(|&other| matrix.weights[word][other] + matrix.weights[other][word]).sum()
            };
            let rank = |word: usize, own: &Vec<usize>| -> f64 {
                own.iter().map(|&v| weight(v, own) * if v == word { -1.0 } else { 1.0 }).sum()
            };
            let word = matrix.number(&choice.word);
            let own = groups.iter().position(|group| group.contains(&word)).unwrap();
            prop_assert!((rank(word, &groups[own]) - choice.rank).abs() <= slack);
            for open in groups.iter().filter(|group| group.len() > 1) {
                prop_assert!(open.iter().all(|&other| rank(other, open) <= choice.rank + slack));
            }
            groups[own] = vec![word];
            chosen.push(choice.word);
        }
        chosen.sort();
        let code = designer.design(Method::Greedy).unwrap().code;
        prop_assert_eq!((chosen.len(), code.codewords().collect::<Vec<_>>()), (data.len(), chosen));
    }

    #[test]
    fn exact_equals_trying_every_function(seed: u64, q in 2..=4u64, m in 1..=4usize, checks in 1..=2u32) {
        let (mut rng, m) = (Rng::new(seed), m.min(16u64.ilog(q) as usize));
        let (graph, matrix) = random_graph(m + checks as usize, q, &mut rng);
        let data = random_data(m, q, 20_000u64.ilog(q.pow(checks)) as usize, &mut rng);
        let designer = Designer::new(&graph, m).unwrap().with_outer_words(&data).unwrap();
        let least = lightest(&matrix, &groups(&matrix, &data), &mut Vec::new());
        for method in [Method::Exact, Method::Best] {
            let design = designer.design(method).unwrap();
            prop_assert!(design.optimal && close(design.evaluation.undetected_weight, least));
        }
    }
}

#[test]
fn best_is_never_worse_than_where_it_starts() {
    for (seed, (n, m, q)) in (0..).zip([(4, 3, 4), (8, 6, 2), (5, 4, 3)]) {
        let (graph, _) = random_graph(n, q, &mut Rng::new(seed));
        let designer = Designer::new(&graph, m).unwrap();
        let best = weight(designer.design(Method::Best));
        assert!(best <= weight(designer.design(Method::Greedy)));
        assert!(designer.baselines().iter().all(|&known| best <= weight(designer.baseline(known))));
    }
}

#[test]
fn best_finds_a_hamming_code() {
    let graph = ErrorGraph::bit_flips(15, 2).unwrap();
    let design = Designer::new(&graph, 11).unwrap().design(Method::Best).unwrap();
    assert!(design.optimal && design.evaluation.undetected_edges == 0);
}

#[test]
fn baselines_follow_their_equations() {
    let graph = ErrorGraph::flash_retention(5).unwrap();
    let designer = Designer::new(&graph, 3).unwrap();
    for (labelling, labels) in [(Labelling::Binary, [0, 1, 2, 3]), (Labelling::Gray, [0, 1, 3, 2])]
    {
        let labelled = |baseline| {
            let code = designer.baseline(baseline).unwrap().code;
            let relabel = |word: Vec<u8>| word.iter().map(|&x| labels[usize::from(x)]).collect();
            code.codewords().map(relabel).collect::<Vec<Vec<u8>>>()
        };
        for word in labelled(Baseline::Unidirectional(labelling)) {
            assert_eq!(4 * word[3] + word[4], 9 - word[0] - word[1] - word[2]);
        }
        for word in labelled(Baseline::Linear(labelling)) {
            let u: Vec<u8> = word.iter().flat_map(|label| [label >> 1, label & 1]).collect();
            let parity = |bits: &[usize]| bits.iter().fold(0, |parity, &bit| parity ^ u[bit]);
            let rows = [&[0, 1, 2, 3, 4, 5][..], &[0, 2, 4], &[0, 1, 4, 5], &[0, 1, 2, 3]];
            assert_eq!(u[6..], rows.map(parity));
        }
    }
}

#[test]
fn designs_have_known_answers_on_any_number_of_threads() {
    let checks = |graph: &ErrorGraph, method| {
        let code = Designer::new(graph, graph.word_len() - 1).unwrap().design(method).unwrap().code;
        code.checks().map(|check| check.to_string()).collect::<String>()
    };
    let flash = ErrorGraph::flash_retention(3).unwrap();
    assert_eq!(checks(&flash, Method::Exact), "3210210310320320");
    assert_eq!(checks(&flash, Method::Greedy), "2032032032032032");
    let drift = ErrorGraph::limited_magnitude(4, 4, 1, 3, Drift::Mixed).unwrap();
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(
            pool.install(|| checks(&drift, Method::Best)),
            "0303000003030000333321213333222303030000030300003333010133333120"
        );
    }
}

#[test]
fn every_method_and_baseline_can_be_cancelled() {
    for (n, method) in
        [(7, Some(Method::Greedy)), (4, Some(Method::Best)), (3, Some(Method::Exact)), (6, None)]
    {
        let graph = ErrorGraph::flash_retention(n).unwrap();
        assert_cancels(|observer| {
            let designer =
                Designer::new(&graph, n - 1).unwrap().with_progress(Progress::new(observer));
            let design = match method {
                Some(method) => designer.design(method),
                None => designer.baseline(designer.baselines()[0]),
            };
            matches!(design, Err(Error::Cancelled(_)))
        });
    }
}

#[test]
fn impossible_designs_are_named() {
    let graph = ErrorGraph::flash_retention(8).unwrap();
    assert!(refusal(Designer::new(&graph, 8)).contains("the most is 7"));
    assert!(refusal(Designer::new(&graph, 0)).contains("the least is 1"));
    let designer = Designer::new(&graph, 7).unwrap();
    assert!(refusal(designer.design(Method::Exact)).contains("the limit is 2048"));
    assert!(refusal(designer.clone().with_outer_words([[0; 6]])).contains("needs 7 cells"));
    assert!(refusal(designer.clone().with_outer_words([[0; 7]; 0])).contains("too small"));
    assert!(refusal(designer.with_outer_words(std::iter::repeat([0; 7]))).ends_with("repeated"));
    // A baseline that detects everything needs no search, whatever the size.
    assert!(Designer::new(&graph, 6).unwrap().design(Method::Exact).unwrap().optimal);

    let graph = ErrorGraph::limited_magnitude(2, 3, 1, 1, Drift::Up).unwrap();
    let linear = Designer::new(&graph, 1).unwrap().baseline(Baseline::Linear(Labelling::Binary));
    assert!(refusal(linear).contains("power of two"));
}

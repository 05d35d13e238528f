//! The paper's figures, tables and claims.

use anyhow::{Result, ensure};
use error_graph::Labelling::{Binary, Gray};
use error_graph::*;

use super::{design, five_digits};
use crate::suite::agree;

/// The chance that a cell fails.
const FAILURE: f64 = 1e-4;
/// How the failures divide.
const SHARES: [(u8, u8, f64); 4] = [(0, 1, 0.46), (1, 2, 0.44), (1, 3, 0.05), (2, 3, 0.02)];

/// The retention errors of `word` in Table III, with their weights, straight from the definition.
pub fn flash_edges(word: &[u8]) -> Vec<(Vec<u8>, f64)> {
    let mut edges = vec![(word.to_vec(), 1.0)];
    for (position, &level) in word.iter().enumerate() {
        for index in 0..edges.len() {
            for (_, to, share) in SHARES.into_iter().filter(|share| share.0 == level) {
                let (mut other, weight) = edges[index].clone();
                other[position] = to;
                edges.push((other, weight * FAILURE * share));
            }
            edges[index].1 *= (1.0 - FAILURE) / 4.0;
        }
    }
    edges.split_off(1)
}

/// Figure 4, where a cell that stays weighs 1/4.
fn figure_4() -> Result<ErrorGraph> {
    let mut cell = CellModel::new(4)?;
    SHARES.iter().try_for_each(|&(from, to, share)| cell.insert(from, to, FAILURE * share))?;
    (0..4).try_for_each(|level| cell.insert(level, level, 0.25))?;
    Ok(ErrorGraph::from_cell(2, &cell)?)
}

pub fn figures() -> Result<String> {
    let stuck = [0, 1].map(|position| StuckCell { position, level: 0 });
    let pairs = [[0, 1, 1], [1, 0, 1], [1, 1, 0]].map(ErrorPattern::new);
    let graphs = [
        ErrorGraph::bit_flips(3, 1)?,
        ErrorGraph::stuck_at(4, 2, &stuck)?,
        ErrorGraph::limited_magnitude(2, 4, 1, 2, Drift::Up)?,
        figure_4()?,
        ErrorGraph::from_patterns(3, 2, PatternKind::Xor, pairs)?,
    ];
    agree("errors", graphs.map(|graph| graph.edge_count()), [24, 12, 33, 48, 24])?;
    Ok("the number of errors in each".into())
}

pub fn table_2() -> Result<String> {
    let printed = [
        "2.30002e-5 2.30000e-5 2.30043e-5 2.30045e-5",
        "4.75047e-5 4.75002e-5 4.75050e-5 4.75086e-5",
        "2.30043e-5 2.30002e-5 2.30006e-5 2.30038e-5",
        "3.50068e-6 3.50004e-6 3.50006e-6 3.50058e-6",
    ];
    let ranks: Vec<f64> = Designer::new(&figure_4()?, 1)?.ranks().map(|word| word.rank).collect();
    let ours: Vec<_> = ranks.iter().map(|rank| format!("{rank:.5e}")).collect();
    agree("ranks", ours.join(" "), printed.join(" "))?;
    // The four ranks of one data word add up to twice its four weights.
    let weight = (ranks[4..8].iter().sum::<f64>() / 2.0 - ranks[5]) / 2.0;
    agree("(01, 01)", format!("{weight:.7e} {:.7e}", ranks[5]), "2.3754517e-5 4.7500181e-5")?;
    Ok("16 ranks, and the weight of (01, 01)".into())
}

pub fn selection_order() -> Result<String> {
    let graph = figure_4()?;
    let choices = Designer::new(&graph, 1)?.greedy_choices();
    let ours: Vec<_> =
        choices.map(|choice| format!("{:?} {:.7e}", choice.word, choice.rank)).collect();
    let expected = ["[1, 3] 4.7508571e-5", "[2, 2] 1.2000186e-5", "[0, 0] 1.1500322e-5"];
    agree("the first three", &ours[..3], expected)?;
    ensure!(["[3, 0] 1.7500040e-6", "[3, 1] 1.7500040e-6"].contains(&&*ours[3]), "{}", ours[3]);
    agree("undetected", design(&graph, Method::Greedy)?.evaluation.undetected_edges, 0)?;
    Ok(ours.join(", "))
}

/// For K = 1 to 7: the errors, and the chances of any error and of one that is not modelled.
const MODEL: [&str; 7] = [
    "48 1.9999e-4 6.0e-6",
    "448 2.9997e-4 9.0e-6",
    "3840 3.9994e-4 1.2e-5",
    "31744 4.9990e-4 1.5e-5",
    "258048 5.9985e-4 1.8e-5",
    "2080768 6.9979e-4 2.1e-5",
    "16711680 7.9972e-4 2.4e-5",
];

/// For each K, the heuristic, the unidirectional code and the linear code: undetected edges,
/// detected percentage, undetected weight. The paper prints neither the edges nor K = 7.
const CODES: [[&str; 3]; 7] = [
    ["0 100.000 0", "0 100.000 0", "1 97.917 8.8000e-11"],
    ["11 97.545 2.3498e-10", "9 97.991 1.8809e-11", "20 95.536 2.3520e-9"],
    ["154 95.990 3.9603e-9", "152 96.042 3.7619e-11", "202 94.740 5.1269e-9"],
    ["1591 94.988 1.9282e-7", "1670 94.739 6.2799e-11", "1832 94.229 8.9672e-9"],
    ["15461 94.008 4.1990e-7", "15360 94.048 9.4347e-11", "15496 93.995 1.3873e-8"],
    ["133957 93.562 1.0394e-6", "129164 93.792 1.3230e-10", "127520 93.871 1.9843e-8"],
    ["1038443 93.786 3.7569e-7", "1045312 93.745 1.7667e-10", "1034272 93.811 2.6878e-8"],
];

/// The detected weights of the same codes, for K = 1 to 6.
const DETECTED: [[&str; 3]; 6] = [
    ["1.9399e-4", "1.9399e-4", "1.9399e-4"],
    ["2.9097e-4", "2.9097e-4", "2.9097e-4"],
    ["3.8794e-4", "3.8794e-4", "3.8793e-4"],
    ["4.8471e-4", "4.8490e-4", "4.8489e-4"],
    ["5.8143e-4", "5.8185e-4", "5.8184e-4"],
    ["6.7775e-4", "6.7879e-4", "6.7877e-4"],
];

/// The undetected edges of the linear code with Gray labels.
const GRAY_EDGES: [u64; 7] = [1, 18, 202, 1824, 15496, 127488, 1034272];

pub fn lightest_in_table_3(data: usize) -> Result<f64> {
    let weights = CODES[data - 1].map(|cell| cell.rsplit(' ').next().unwrap_or_default().parse());
    weights.into_iter().try_fold(f64::INFINITY, |least, weight| Ok(least.min(weight?)))
}

pub fn table_3() -> Result<String> {
    for (row, data) in (1..=7).enumerate() {
        let (graph, what) = (ErrorGraph::flash_retention(data + 1)?, format!("K = {data}"));
        let any = 1.0 - (1.0 - FAILURE).powi(data as i32 + 1);
        let model = format!("{} {any:.4e} {:.1e}", graph.edge_count(), any - graph.total_weight());
        agree(&what, model, MODEL[row])?;

        let designer = Designer::new(&graph, data)?;
        let codes = [
            designer.design(Method::Greedy)?.evaluation,
            designer.baseline(Baseline::Unidirectional(Binary))?.evaluation,
            designer.baseline(Baseline::Linear(Binary))?.evaluation,
        ];
        let cell = |code: Evaluation| {
            let weight = five_digits(code.undetected_weight);
            format!("{} {:.3} {weight}", code.undetected_edges, 100.0 * code.detected_share)
        };
        agree(&what, codes.map(cell), CODES[row])?;
        if let Some(&printed) = DETECTED.get(row) {
            let detected = |code: Evaluation| graph.total_weight() - code.undetected_weight;
            agree(&what, codes.map(detected).map(five_digits), printed)?;
        }
        let gray = designer.baseline(Baseline::Linear(Gray))?.evaluation;
        agree(&what, gray.undetected_edges, GRAY_EDGES[row])?;
        agree(&what, five_digits(gray.undetected_weight), five_digits(codes[2].undetected_weight))?;
        let factor = gray.undetected_probability.unwrap_or(0.0) / gray.undetected_weight;
        ensure!(
            (factor - 4.0).abs() < 0.01,
            "{what}: the probability is {factor} times the weight"
        );
    }
    Ok("every printed cell, K = 7, and Gray labels".into())
}

pub fn corrections() -> Result<String> {
    let weight = |from: [u8; 8], to: [u8; 8]| -> Result<String> {
        let both = CheckCode::from_codewords(8, 7, 4, [from, to])?;
        Ok(five_digits(ErrorGraph::flash_retention(8)?.evaluate(&both)?.undetected_weight))
    };
    agree("likeliest error", weight([0; 8], [0, 0, 0, 0, 1, 0, 0, 0])?, "2.8057e-9")?;
    agree("rarest error", weight([2; 8], [3; 8])?, "2.5600e-46")?;

    let missed = |data: usize, checks: usize, baseline| -> Result<Vec<Vec<u8>>> {
        let graph = ErrorGraph::flash_retention(data + checks)?;
        let code = Designer::new(&graph, data)?.baseline(baseline)?.code;
        Ok(graph.undetected(&code)?.map(|edge| [edge.from, edge.to].concat()).collect())
    };
    for data in 1..=6 {
        agree("two check cells", missed(data, 2, Baseline::Unidirectional(Binary))?.len(), 0)?;
    }
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).map(|d| d - b'0').collect();
    let at_seven = missed(7, 2, Baseline::Unidirectional(Binary))?;
    agree("two check cells at K = 7", at_seven.len(), 512)?;
    ensure!(at_seven.contains(&digits("0000000 11, 1111110 33")), "no counterexample at K = 7");
    let linear = missed(2, 1, Baseline::Linear(Gray))?;
    ensure!(linear.contains(&digits("11 0, 13 1")), "three changed bits are detected");
    Ok("the extreme weights; 512 errors pass two check cells; three bits pass parity".into())
}

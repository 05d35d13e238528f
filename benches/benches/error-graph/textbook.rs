//! The flash model edge by edge, and the heuristic as its flow chart has it.

const STAYING: f64 = 0.249975;
/// For each level, where it can go.
const OUTCOMES: [&[(usize, f64)]; 4] = [
    &[(0, STAYING), (1, 4.6e-5)],
    &[(1, STAYING), (2, 4.4e-5), (3, 5e-6)],
    &[(2, STAYING), (3, 2e-6)],
    &[(3, STAYING)],
];

/// Visits what the last `cells` cells of `word` can become.
fn visit(word: usize, cells: usize, weight: f64, each: &mut impl FnMut(usize, f64)) {
    let Some(rest) = cells.checked_sub(1) else { return each(word, weight) };
    for &(level, factor) in OUTCOMES[word >> (2 * rest) & 3] {
        visit(word & !(3 << (2 * rest)) | level << (2 * rest), rest, weight * factor, each);
    }
}

pub fn undetected_weight(data_cells: usize, checks: &[u32]) -> f64 {
    let mut sum = 0.0;
    for (data, &check) in checks.iter().enumerate() {
        visit(4 * data + check as usize, data_cells + 1, 1.0, &mut |word, weight| {
            if word / 4 != data && checks[word / 4] as usize == word % 4 {
                sum += weight;
            }
        });
    }
    sum
}

/// What the heuristic's code misses. All ranks are formed anew for each choice.
pub fn greedy_weight(data_cells: usize) -> f64 {
    let count = 1 << (2 * data_cells);
    let mut checks: Vec<Option<usize>> = vec![None; count];
    loop {
        let present = |word: usize| checks[word / 4].is_none_or(|check| check == word % 4);
        let mut weights = vec![0.0; 4 * count];
        for from in (0..4 * count).filter(|&word| present(word)) {
            visit(from, data_cells + 1, 1.0, &mut |to, weight| {
                if to / 4 != from / 4 && present(to) {
                    weights[from] += weight;
                    weights[to] += weight;
                }
            });
        }
        let rank =
            |word: usize| weights[word & !3..][..4].iter().sum::<f64>() - 2.0 * weights[word];
        let open = (0..4 * count).filter(|word| checks[word / 4].is_none());
        match open.max_by(|&a, &b| rank(a).total_cmp(&rank(b))) {
            Some(word) => checks[word / 4] = Some(word % 4),
            None => break,
        }
    }
    let checks: Vec<_> = checks.into_iter().flatten().map(|check| check as u32).collect();
    undetected_weight(data_cells, &checks)
}

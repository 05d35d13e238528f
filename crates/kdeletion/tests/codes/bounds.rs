use kdeletion::{deletion_redundancy_lower_bound, deletion_redundancy_upper_bound};
use num_bigint::BigUint;

fn binomials(n: usize) -> Vec<BigUint> {
    let mut row = vec![BigUint::from(1u8)];
    (0..n).for_each(|i| row.push(&row[i] * (n - i) / (i + 1)));
    row
}

fn log2(value: &BigUint) -> f64 {
    let dropped = value.bits().saturating_sub(60);
    ((value >> dropped).to_u64_digits()[0] as f64).log2() + dropped as f64
}

#[test]
fn the_bounds_agree_with_exact_arithmetic() {
    for (n, k) in [(92, 2), (101, 3), (291, 2), (400, 1), (401, 4), (1500, 2)] {
        let ball = |n: usize| {
            let terms = (0..k.min(n)).scan(1u64, |term, i| {
                *term = *term * (n - i) as u64 / (i as u64 + 1);
                Some(*term)
            });
            1 + terms.sum::<u64>()
        };
        let (one, by_runs) = (BigUint::from(1u8), binomials(n - 1));
        let mut most = (&one << (n + k)) / ball(n + k);
        let mut with_fewer_runs = BigUint::ZERO;
        for runs in 1..=n {
            most = most.min((&one << (n - k)) / ball(runs.saturating_sub(k)) + &with_fewer_runs);
            with_fewer_runs += &by_runs[runs - 1] * 2u8;
        }
        let fewest = (&one << (n + k)) / ball(n) / ball(n);
        let found = [deletion_redundancy_lower_bound(n, k), deletion_redundancy_upper_bound(n, k)];
        for (found, size) in found.into_iter().zip([most, fewest]) {
            assert!((found.unwrap() - (n as f64 - log2(&size))).abs() < 1e-9, "n = {n}, k = {k}");
        }
    }
}

#[test]
fn the_bounds_tend_to_their_asymptotic_forms() {
    for (k, factorial) in [(1, 1.0), (2, 2.0), (4, 24f64)] {
        let packing = 28.0 * k as f64 - factorial.log2();
        assert!((deletion_redundancy_lower_bound(1 << 28, k).unwrap() - packing).abs() < 0.01);
        let existence = 2.0 * packing - k as f64;
        assert!((deletion_redundancy_upper_bound(1 << 28, k).unwrap() - existence).abs() < 0.01);
    }
}

#[test]
fn the_bounds_are_in_order_from_the_least_length_on() {
    for (n, k) in (1..=16).flat_map(|k| (k..80).map(move |n| (n, k))) {
        let lower = deletion_redundancy_lower_bound(n, k).unwrap();
        assert!(
            lower > 0.0 && lower <= deletion_redundancy_upper_bound(n, k).unwrap(),
            "n = {n}, k = {k}"
        );
    }
}

#[test]
fn impossible_arguments_are_refused() {
    for (n, k) in [(0, 1), (8, 0), (2, 3), (100, 17), (usize::MAX, 2), (8, usize::MAX)] {
        assert!(
            deletion_redundancy_lower_bound(n, k).is_err()
                && deletion_redundancy_upper_bound(n, k).is_err()
        );
    }
}

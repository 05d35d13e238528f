//! The algebraic condition, against determinants by cofactors.

use codes_channel::Rng;
use rs_insdel::*;

fn determinant(field: &CubicField, rows: &[Vec<u64>]) -> u64 {
    let Some((top, below)) = rows.split_first() else { return 1 };
    (0..top.len()).rev().fold(0, |later, column| {
        let minor: Vec<_> =
            below.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect();
        field.sub(field.mul(top[column], determinant(field, &minor)).unwrap(), later).unwrap()
    })
}

fn is_witness(field: &CubicField, points: &[u64], k: usize, i: &[usize], j: &[usize]) -> bool {
    let power =
        |at: usize, exponent| (0..exponent).fold(1, |x, _| field.mul(x, points[at]).unwrap());
    let row = |(&i, &j)| (0..k).map(|e| power(i, e)).chain((1..k).map(|e| power(j, e))).collect();
    let agreements = i.iter().zip(j).filter(|(i, j)| i == j).count();
    agreements < k && determinant(field, &i.iter().zip(j).map(row).collect::<Vec<_>>()) == 0
}

#[test]
fn a_witness_is_found_exactly_when_there_is_one() {
    let mut rng = Rng::new(1);
    for (p, n, k) in [(3, 4, 2), (5, 6, 2), (256, 5, 2), (3, 6, 3), (5, 7, 3), (3, 8, 4)] {
        let field = CubicField::new(p).unwrap();
        let lists: Vec<Vec<usize>> = (0..1u32 << n)
            .filter(|set| set.count_ones() as usize == 2 * k - 1)
            .map(|set| (0..n).filter(|at| set >> at & 1 == 1).collect())
            .collect();
        let mut outcomes = [0; 2];
        while outcomes.iter().any(|&count| count < 2) {
            let points = rng.word::<[u64]>(n, field.order().min(128));
            let Ok(found) = find_condition_witness(&points, k, p) else { continue };
            let check = |i: &[usize], j: &[usize]| is_witness(&field, &points, k, i, j);
            match &found {
                Some(witness) => {
                    let (i, j) = (witness.first().to_vec(), witness.second().to_vec());
                    assert!(lists.contains(&i) && lists.contains(&j) && check(&i, &j));
                }
                None if outcomes[0] >= 2 => {}
                None => assert!(!lists.iter().any(|i| lists.iter().any(|j| check(i, j)))),
            }
            assert!(k != 2 || RsInsdel::from_points(&points, p).is_ok() == found.is_none());
            outcomes[usize::from(found.is_some())] += 1;
        }
    }
}

#[test]
fn the_condition_holds_where_no_pair_can_break_it() {
    assert_eq!(find_condition_witness(&[1, 2, 3, 4], 1, 7), Ok(None));
    assert_eq!(find_condition_witness(&[1, 2, 3, 4, 5], 3, 7), Ok(None));
    assert_eq!(find_condition_witness(&Vec::from_iter(0..511), 256, 256), Ok(None));
}

#[test]
fn the_bound_never_goes_below_zero() {
    let bounds = [1, 2, 3, 4, 5, 8].map(|k| half_singleton_bound(8, k).unwrap());
    assert_eq!(bounds, [7, 5, 3, 1, 0, 0]);
    assert_eq!(half_singleton_bound(usize::MAX, usize::MAX), Ok(0));
}

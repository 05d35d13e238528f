//! Binomial chances. They use only + − × ÷, which every machine rounds alike, so the same options
//! give the same stream everywhere.

/// The chance that none of `count` units starts an event: (1 − p)^n, by repeated squaring.
pub(super) fn none_hit(rate: f64, mut count: usize) -> f64 {
    let (mut product, mut square) = (1.0, 1.0 - rate);
    while count > 0 {
        if count % 2 == 1 {
            product *= square;
        }
        (square, count) = (square * square, count / 2);
    }
    product
}

/// The chance that two or more of `count` units start an event: 1 − (1 − p)^n·(1 + n·p/(1 − p)).
pub(super) fn several_hit(rate: f64, count: usize) -> f64 {
    let odds = rate / (1.0 - rate);
    if count as f64 * rate > 0.01 {
        return 1.0 - none_hit(rate, count) * (1.0 + count as f64 * odds);
    }
    // The subtraction would cancel; this bound is within 1% here.
    count as f64 * (count as f64 - 1.0) / 2.0 * rate * rate
}

/// The least t such that more than t of `trials` succeed with a chance of at most `risk`.
pub(super) fn quantile(trials: usize, chance: f64, risk: f64) -> usize {
    const NEGLIGIBLE: f64 = 1e-20;
    if chance <= 0.0 {
        return 0;
    }
    let odds = chance / (1.0 - chance);
    // P(k + 1) / P(k) = (n − k)/(k + 1) · p/(1 − p)
    let ratio_above = |count: usize| odds * (trials - count) as f64 / (count + 1) as f64;
    // Weights are relative to the mean's, since the chances themselves may underflow.
    let mean = (trials as f64 * chance) as usize;
    let (mut total, mut weight, mut count) = (1.0, 1.0, mean);
    while count > 0 && weight > NEGLIGIBLE {
        count -= 1;
        weight /= ratio_above(count);
        total += weight;
    }
    let mut upper = vec![1.0];
    (weight, count) = (1.0, mean);
    while count < trials && weight > NEGLIGIBLE {
        weight *= ratio_above(count);
        upper.push(weight);
        (total, count) = (total + weight, count + 1);
    }
    let mut tail = 0.0;
    while let Some(weight) = upper.pop() {
        tail += weight;
        if tail > risk * total {
            break;
        }
    }
    mean + upper.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The distribution, built one trial at a time.
    fn distribution(trials: usize, chance: f64) -> Vec<f64> {
        let mut weights = vec![0.0; trials + 1];
        weights[0] = 1.0;
        for done in 1..=trials {
            for count in (0..=done).rev() {
                let below = count.checked_sub(1).map_or(0.0, |below| weights[below]);
                weights[count] = weights[count] * (1.0 - chance) + below * chance;
            }
        }
        weights
    }

    #[test]
    fn chances_agree_with_the_whole_distribution() {
        for trials in [2, 3, 25, 200, 3000] {
            for chance in [1e-12, 1e-6, 1e-3, 0.02, 0.3, 0.79] {
                let weights = distribution(trials, chance);
                let above = |count: usize| weights[count + 1..].iter().sum::<f64>();
                let expected = (0..=trials).find(|&count| above(count) <= 3e-10);
                assert_eq!(Some(quantile(trials, chance, 3e-10)), expected, "{trials}, {chance}");
                assert!((none_hit(chance, trials) - weights[0]).abs() < 1e-9);
                assert!((0.9999..1.01).contains(&(several_hit(chance, trials) / above(1))));
            }
        }
    }
}

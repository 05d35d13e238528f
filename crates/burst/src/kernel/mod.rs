//! Picking every b-th bit of a machine word and putting it back, once portable and once for BMI2.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod bmi2;

#[cfg(target_arch = "x86_64")]
pub(crate) use bmi2::Bmi2;

pub(crate) const WIDTH: usize = usize::BITS as usize;

/// Evaluates `$body` with `$kernels` bound to the best kernels for this CPU. Whatever the body
/// calls must be `#[inline(always)]` to be compiled for them.
macro_rules! dispatch {
    (|$kernels:ident| $body:expr) => {
        'done: {
            #[cfg(target_arch = "x86_64")]
            if let Some($kernels) = $crate::kernel::Bmi2::detect() {
                break 'done $kernels.run(
                    #[inline(always)]
                    || $body,
                );
            }
            let $kernels = $crate::kernel::Portable;
            break 'done ($body);
        }
    };
}
pub(crate) use dispatch;

pub(crate) trait Kernels: Copy {
    /// What the kernels need to know of one spacing.
    type Comb;

    /// For the bits at 0, b, 2b, ….
    fn comb(self, b: usize) -> Self::Comb;

    /// Moves those bits of `word` together at its low end.
    fn gather(self, word: usize, comb: &Self::Comb) -> usize;

    /// Moves the low bits of `bits` to those places, as many as fit.
    fn spread(self, bits: usize, comb: &Self::Comb) -> usize;
}

/// `group` ones at every multiple of `spacing`.
#[inline(always)]
fn teeth(group: usize, mut spacing: usize) -> usize {
    let mut mask = usize::MAX >> (WIDTH - group);
    while spacing < WIDTH {
        mask |= mask << spacing;
        spacing *= 2;
    }
    mask
}

/// The kernels for any CPU. Each step joins or parts neighbouring groups of bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

pub(crate) struct Steps {
    /// The bits that are in use when groups have 1, 2, 4, … bits.
    masks: [usize; 7],
    count: usize,
    b: usize,
}

impl Kernels for Portable {
    type Comb = Steps;

    #[inline(always)]
    fn comb(self, b: usize) -> Steps {
        let count = WIDTH.div_ceil(b).next_power_of_two().ilog2() as usize;
        let masks = core::array::from_fn(|step| teeth(1 << step.min(count), b << step));
        Steps { masks, count, b }
    }

    #[inline(always)]
    fn gather(self, word: usize, &Steps { ref masks, count, b }: &Steps) -> usize {
        (0..count).fold(word & masks[0], |bits, step| {
            (bits | bits >> ((b - 1) << step)) & masks[step + 1]
        })
    }

    #[inline(always)]
    fn spread(self, bits: usize, &Steps { ref masks, count, b }: &Steps) -> usize {
        (0..count).rfold(bits & masks[count], |bits, step| {
            (bits | bits << ((b - 1) << step)) & masks[step]
        })
    }
}

#[cfg(test)]
mod tests {
    use codes_channel::Rng;

    use super::*;

    fn agree_with_the_definition(kernels: impl Kernels) {
        let mut rng = Rng::new(1);
        for b in (1..=256).cycle().take(10_000) {
            let (word, comb) = (rng.next_u64() as usize, kernels.comb(b));
            let places = || (0..WIDTH).step_by(b).enumerate();
            let gathered = places().map(|(low, at)| (word >> at & 1) << low).sum();
            assert_eq!(kernels.gather(word, &comb), gathered, "b = {b}");
            let spread = places().map(|(low, at)| (word >> low & 1) << at).sum();
            assert_eq!(kernels.spread(word, &comb), spread, "b = {b}");
        }
    }

    #[test]
    fn every_kernel_picks_the_right_bits() {
        agree_with_the_definition(Portable);
        dispatch!(|kernels| agree_with_the_definition(kernels));
    }
}

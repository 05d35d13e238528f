//! The (k+1)-fold repetition that ends a codeword (Section VI).

pub(super) fn repeat(bits: &[bool], k: usize) -> impl Iterator<Item = bool> {
    bits.iter().flat_map(move |&bit| std::iter::repeat_n(bit, k + 1))
}

/// Up to k deletions move a bit by up to k places, so the first place of each group still holds
/// one of its copies.
pub(super) fn restore(damaged: &[bool], k: usize) -> Vec<bool> {
    damaged.iter().step_by(k + 1).copied().collect()
}

//! The class of a permutation, and the repairs that it allows, all in O(n).
//!
//! The moment of a word is the sum of the positions j where it ascends from j - 1 to j:
//! the VT syndrome of its signature. The class is minus the moment, modulo n.

use alloc::vec;

use codes_core::{Repair, WordError};

/// The moment of `word`, and the number of its ascents.
fn moment_and_ascents(word: &[u32]) -> (u64, u64) {
    // Within a block the sums fit 32 bits, which vectorises well.
    const BLOCK: usize = 1 << 12;
    let blocks = word.chunks(BLOCK).zip(word.get(1..).unwrap_or_default().chunks(BLOCK));
    let (mut moment, mut ascents) = (0, 0);
    for (start, (lefts, rights)) in (1..).step_by(BLOCK).zip(blocks) {
        let (mut offsets, mut count) = (0u32, 0u32);
        for (offset, (left, right)) in lefts.iter().zip(rights).enumerate() {
            offsets += if left < right { offset as u32 } else { 0 };
            count += u32::from(left < right);
        }
        moment += u64::from(offsets) + start * u64::from(count);
        ascents += u64::from(count);
    }
    (moment, ascents)
}

/// The positions whose symbol has occurred before. All symbols must be below `n`.
pub(crate) fn repeats(word: &[u32], n: usize) -> impl Iterator<Item = usize> {
    let mut seen = vec![false; n];
    (0..word.len()).filter(move |&at| core::mem::replace(&mut seen[word[at] as usize], true))
}

/// The class of `permutation`: minus the moment of its ascents, modulo n.
pub(crate) fn index(permutation: &[u32]) -> u64 {
    let n = permutation.len() as u64;
    (n - moment_and_ascents(permutation).0 % n) % n
}

/// Writes the permutation of `class` that explains `received` to `out`. The received symbols must
/// be below the length of `out`.
pub(crate) fn restore(received: &[u32], class: u64, out: &mut [u32]) -> Result<Repair, WordError> {
    let n = out.len();
    if received.len() > n + 1 {
        return Err(WordError::Length { expected: n, actual: received.len() });
    }
    if received.len() + 1 < n {
        return Err(WordError::Missing { missing: n - received.len(), len: n, needed: n - 1 });
    }
    let mut repeats = repeats(received, n);
    let extra = if received.len() > n { repeats.next() } else { None };
    if let Some(position) = repeats.next() {
        let rule = if received.len() < n {
            "this symbol is repeated, so two or more are missing"
        } else {
            "this symbol stands in the place of a missing one"
        };
        return Err(WordError::Constraint { position, rule });
    }
    if let Some(second_copy) = extra {
        return drop_copy(received, second_copy, class, out);
    }
    if received.len() < n {
        return Ok(put_back(received, class, out));
    }
    match index(received) {
        actual if actual == class => out.copy_from_slice(received),
        actual => return Err(WordError::Check { check: "class", expected: class, actual }),
    }
    Ok(Repair::CLEAN)
}

/// The n places for the missing symbol raise the moment by 0, 1, ..., n - 1 in some order.
fn put_back(received: &[u32], class: u64, out: &mut [u32]) -> Repair {
    let n = out.len() as u64;
    let sum: u64 = received.iter().map(|&symbol| u64::from(symbol)).sum();
    let missing = (n * (n - 1) / 2 - sum) as u32;
    let (moment, ascents) = moment_and_ascents(received);
    let wanted = (n - (moment + class) % n) % n;
    // An infinite symbol in front adds no ascent.
    let (mut left, mut later_ascents) = (u32::MAX, ascents);
    // At place i, between l and r, the symbol s raises the moment by
    // (the ascents after r) + i·[l < s] + (i + 1)·[s < r] − i·[l < r].
    let place = (0u64..).zip(received).position(|(place, &right)| {
        let split = u64::from(left < right);
        later_ascents -= split;
        let gained = place * u64::from(left < missing) + (place + 1) * u64::from(missing < right);
        left = right;
        later_ascents + gained == wanted + place * split
    });
    let place = place.unwrap_or(received.len());
    out[..place].copy_from_slice(&received[..place]);
    out[place] = missing;
    out[place + 1..].copy_from_slice(&received[place..]);
    Repair::deleted(1).at(place)
}

/// Both choices share n - 1 symbols in order, so they are equal or lie in different classes.
fn drop_copy(
    received: &[u32],
    second_copy: usize,
    class: u64,
    out: &mut [u32],
) -> Result<Repair, WordError> {
    let first_copy = received.iter().position(|&symbol| symbol == received[second_copy]);
    for place in first_copy.into_iter().chain([second_copy]) {
        out[..place].copy_from_slice(&received[..place]);
        out[place..].copy_from_slice(&received[place + 1..]);
        if index(out) == class {
            return Ok(Repair::inserted(1).at(place));
        }
    }
    let reason = "without either copy of the repeated symbol, the class is wrong";
    Err(WordError::Unexplained { reason })
}

//! The sequence behind some reads, by votes on their alignments with a draft.

use crate::align::{Edit, alignment};

/// A vote mends one symbol of each gap, and few drafts change after so many.
const VOTES: usize = 3;
/// The ballots beside the four symbols.
const UNREAD: usize = 4;
const DELETED: usize = 5;

/// Improves `draft`, which is one of the `reads`. Those over `far` edits from it have no say.
pub fn consensus(draft: &[u8], reads: &[&[u8]], far: usize) -> Vec<u8> {
    let mut draft = draft.to_vec();
    // One other read cannot outvote the draft.
    for _ in 0..if reads.len() > 2 { VOTES } else { 0 } {
        let voted = vote(&draft, reads, far);
        if voted == draft {
            break;
        }
        draft = voted;
    }
    draft
}

/// The ballot among these that has most `votes`.
fn leader(votes: &[usize], ballots: impl Iterator<Item = usize>) -> usize {
    ballots.max_by_key(|&ballot| votes[ballot]).unwrap_or(UNREAD)
}

fn vote(draft: &[u8], reads: &[&[u8]], far: usize) -> Vec<u8> {
    let ballot = |symbol: u8| usize::from(symbol).min(UNREAD);
    let mut changes = vec![[0; DELETED + 1]; draft.len()];
    let (mut insertions, mut voters) = (vec![[0; UNREAD + 1]; draft.len() + 1], 0);
    for mut edits in reads.iter().filter_map(|read| alignment(draft, read, far)) {
        voters += 1;
        edits.dedup_by(|a, b| matches!((a, b), (Edit::Insert(a, _), Edit::Insert(b, _)) if a == b));
        for edit in edits {
            match edit {
                Edit::Substitute(at, symbol) => changes[at][ballot(symbol)] += 1,
                Edit::Delete(at) => changes[at][DELETED] += 1,
                Edit::Insert(at, symbol) => insertions[at][ballot(symbol)] += 1,
            }
        }
    }
    let mut voted = Vec::with_capacity(draft.len());
    for (at, inserted) in insertions.iter().enumerate() {
        if 2 * inserted.iter().sum::<usize>() > voters {
            voted.push(leader(inserted, (0..=UNREAD).rev()) as u8);
        }
        let Some((&own, changes)) = draft.get(at).zip(changes.get(at)) else { break };
        let kept = if ballot(own) == UNREAD { 0 } else { voters - changes.iter().sum::<usize>() };
        match leader(changes, [DELETED, 0, 1, 2, 3].into_iter()) {
            change if changes[change] <= kept => voted.push(own),
            DELETED => {}
            symbol => voted.push(symbol as u8),
        }
    }
    voted
}

//! Any mix of up to n - 3 insertions and deletions, in O(n log n).
//!
//! Of N received symbols, at least (N + 3)/2 are genuine. Cut the word into windows of five, and
//! let each triple within a window vote for its line. Every genuine symbol beyond the second in a
//! window gives the true line a vote, so it gets about N/10 of at most 2N. The 20 or fewer lines
//! with that many are checked against the whole word. Codewords share at most two symbols in order,
//! so one passes at most, and any line that passes is the answer however it was found.

use codes_core::{Repair, WordError};

use crate::field::Base;
use crate::line::{Line, Points, for_each_position, through};

/// The shortest window in which half of the symbols, rounded up, make a triple.
const WINDOW: usize = 5;

/// About how many windows are polled before all are.
const POLLED_WINDOWS: usize = 10;

const TOO_DAMAGED: WordError =
    WordError::Unexplained { reason: "no codeword lies within n - 3 insertions and deletions" };

/// `received` must hold between 3 and 2n - 3 symbols of the field.
pub(crate) fn decode<P: Points>(points: &P, received: &[u64]) -> Result<(Line, Repair), WordError> {
    let start = [0, 1, 2].map(|at| points.field().base.unpack(received[at]));
    let opening = through(points, start);
    if received.len() == 3 {
        return Ok((opening?, Repair::deleted(points.count() - 3)));
    }
    // Two cheap guesses settle nearly every word. Only the full vote carries the guarantee.
    let guessed = opening.ok().and_then(|line| accept(points, line, received));
    let polled = guessed.or_else(|| by_poll(points, received));
    polled.or_else(|| by_full_vote(points, received)).ok_or(TOO_DAMAGED)
}

fn by_poll<P: Points>(points: &P, received: &[u64]) -> Option<(Line, Repair)> {
    let windows = received.chunks(WINDOW);
    let step = (windows.len() / POLLED_WINDOWS).max(1);
    let votes = sorted_votes(points, windows.step_by(step));
    accept(points, votes.chunk_by(Line::eq).max_by_key(|same| same.len())?[0], received)
}

fn by_full_vote<P: Points>(points: &P, received: &[u64]) -> Option<(Line, Repair)> {
    let (votes, len) = (sorted_votes(points, received.chunks(WINDOW)), received.len());
    let without_vote = 2 * (len / WINDOW) + (len % WINDOW).min(2);
    let quorum = (len + 3).div_ceil(2) - without_vote;
    let mut leaders = votes.chunk_by(Line::eq).filter(|same| same.len() >= quorum);
    leaders.find_map(|same| accept(points, same[0], received))
}

/// The line of each triple that lies in one of `windows` and has a line.
fn sorted_votes<'a, P: Points>(points: &P, windows: impl Iterator<Item = &'a [u64]>) -> Vec<Line> {
    let mut votes = Vec::new();
    for window in windows {
        let symbol = |at: usize| points.field().base.unpack(window[at]);
        for third in 2..window.len() {
            for (first, second) in (1..third).flat_map(|j| (0..j).map(move |i| (i, j))) {
                votes.extend(through(points, [symbol(first), symbol(second), symbol(third)]));
            }
        }
    }
    votes.sort_unstable();
    votes
}

/// `line` with the least damage that turns its codeword into `received`, if the code corrects that.
fn accept<P: Points>(points: &P, line: Line, received: &[u64]) -> Option<(Line, Repair)> {
    let n = points.count();
    let genuine = if line.is_constant() {
        let constant = points.field().base.pack(line.offset);
        received.iter().filter(|&&symbol| symbol == constant).count().min(n)
    } else {
        // `ends[i]` is the least position at which i + 1 symbols in increasing order can end.
        let mut ends: Vec<u32> = Vec::with_capacity(received.len().min(n));
        for_each_position(points, line, received, |position| {
            let Some(position) = position.map(|position| position as u32) else { return };
            if ends.last().is_none_or(|&last| last < position) {
                ends.push(position);
            } else {
                let longest = ends.partition_point(|&end| end < position);
                ends[longest] = position;
            }
        });
        ends.len()
    };
    let repair = Repair::new(n - genuine, received.len() - genuine, 0);
    (repair.deletions() + repair.insertions() <= n - 3).then_some((line, repair))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::construction::Construction;
    use crate::field::{Extension, Gf256};
    use crate::line::evaluate;

    /// The guesses hide the full vote from most words, so it is tried alone.
    #[test]
    fn the_full_vote_alone_decodes_every_layout_of_insertions() {
        let points = Construction::first(Extension::new(Gf256::new()), 20);
        let lines = [[1, 2, 3], [0, 0, 0], [7, 8, 9]].map(|slope| Line { offset: [4; 3], slope });
        let words = lines.map(|line| {
            let mut word = [0; 20];
            evaluate(&points, line, &mut word);
            word
        });
        for len in 3..=15 {
            for genuine in (0..1u32 << len).filter(|set| 2 * set.count_ones() >= len + 3) {
                for (ours, &line) in lines[..2].iter().enumerate() {
                    let source = |at: u32| if genuine >> at & 1 == 1 { ours } else { 2 };
                    let received: Vec<u64> =
                        (0..len).map(|at| words[source(at)][at as usize]).collect();
                    let found = by_full_vote(&points, &received).map(|(found, _)| found);
                    assert!(found == Some(line), "layout {genuine:b} of {len}");
                }
            }
        }
    }
}

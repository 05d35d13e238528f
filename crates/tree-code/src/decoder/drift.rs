//! The look-ahead: how well the length of a read's rest fits the symbols still to come.

use codes_lanes::LANES;

/// The drifts that are tabulated. Beyond them only [`FLOOR`] is left.
const REACH: usize = 96;
/// With a band's width of padding at either end.
const ROW_LEN: usize = 2 * (REACH + LANES + 1) + 1;
const CENTRE: usize = ROW_LEN / 2;
/// Added to every chance, so that a read may end in junk.
const FLOOR: f32 = 1e-4;

/// The chances P_t(d) that t symbols yield t + d:
///
/// ```text
/// P_0(d) = pi^d for d ≥ 0, else 0
/// P_t(d) = pi·P_t(d − 1) + (1 − pi − pd)·P_(t−1)(d) + pd·P_(t−1)(d + 1)
/// ```
///
/// They depend on no code, so rows are kept until the rates change.
#[derive(Debug, Default)]
pub struct Drift {
    delete: f32,
    insert: f32,
    /// Row t holds P_t(d) + [`FLOOR`] at [`CENTRE`] − d, so that it runs along the read.
    rows: Vec<[f32; ROW_LEN]>,
    /// The last row without the floor.
    last: Vec<f32>,
}

/// The tables of the rates that were used last, the latest first.
#[derive(Debug, Default)]
pub struct Drifts(Vec<Drift>);

impl Drifts {
    /// The reads of a cluster and its views have at most so many different rates.
    const KEPT: usize = 5;

    /// The table for these rates, with the rows 0 to `n`.
    pub fn of(&mut self, n: usize, delete: f32, insert: f32) -> &Drift {
        let known = self.0.iter().position(|it| (it.delete, it.insert) == (delete, insert));
        if known.is_none() && self.0.len() < Self::KEPT {
            self.0.push(Drift::default());
        }
        let place = known.unwrap_or(self.0.len() - 1);
        self.0[..=place].rotate_right(1);
        self.0[0].prepare(n, delete, insert);
        &self.0[0]
    }
}

impl Drift {
    /// Makes sure of the rows 0 to `n` for these rates.
    fn prepare(&mut self, n: usize, delete: f32, insert: f32) {
        if (delete, insert) != (self.delete, self.insert) {
            (self.delete, self.insert) = (delete, insert);
            self.rows.clear();
        }
        while self.rows.len() <= n {
            let mut row = [0.0; ROW_LEN];
            if self.rows.is_empty() {
                row[CENTRE] = 1.0;
            } else {
                for (cell, pair) in row[1..].iter_mut().zip(self.last.windows(2)) {
                    *cell = (1.0 - insert - delete) * pair[1] + delete * pair[0];
                }
            }
            row[CENTRE + REACH + 1..].fill(0.0);
            row[..CENTRE - REACH].fill(0.0);
            for at in (CENTRE - REACH..=CENTRE + REACH).rev() {
                // Far below the floor nothing counts, and subnormal numbers are slow.
                let chance = row[at] + insert * row[at + 1];
                row[at] = if chance < 1e-20 { 0.0 } else { chance };
            }
            self.rows.push(row.map(|chance| chance + FLOOR));
            self.last.clear();
            self.last.extend(row);
        }
    }

    /// For each lane l, the chance that `to_come` symbols yield `unread` − l.
    #[inline(always)]
    pub fn lanes(&self, to_come: usize, unread: isize) -> &[f32; LANES] {
        let first = CENTRE as isize - (unread - to_come as isize);
        super::profile::lanes(
            &self.rows[to_come],
            first.clamp(0, (ROW_LEN - LANES) as isize) as usize,
        )
    }
}

//! How many parity rows and headers a block needs against a loss.

use codes_core::ParameterError;

use super::Plan;
use super::trial::Estimate;
use crate::format::{HEADER_SLOTS, Layout, MAX_ROWS};

/// With under one data row in so many, the loss often takes all headers of a block. A decoder's search
/// for the layouts then suffices for so many full Reed-Solomon words.
const SPARSE_DATA_IN: usize = 6;
const MAX_SPARSE_WORDS: usize = 8;
/// The parity covers the loss by so many standard deviations of chance, so that even of 4,096 blocks
/// none is likely to fail.
const CHANCE_DEVIATIONS: f64 = 5.0;
/// The same for the error of the simulation, which all blocks share.
const ESTIMATE_DEVIATIONS: f64 = 3.0;
/// A header for so many parity rows. They only save the decoder a search, and tell it what is lost.
const PARITY_A_HEADER: usize = 64;
const LEAST_HEADERS: usize = 6;
/// The chance that a block may have of losing all its headers, as far as the format has room for them.
const HEADLESS_CHANCE: f64 = 0.01;
/// A decoder seeks the layout of a block that has lost its headers only if this share of its rows is
/// there.
const LEAST_FOUND_SHARE: f64 = 1.0 / 16.0;

pub fn headers(parity: usize) -> usize {
    (parity / PARITY_A_HEADER).clamp(LEAST_HEADERS, HEADER_SLOTS)
}

/// The headers of which one is likely to outlast the loss of this `share`.
pub fn headers_against(share: f64) -> usize {
    let all_lost = std::iter::successors(Some(1.0), |chance| Some(chance * share));
    all_lost.take(HEADER_SLOTS).take_while(|&chance| chance > HEADLESS_CHANCE).count()
}

/// The parity rows with which `data` rows survive `loss`. The rows that may be lost include them.
pub fn parity_for(data: usize, loss: Estimate) -> usize {
    let mut layout = Layout { data, parity: 1, headers: 0 };
    while layout.rows() <= MAX_ROWS {
        let groups = layout.groups();
        let rows = layout.rows().div_ceil(groups) as f64;
        let chance = CHANCE_DEVIATIONS * CHANCE_DEVIATIONS * loss.share * (1.0 - loss.share) * rows;
        let doubt = ESTIMATE_DEVIATIONS * loss.deviation * rows;
        // Three more, since few losses are far from normally distributed.
        let needed = loss.share * rows + (chance + doubt * doubt).sqrt() + 3.0;
        let parity = needed.ceil() as usize * groups;
        if parity <= layout.parity {
            break;
        }
        layout.parity = parity;
    }
    layout.parity
}

/// The same for a block that may lose its headers too.
pub fn block_parity(data: usize, loss: Estimate) -> usize {
    let margin = (1.0 - loss.share - LEAST_FOUND_SHARE) / CHANCE_DEVIATIONS;
    let least_rows = (loss.share * (1.0 - loss.share) / (margin * margin)).ceil() as usize;
    parity_for(data, loss).max(least_rows.saturating_sub(data))
}

/// Refuses a pool that is too large for its loss.
pub fn check_sparse(plan: &Plan) -> Result<(), ParameterError> {
    let words = plan.blocks() * plan.layout.groups();
    if SPARSE_DATA_IN * plan.layout.data >= plan.layout.rows() || words <= MAX_SPARSE_WORDS {
        return Ok(());
    }
    // With one word to spare, since the plan for a smaller file may have a little more parity.
    let most = plan.file_len * (MAX_SPARSE_WORDS - 1) as u64 / words as u64;
    let rule = format!(
        "so great a loss takes most headers; give each tube at most {most} bytes, or plan for a \
         smaller loss"
    );
    Err(ParameterError::invalid("file size", plan.file_len, rule))
}

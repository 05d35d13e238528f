//! What `verify` checks: a module for each crate.

mod burst;
mod constrained;
mod enumerators;
mod error_graph;
mod insdel_stream;
mod kdeletion;
mod permcodes;
mod racetrack_sim;
mod rs_insdel;
mod vt_family;

use crate::suite::Suite;

/// Every crate's checks. `deep` adds the slow ones.
pub fn all(deep: bool) -> Vec<Suite> {
    [
        vt_family::suite,
        constrained::suite,
        burst::suite,
        kdeletion::suite,
        permcodes::suite,
        rs_insdel::suite,
        enumerators::suite,
        racetrack_sim::suite,
        error_graph::suite,
        insdel_stream::suite,
    ]
    .map(|suite| suite(deep))
    .into()
}

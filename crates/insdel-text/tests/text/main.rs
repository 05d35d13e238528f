//! The formats as a library caller meets them. The tests of `insdel-cli` try their many spellings.

mod errors;
mod sequencers;
mod strands;

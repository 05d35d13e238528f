//! Pools and their reads, as a caller meets them.

mod copies;
mod encoding;
mod failures;
mod format;
mod lab_reads;
mod losses;
mod pieces;
mod promises;
mod qc;
mod raw_reads;
mod second_writer;
mod sequencer;
mod shards;
mod support;
mod tubes;

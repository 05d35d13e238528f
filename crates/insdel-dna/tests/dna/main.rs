//! Pools and their reads, as a caller meets them.

mod encoding;
mod failures;
mod format;
mod losses;
mod raw_reads;
mod second_writer;
mod shards;
mod support;
mod tubes;

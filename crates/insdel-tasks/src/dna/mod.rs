//! `dna`: files in DNA strands, and back from sequencing reads.

pub mod decode;
pub mod demo;
pub mod encode;
pub mod input;
pub mod names;
pub mod sequence;
pub mod sheet;

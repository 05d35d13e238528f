//! How a file is laid out in strands.

use std::ops::Range;

use super::span::Span;
use crate::Sequencer;
use crate::format::{Fields, Layout, Shape};

/// The most blocks whose strands alternate in the order, so that a lost stretch costs each a little.
/// They are in memory together, at up to 2 MB each.
const MAX_STRIPE: u16 = 32;

/// How a file of some size is laid out in strands.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(super) file_len: u64,
    pub(super) shape: Shape,
    pub(super) fields: Fields,
    pub(super) blocks: u16,
    /// That of the largest block. Another may have one data row less.
    pub(super) layout: Layout,
    pub(super) data_strands: usize,
    pub(super) span: Span,
    pub(super) channel: Option<Sequencer>,
}

impl Plan {
    /// The version of the format: 1 with a tag, and otherwise 2.
    pub fn version(&self) -> u8 {
        self.fields.version
    }

    /// The tag, which in version 1 tells this pool from others in a tube. In version 2 it is always 2.
    pub fn tag(&self) -> u8 {
        self.shape.tag
    }

    /// The bytes of the file.
    pub fn file_len(&self) -> u64 {
        self.file_len
    }

    /// The blocks, each of which has parity and headers of its own.
    pub fn blocks(&self) -> usize {
        self.blocks.into()
    }

    /// The strands of the pool.
    pub fn strands(&self) -> usize {
        self.data_strands + self.parity_strands() + self.header_strands()
    }

    /// Those that hold the file, its name, its length and its hash.
    pub fn data_strands(&self) -> usize {
        self.data_strands
    }

    /// Those that hold parity. As many strands may be lost, as long as each block or group of the
    /// pool loses only its share.
    pub fn parity_strands(&self) -> usize {
        self.blocks() * self.layout.parity
    }

    /// Those that state the layout. Without them the decoder has to search for it.
    pub fn header_strands(&self) -> usize {
        self.blocks() * self.layout.headers
    }

    /// The bases of a strand, without primers.
    pub fn strand_len(&self) -> usize {
        self.shape.strand_len
    }

    /// The bases of a strand with its primers.
    pub fn oligo_len(&self) -> usize {
        self.span.oligo_len
    }

    /// The bases that a single read must have: the oligo, and where no primer leaves room for the bases
    /// that errors add, a few more. A plan that is told of a read length can do without those.
    pub fn read_len(&self) -> usize {
        self.span.read_len
    }

    /// The bases that each mate of a pair must have, so that they overlap enough at the error rate.
    pub fn mate_len(&self) -> usize {
        self.span.mate_len()
    }

    /// Whether the strands have a primer at each end, without which PCR cannot amplify them.
    pub fn has_primers(&self) -> bool {
        self.span.has_primers
    }

    /// The reads or pairs that give the planned coverage. `None` if a density was asked for.
    pub fn reads_needed(&self) -> Option<u64> {
        Some((self.channel()?.coverage() * self.strands() as f64).ceil() as u64)
    }

    /// The bases of the pool, without primers.
    pub fn bases(&self) -> u64 {
        self.strands() as u64 * self.strand_len() as u64
    }

    /// The bits of the file for each of those bases.
    pub fn density(&self) -> f64 {
        8.0 * self.file_len as f64 / self.bases() as f64
    }

    /// The channel that the pool is planned to survive. `None` if a density was asked for.
    pub fn channel(&self) -> Option<&Sequencer> {
        self.channel.as_ref()
    }

    /// Whether one Reed-Solomon word spans the pool, so that it does not matter which strands are lost.
    pub fn is_one_word(&self) -> bool {
        self.blocks == 1 && self.layout.groups() == 1
    }

    /// The blocks, in sets of nearly equal size.
    pub(super) fn stripes(&self) -> impl Iterator<Item = Range<u16>> + use<> {
        let (blocks, count) = (u32::from(self.blocks), u32::from(self.blocks.div_ceil(MAX_STRIPE)));
        let start = move |stripe: u32| (stripe * blocks / count) as u16;
        (0..count).map(move |stripe| start(stripe)..start(stripe + 1))
    }

    /// The longest stretch of the order that may be lost, if a block lacks up to `omitted` strands.
    pub(super) fn bearable_loss(&self, omitted: usize) -> usize {
        // A stretch can hit one of several words once more at each end, and where the parity starts.
        let unevenness = if self.is_one_word() { 0 } else { 3 };
        let (groups, stripe) = (self.layout.groups(), self.stripes().map(|it| it.len()).min());
        stripe.unwrap_or(1)
            * groups
            * (self.layout.parity / groups).saturating_sub(omitted + unevenness)
    }
}

//! A seeded channel over bytes, or over their bits.

use codes_channel::{BitVec, Channel, Link};
use codes_core::{bits_from_bytes, bytes_from_bits};
use insdel_stream::Unit;

use super::UnitArg;
use super::summary::counted;

pub struct Damager {
    link: Link,
    unit: UnitArg,
    /// Bits that have arrived, too few for a byte.
    pending: BitVec,
}

impl Damager {
    pub fn new(channel: &Channel, unit: UnitArg, seed: u64) -> Self {
        Self { link: channel.link(seed), unit, pending: BitVec::new() }
    }

    /// The whole bytes that arrive when `bytes` are sent next.
    pub fn transmit(&mut self, bytes: &[u8]) -> Vec<u8> {
        if self.unit == UnitArg::Byte {
            return self.link.transmit(bytes, 256);
        }
        let arrived = self.link.transmit(bits_from_bytes(bytes).as_bitslice(), 2);
        let mut bits = std::mem::take(&mut self.pending);
        let held = bits.len();
        bits.resize(held + arrived.len(), false);
        codes_core::bits::copy(&arrived, &mut bits[held..]);
        let (whole, rest) = bits.split_at(bits.len() / 8 * 8);
        self.pending.extend(rest.iter().by_vals());
        bytes_from_bits(whole)
    }

    /// The bits left at the end, filled up with zeros.
    pub fn last_byte(&self) -> Option<u8> {
        bytes_from_bits(&self.pending).pop()
    }

    pub fn describe(&self) -> String {
        format!(
            "Damaged:   {} deleted, {} inserted, {} changed",
            counted(self.link.deletions(), Unit::from(self.unit)),
            self.link.insertions(),
            self.link.substitutions(),
        )
    }
}

//! The input that is still needed.

use stream_format::wire::{DESCRIPTOR_LEN, Descriptor, Parsed, find_marks, may_start_envelope};

use super::faults::Mapping;
use super::position::{BitPosition, BytePosition, Distance};

#[derive(Default)]
pub(crate) struct Window {
    /// Initialised beyond `len`, so that reading needs no zeroing.
    buffer: Vec<u8>,
    len: usize,
    start: BytePosition,
}

impl Window {
    pub(crate) fn view(&self) -> View<'_> {
        View::new(&self.buffer[..self.len], self.start)
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Takes in the first `count` bytes of what [`spare`](Self::spare) gave.
    pub(crate) fn grow(&mut self, count: usize) {
        self.len += count;
    }

    /// Room for `len` more bytes.
    pub(crate) fn spare(&mut self, len: usize) -> &mut [u8] {
        if self.buffer.len() < self.len + len {
            self.buffer.resize(self.len + len, 0);
        }
        &mut self.buffer[self.len..][..len]
    }

    fn index(&self, position: BitPosition) -> usize {
        position.byte().index_from(self.start).unwrap_or(0).min(self.len)
    }

    /// Forgets what lies before `position`, if that frees at least as much as it moves.
    pub(crate) fn release(&mut self, position: BitPosition) {
        let index = self.index(position);
        if index >= self.len - index {
            self.buffer.copy_within(index..self.len, 0);
            (self.len, self.start) = (self.len - index, self.start + index);
        }
    }

    /// Gives the whole window away, and goes on in `buffer` with what lies after `position`.
    pub(crate) fn hand_over(&mut self, position: BitPosition, buffer: Vec<u8>) -> Self {
        let index = self.index(position);
        let mut rest = Self { buffer, len: 0, start: self.start + index };
        rest.spare(self.len - index).copy_from_slice(&self.buffer[index..self.len]);
        rest.len = self.len - index;
        std::mem::replace(self, rest)
    }

    pub(crate) fn into_buffer(self) -> Vec<u8> {
        self.buffer
    }
}

/// A copy of a descriptor in the input, or what is left of one.
pub(crate) struct Found {
    pub(crate) position: BitPosition,
    pub(crate) mapping: Mapping,
    pub(crate) salt: u32,
    pub(crate) parsed: Parsed,
}

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    bytes: &'a [u8],
    start: BytePosition,
    mapping: Mapping,
}

impl<'a> View<'a> {
    pub(crate) fn new(bytes: &'a [u8], start: BytePosition) -> Self {
        Self { bytes, start, mapping: Mapping::default() }
    }

    /// The same input, with `mapping` undone in all that [`get`](Self::get) returns.
    pub(crate) fn mapped(self, mapping: Mapping) -> Self {
        Self { mapping, ..self }
    }

    /// The bytes that hold the bits from `start` to `end`, just as they came.
    pub(crate) fn between(&self, start: BitPosition, end: BitPosition) -> &'a [u8] {
        let skipped = start.byte().index_from(self.start).unwrap_or(0);
        self.until(end).bytes.get(skipped..).unwrap_or_default()
    }

    pub(crate) fn start(&self) -> BitPosition {
        self.start.first_bit()
    }

    pub(crate) fn end(&self) -> BitPosition {
        (self.start + self.bytes.len()).first_bit()
    }

    /// The part before `position`, in whole bytes.
    pub(crate) fn until(self, position: BitPosition) -> Self {
        let len = position.next_byte().index_from(self.start).unwrap_or(0).min(self.bytes.len());
        Self { bytes: &self.bytes[..len], ..self }
    }

    /// The `len` bytes from `position` on. They are built in `scratch` if they must be shifted or
    /// mapped.
    #[inline]
    pub(crate) fn get<'s>(
        &self,
        position: BitPosition,
        len: usize,
        scratch: &'s mut [u8],
    ) -> Option<&'s [u8]>
    where
        'a: 's,
    {
        let index = position.byte().index_from(self.start)?;
        let shift = position.shift();
        let bytes = self.bytes.get(index..)?.get(..len + usize::from(shift > 0))?;
        if shift == 0 && self.mapping == Mapping::default() {
            return Some(bytes);
        }
        let (out, mapping) = (&mut scratch[..len], self.mapping);
        if shift == 0 {
            out.iter_mut().zip(bytes).for_each(|(out, &byte)| *out = mapping.apply(byte));
            return Some(out);
        }
        for ((out, &high), &low) in out.iter_mut().zip(bytes).zip(&bytes[1..]) {
            *out = mapping.apply(high) << shift | mapping.apply(low) >> (8 - shift);
        }
        Some(out)
    }

    /// Appends what [`get`](Self::get) gives to `out`, if it is all there.
    pub(crate) fn append(&self, position: BitPosition, len: usize, out: &mut Vec<u8>) {
        let is_as_it_came = position.shift() == 0 && self.mapping == Mapping::default();
        let mut scratch = vec![0; if is_as_it_came { 0 } else { len }];
        out.extend_from_slice(self.get(position, len, &mut scratch).unwrap_or_default());
    }

    /// The next descriptor at any bit offset and under any mapping. `searched` is where the search
    /// starts, and moves on.
    pub(crate) fn next_descriptor(&self, searched: &mut BitPosition) -> Option<Found> {
        let mut scratch = [0; DESCRIPTOR_LEN];
        // A mark is found at the first byte boundary within it.
        let boundaries = self.bytes.len().checked_sub(DESCRIPTOR_LEN)? + 1;
        loop {
            let from = searched.next_byte().index_from(self.start).unwrap_or(0);
            let hit = self.bytes.get(from..).and_then(find_marks).map(|hit| from + hit);
            let Some(hit) = hit.filter(|&hit| hit < boundaries) else {
                *searched =
                    (*searched).max((self.start + boundaries).first_bit() - Distance::bits(7));
                return None;
            };
            let before = hit.checked_sub(1).map_or(0, |before| self.bytes[before]);
            let after = u64::from_be_bytes(*self.bytes[hit..].first_chunk()?);
            let around = u128::from(before) << 64 | u128::from(after);
            let boundary = (self.start + hit).first_bit();
            *searched = boundary + Distance::bits(1);
            // Inverting or reversing the bits of each byte leaves a mark where it was.
            for mapping in Mapping::ALL {
                let around = mapping.apply_to_word(around);
                for early in (0..8).filter(|early| may_start_envelope((around >> early) as u64)) {
                    let position = boundary - Distance::bits(early);
                    if let Some(wire) =
                        self.mapped(mapping).get(position, DESCRIPTOR_LEN, &mut scratch)
                        && let Some(parsed) = Descriptor::parse(wire.first_chunk()?)
                    {
                        let salt = ((around >> early) as u64 >> 40) as u32;
                        return Some(Found { position, mapping, salt, parsed });
                    }
                }
            }
        }
    }
}

//! Between the data of a [version 2](super::compact) segment and its body.

use insdel_sketch::{Budget, Sketch};

use super::compact::{BLOCK_LEN, STRIDE, body_len, inner_copies, inner_offset};
use super::keystream::Keystream;
use super::{DESCRIPTOR_LEN, Descriptor};

/// Turns `data` into the body, and returns what the frames must hold.
pub(super) fn sketch(descriptor: &Descriptor, budget: &Budget, data: &mut Vec<u8>) -> Vec<u8> {
    Keystream::for_bare_data(descriptor.key()).apply_in_place(data);
    let len = data.len();
    data.resize(body_len(len), 0);
    for index in (0..inner_copies(len)).rev() {
        let (block, place) = ((index + 1) * BLOCK_LEN, inner_offset(index));
        data.copy_within(block..len.min(block + BLOCK_LEN), place + DESCRIPTOR_LEN);
        let copy = descriptor.encode(descriptor.leading_copies() + index);
        data[place..][..DESCRIPTOR_LEN].copy_from_slice(&copy);
    }
    Sketch::new(data, budget).expect("a body is within a sketch's limit").to_bytes()
}

/// The data in a `body` of the length that `descriptor` gives it.
pub fn open(descriptor: &Descriptor, mut body: Vec<u8>) -> Vec<u8> {
    let len = body.len();
    for (index, start) in (0..len).step_by(STRIDE).enumerate().skip(1) {
        body.copy_within(start..len.min(start + BLOCK_LEN), index * BLOCK_LEN);
    }
    body.truncate(descriptor.data_len());
    Keystream::for_bare_data(descriptor.key()).apply_in_place(&mut body);
    body
}

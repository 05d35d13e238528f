//! The id in each message of version 2.

use std::collections::BTreeSet;

use codes_math::SplitMix64;
use tree_code::Prior;

use super::{Fields, ID_LEN, SHORT_INDEX_ROWS, little_endian};

const INDEX_BITS: usize = 16;
/// The prior of a strand's id being none of the known ones. A known id gains over 20 bits in any
/// case, so this can be high, and new files still show.
const UNKNOWN_CHANCE: f64 = 0.25;

/// Where the id's bytes stand in a message of `len` bytes. Spread out, they check all of it.
pub fn id_places(len: usize) -> [usize; ID_LEN] {
    std::array::from_fn(|byte| 4 + byte * (len - 5) / 3)
}

/// Turns an id into the bytes that stand for it beside `index`, and back. Without the mask, the like
/// rows of a version 1 pool would pass for strands of one id.
pub fn id_with_mask(id: u32, index: usize) -> u32 {
    id ^ SplitMix64::mix(index.min(SHORT_INDEX_ROWS) as u64) as u32
}

/// Puts `id` among the index and the row in `message`.
pub fn insert_id(message: &mut Vec<u8>, id: u32) {
    let bytes = id_with_mask(id, little_endian(&message[..2])).to_le_bytes();
    for (place, byte) in id_places(message.len() + ID_LEN).into_iter().zip(bytes) {
        message.insert(place, byte);
    }
}

/// The id, and the message without it.
pub fn remove_id(message: &[u8]) -> (u32, Vec<u8>) {
    let (places, mut rest) = (id_places(message.len()), message.to_vec());
    places.iter().rev().for_each(|&place| _ = rest.remove(place));
    let masked = u32::from_le_bytes(places.map(|place| message[place]));
    (id_with_mask(masked, little_endian(&message[..2])), rest)
}

/// The message of `row`, of which some bytes are unknown, in a block with this `id` if it has one.
pub fn known_message(
    fields: &Fields,
    id: Option<u32>,
    index: usize,
    row: &[Option<u8>],
) -> Vec<Option<u8>> {
    // The known bytes are those that do not depend on what the others are.
    let [zeros, ones] = [0, 1].map(|unknown| {
        let mut message =
            fields.join(index, &Vec::from_iter(row.iter().map(|it| it.unwrap_or(unknown))));
        id.into_iter().for_each(|id| insert_id(&mut message, id));
        message
    });
    zeros.into_iter().zip(ones).map(|(byte, other)| (byte == other).then_some(byte)).collect()
}

/// The index and the start of the row in the `start` of a message of `len` bytes, if that fits the `id`.
pub fn start_of_row(
    start: &[u8],
    len: usize,
    id: Option<u32>,
    fields: &Fields,
) -> Option<(usize, Vec<u8>)> {
    let (index, mut rest) = (little_endian(start.get(..fields.index_len)?), start.to_vec());
    if let Some(id) = id {
        let bytes = id_places(len).into_iter().zip(id_with_mask(id, index).to_le_bytes());
        for (place, byte) in bytes.rev().filter(|&(place, _)| place < start.len()) {
            (rest.remove(place) == byte).then_some(())?;
        }
    }
    Some((index, rest.split_off(fields.index_len)))
}

/// The known ids in a binary trie, from the lowest bit on. As a [`Prior`] it makes check bits of
/// them, at the same cost for any number. Its state is a node, above the index or the rest of its mask.
#[derive(Clone, Debug)]
pub struct Ids {
    /// With their bits reversed, in rising order.
    reversed: Vec<u32>,
    /// The chance of each next bit, and its node. Node 0 is for unknown ids, and node 1 the root.
    nodes: Vec<[(f64, u32); 2]>,
    watched: Vec<bool>,
}

impl Ids {
    /// `ids` are distinct. There is no trie of none.
    pub fn new(ids: impl IntoIterator<Item = u32>, message_len: usize) -> Option<Self> {
        let mut reversed: Vec<u32> = ids.into_iter().map(u32::reverse_bits).collect();
        reversed.sort_unstable();
        let (places, mut nodes) = (id_places(message_len), vec![[(0.5, 0); 2]]);
        let is_watched = |at: usize| at < INDEX_BITS || places.contains(&(at / 8));
        let watched = (0..8 * message_len).map(is_watched).collect();
        let root = add_node(&mut nodes, &reversed, 0, 1.0 - UNKNOWN_CHANCE);
        (root != 0).then_some(Self { reversed, nodes, watched })
    }

    pub fn are(&self, ids: &BTreeSet<u32>) -> bool {
        ids.len() == self.count() && self.reversed.iter().all(|id| ids.contains(&id.reverse_bits()))
    }

    pub fn count(&self) -> usize {
        self.reversed.len()
    }

    /// Whether some id has the lowest `bytes` of `id`.
    pub fn has_start(&self, id: u32, bytes: usize) -> bool {
        let start = |reversed: &u32| reversed >> (32 - 8 * bytes);
        self.reversed.binary_search_by_key(&start(&id.reverse_bits()), start).is_ok()
    }
}

/// Adds the node of `ids`, which share `depth` bits. `known` is the chance that an id which starts
/// so is one of them.
fn add_node(nodes: &mut Vec<[(f64, u32); 2]>, ids: &[u32], depth: usize, known: f64) -> u32 {
    if ids.is_empty() || depth == 32 {
        return 0;
    }
    let node = nodes.len();
    nodes.push(nodes[0]);
    let (zeros, ones) = ids.split_at(ids.partition_point(|id| id << depth >> 31 == 0));
    for (bit, (own, other)) in [(zeros, ones), (ones, zeros)].into_iter().enumerate() {
        // Both ways count alike however many ids take them, so that a rare file loses little.
        let share = if own.is_empty() {
            0.0
        } else if other.is_empty() {
            1.0
        } else {
            0.5
        };
        let chance = known * share + (1.0 - known) / 2.0;
        nodes[node][bit] = (chance, add_node(nodes, own, depth + 1, known * share / chance));
    }
    node as u32
}

impl Prior for Ids {
    fn watched(&self) -> &[bool] {
        &self.watched
    }

    fn step(&self, state: u64, at: usize) -> [(f64, u64); 2] {
        [0, 1].map(|bit| {
            if at + 1 < INDEX_BITS {
                (0.5, state | bit << at)
            } else if at + 1 == INDEX_BITS {
                (0.5, 1 << 32 | u64::from(id_with_mask(0, (state | bit << at) as usize)))
            } else {
                let (chance, node) =
                    self.nodes[(state >> 32) as usize][((state ^ bit) & 1) as usize];
                (chance, u64::from(node) << 32 | u64::from(state as u32 >> 1))
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_prior_is_a_mixture_of_the_trie_and_of_any_id() {
        // The first two part at their lowest bit from the third, and at their highest from each other.
        let ids = Ids::new([6, 6 | 1 << 31, 0x1234_5679], 20).unwrap();
        for (id, share) in [(6, 0.25), (6 | 1 << 31, 0.25), (0x1234_5679, 0.5), (6 | 1 << 30, 0.0)]
        {
            for index in [0u16, 777, 65_530] {
                let plain = [&index.to_le_bytes()[..], &[0xA7; 14]].concat();
                let mut message = plain.clone();
                insert_id(&mut message, id);
                assert_eq!(remove_id(&message), (id, plain));
                let watched = (0..160).filter(|&at| ids.watched()[at]);
                let (chance, _) = watched.fold((65_536.0, 0), |(all, state), at| {
                    let (chance, next) =
                        ids.step(state, at)[usize::from(message[at / 8] >> (at % 8) & 1)];
                    (all * chance, next)
                });
                let expected = 0.75 * share + 0.25 / 2f64.powi(32);
                assert!((chance / expected - 1.0).abs() < 1e-5, "{chance}, {expected}");
                assert_eq!((ids.has_start(id, 3), ids.has_start(id, 4)), (true, share > 0.0));
            }
        }
    }
}

//! A sidecar of version 2 as docs/sketch-format.md defines it, with the parity by Gaussian elimination.

use xxhash_rust::xxh3::xxh3_128;

use crate::sketch::{P, point, power};

/// A name, permission bits, nanoseconds from 1970, and the bytes unless it is a folder.
pub type Entry<'a> = (&'a [u8], u16, i128, Option<&'a [u8]>);

fn number(value: i128, len: usize) -> Vec<u8> {
    value.to_be_bytes()[16 - len..].to_vec()
}

fn table(entries: &[Entry]) -> Vec<u8> {
    let (mut table, mut previous) = (number(entries.len() as i128, 4), &[][..]);
    for &(name, mode, time, bytes) in entries {
        let shared =
            (0..=255).rfind(|&len| previous.get(..len).is_some_and(|it| name.starts_with(it)));
        let shared = shared.unwrap_or(0);
        table
            .extend([number(shared as i128, 1), number((name.len() - shared) as i128, 2)].concat());
        table.extend(&name[shared..]);
        table.extend(number(i128::from(mode) + if bytes.is_some() { 32_768 } else { 0 }, 2));
        table.extend(number(time, 12));
        if let Some(bytes) = bytes {
            table.extend(number(bytes.len() as i128, 6));
            table.extend(bytes.chunks(4 << 20).flat_map(|segment| xxh3_128(segment).to_be_bytes()));
        }
        previous = name;
    }
    table
}

fn mark(block: &[u8]) -> Vec<u8> {
    let hash = block.iter().fold(0, |hash, &byte| (256 * hash + u64::from(byte)) % P);
    let at = |place: usize| &block[place..place + 8];
    let recurrence = |&place: &usize| {
        let others =
            (0..=block.len() - 8).filter(|&other| other != place && at(other) == at(place));
        others.map(|other| other.abs_diff(place)).min().unwrap_or(usize::MAX)
    };
    let places = (4..=block.len() - 8).step_by(4);
    let places: Vec<_> = places.filter(|&place| at(place) != [block[place]; 8]).take(64).collect();
    let offset = places.into_iter().rev().max_by_key(recurrence).unwrap_or(4);
    [&number(hash.into(), 4), &block[..4], at(offset), &number(offset as i128, 2)].concat()
}

/// The parity symbols that go with the `data` symbols of one column.
fn parity(data: &[u64], count: usize) -> Vec<u64> {
    let equation = |j: u64| -> Vec<u64> {
        let terms = data.iter().zip(256..).map(|(symbol, i)| symbol * power(point(i), j) % P);
        (0..count).map(|i| power(point(i), j)).chain([(P - terms.sum::<u64>() % P) % P]).collect()
    };
    let mut system: Vec<Vec<u64>> = (0..count as u64).map(equation).collect();
    // Every leading minor of a Vandermonde matrix is one too, so no pivot is zero.
    for k in 0..count {
        let inverse = power(system[k][k], P - 2);
        let pivot: Vec<u64> = system[k].iter().map(|term| term * inverse % P).collect();
        for row in &mut system {
            let factor = P - row[k];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(term, other)| *term = (*term + factor * other) % P);
        }
        system[k] = pivot;
    }
    system.iter().map(|row| row[count]).collect()
}

/// What the protected stream holds, and the parity that follows it, for L, r and G.
pub fn parts(entries: &[Entry], [len, rows, groups]: [usize; 3]) -> (Vec<u8>, Vec<u8>) {
    let mut data: Vec<u8> = entries.iter().filter_map(|entry| entry.3).flatten().copied().collect();
    data.resize(data.len().next_multiple_of(len), 0);
    let bit = |block: &[u8], at: usize| u64::from(block[at / 8] >> (7 - at % 8) & 1);
    let mut bits = vec![Vec::new(); rows * groups];
    for group in 0..groups {
        for start in (0..8 * len).step_by(30) {
            let symbol = |block| (start..start + 30).fold(0, |sum, at| 2 * sum + bit(block, at));
            let column: Vec<u64> =
                data.chunks(len).skip(group).step_by(groups).map(symbol).collect();
            for (row, symbol) in parity(&column, rows).into_iter().enumerate() {
                bits[row * groups + group].extend(crate::digits(symbol as usize, 31, 2));
            }
        }
    }
    let byte = |bits: &[u8]| (0..8).fold(0, |byte, at| 2 * byte + bits.get(at).unwrap_or(&0));
    let stored: Vec<Vec<u8>> = bits.iter().map(|bits| bits.chunks(8).map(byte).collect()).collect();
    let fields = [(len, 2), (rows, 2), (groups, 4)].map(|(value, len)| number(value as i128, len));
    let mut content = [&b"INSDELS\x02"[..], &fields.concat(), &table(entries)].concat();
    content.extend(data.chunks(len).chain(stored.iter().map(Vec::as_slice)).flat_map(mark));
    (content, stored.concat())
}

/// The whole sidecar, from the protected `stream` and the `parity`.
pub fn joined(stream: &[u8], parity: &[u8]) -> Vec<u8> {
    [stream, parity, &xxh3_128(stream).to_be_bytes()].concat()
}

//! T2 (Proposition 5): turns a pattern's length of bits with a marker into one bit less with none.
//!
//! Each marker is cut out, and a record of its position appended. The first record is two bits
//! shorter than a marker and ends in zero. The others are as long as a marker and end in one.

use std::iter::repeat_n;

use super::stretch;
use crate::sima_bruck::shape::{ceil_log2, marker_len};

/// For `part` that holds a marker.
pub(super) fn encode(part: &[bool], k: usize) -> Vec<bool> {
    let (marker_len, index_len) = (marker_len(k), ceil_log2(3 * k));
    let mut data = part.to_vec();
    let mut records = Vec::new();
    while let Some(start) = data.windows(marker_len).position(|bits| !bits.contains(&false)) {
        data.drain(start..start + marker_len);
        let first = records.is_empty();
        records.extend(stretch::index(start, index_len));
        records.extend(repeat_n(false, marker_len - 2 - index_len));
        if !first {
            records.extend([false, true]);
        }
    }
    [data, vec![false], records].concat()
}

/// Undoes [`encode`]. On other input it gives any part, or none.
pub(super) fn decode(encoded: &[bool], k: usize) -> Option<Vec<bool>> {
    let (marker, index_len) = (vec![true; marker_len(k)], ceil_log2(3 * k));
    let mut part = encoded.to_vec();
    for _ in 0..=encoded.len() / marker.len() {
        let first = part.last() == Some(&false);
        let record = stretch::take_record(&mut part, marker.len() - 2 * usize::from(first))?;
        stretch::insert(&mut part, &record[..index_len], &marker)?;
        if first {
            part.pop();
            return Some(part);
        }
    }
    None
}

//! Finding a long agreement between two words, however far apart its two places are.

use std::collections::HashMap;
use std::ops::Range;

use codes_core::progress::Cancelled;

use super::word::Word;

/// The most grams that are indexed. Longer words are sampled more thinly, so that the filter stays
/// in the cache.
const MAX_GRAMS: usize = 1 << 14;
const FILTER_BITS_A_GRAM: usize = 128;
/// The places searched between two questions whether to go on: some milliseconds of work.
const PLACES_A_STEP: usize = 1 << 20;

/// Evenly spaced grams of one word.
struct Index<'a, const BITS: usize> {
    word: Word<'a, BITS>,
    stride: usize,
    places: HashMap<u64, usize>,
    /// One bit for each hash of a gram, which spares nearly all look-ups.
    filter: Vec<u64>,
    hash_shift: u32,
}

impl<'a, const BITS: usize> Index<'a, BITS> {
    fn new(word: Word<'a, BITS>) -> Self {
        let stride = (word.len / MAX_GRAMS).max(Word::<BITS>::GRAM / 2);
        let filter_bits = ((word.len / stride + 1) * FILTER_BITS_A_GRAM).next_power_of_two();
        let (places, filter) = (HashMap::new(), vec![0; filter_bits / 64]);
        let mut index = Self { word, stride, places, filter, hash_shift: 64 - filter_bits.ilog2() };
        for at in (0..word.len).step_by(stride) {
            let (gram, hash) = (word.gram(at), index.hash(word.gram(at)));
            index.filter[hash / 64] |= 1 << (hash % 64);
            index.places.entry(gram).or_insert(at);
        }
        index
    }

    /// Fibonacci hashing.
    #[inline]
    fn hash(&self, gram: u64) -> usize {
        (gram.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.hash_shift) as usize
    }

    /// The first place among `places` in `other` that lies in an agreement of `enough` units, after
    /// its match in the indexed word.
    fn find(
        &self,
        other: Word<BITS>,
        mut places: Range<usize>,
        enough: usize,
    ) -> Option<(usize, usize)> {
        places.find_map(|j| {
            let gram = other.gram(j);
            let hash = self.hash(gram);
            if self.filter[hash / 64] >> (hash % 64) & 1 == 0 {
                return None;
            }
            let i = *self.places.get(&gram)?;
            let run = self.word.agree_before(i, &other, j, enough)
                + self.word.agree_after(i, &other, j, enough);
            (run >= enough).then_some((i, j))
        })
    }
}

/// A place in each word, near their starts, within an agreement of `enough` units. The search
/// widens fourfold until it succeeds, so its time is linear in the distance to what it finds.
pub(super) fn nearest<const BITS: usize>(
    a: Word<BITS>,
    b: Word<BITS>,
    enough: usize,
    go_on: &impl Fn() -> Result<(), Cancelled>,
) -> Result<Option<(usize, usize)>, Cancelled> {
    if a.len > b.len {
        return Ok(nearest(b, a, enough, go_on)?.map(|(j, i)| (i, j)));
    }
    if a.len < enough {
        return Ok(None);
    }
    let mut width = 16 * enough;
    loop {
        let (index, end) = (Index::new(a.slice(0..width.min(a.len))), width.min(b.len));
        for start in (0..end).step_by(PLACES_A_STEP) {
            go_on()?;
            if let Some(found) = index.find(b, start..end.min(start + PLACES_A_STEP), enough) {
                return Ok(Some(found));
            }
        }
        if width >= b.len {
            return Ok(None);
        }
        width = width.saturating_mul(4);
    }
}

/// False if samples show that two long words of like length have next to nothing in common.
pub(super) fn may_be_related<const BITS: usize>(
    a: Word<BITS>,
    b: Word<BITS>,
    enough: usize,
    go_on: &impl Fn() -> Result<(), Cancelled>,
) -> Result<bool, Cancelled> {
    const SAMPLES: usize = 32;
    /// A sample spans this many indexed grams, since errors spoil some.
    const GRAMS_A_SAMPLE: usize = 32;
    let (short, long) = if a.len <= b.len { (a, b) } else { (b, a) };
    if short.len < MAX_GRAMS * Word::<BITS>::GRAM || short.len < long.len / 4 {
        return Ok(true);
    }
    let index = Index::new(short);
    for start in (0..SAMPLES).map(|sample| long.len / SAMPLES * sample) {
        go_on()?;
        let places = start..long.len.min(start + GRAMS_A_SAMPLE * index.stride);
        if index.find(long, places, enough).is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

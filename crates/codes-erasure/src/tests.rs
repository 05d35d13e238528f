//! Every engine against the library's own encoder.

use codes_channel::Rng;
use reed_solomon_simd::rate::{HighRateEncoder, RateEncoder};

use super::*;

fn library_parity(code: &ErasureCode, data: &[u8]) -> Vec<u8> {
    let ErasureCode { data_rows, parity_rows, row_len } = *code;
    let mut shard = vec![0; row_len.next_multiple_of(BLOCK)];
    let mut encoder =
        HighRateEncoder::new(data_rows, parity_rows, shard.len(), NoSimd::new(), None).unwrap();
    for row in data.chunks(row_len) {
        widen(row, &mut shard);
        encoder.add_original_shard(&shard).unwrap();
    }
    let mut parity = vec![0; parity_rows * row_len];
    for (shard, row) in encoder.encode().unwrap().recovery_iter().zip(parity.chunks_mut(row_len)) {
        narrow(shard, row);
    }
    parity
}

fn check<E: Engine>(engine: impl Fn() -> E) {
    let mut rng = Rng::new(1);
    let shapes = [
        (1, 1, 16),
        (5, 1, 64),
        (3, 2, 48),
        (1, 90, 96),
        (37, 7, 192),
        (50, 16, 70),
        (9, 4, 2),
        (700, 33, 32),
        (1500, 300, 128),
        // The points, and so the factors, reach the field's highest bit.
        (30_000, 5000, 16),
    ];
    for (count, parity_rows, row_len) in shapes {
        let code = ErasureCode::new(count, parity_rows, row_len).unwrap();
        let data = rng.word::<[u8]>(count * row_len, 256);
        let mut parity = vec![0; parity_rows * row_len];
        encode_with(engine(), &code, &data, &mut parity);
        assert!(parity == library_parity(&code, &data), "{code:?}");

        let sent: Vec<_> = data.chunks(row_len).chain(parity.chunks(row_len)).collect();
        let mut order: Vec<u16> = (0..sent.len() as u16).collect();
        order.sort_by_cached_key(|_| rng.next_u64());
        order.truncate(count);
        let mut rows: Vec<u8> = order.iter().flat_map(|&i| sent[usize::from(i)]).copied().collect();
        restore_with(engine(), &code, &order, &mut rows);
        assert!(rows == data, "{code:?}");
    }
}

#[test]
fn only_shapes_within_the_limits_make_a_code() {
    let most = ErasureCode::MAX_ROWS;
    for (data, parity, len) in
        [(0, 1, 2), (1, 0, 2), (1, 1, 0), (1, 1, 3), (most + 1, 1, 2), (1, most + 1, 2)]
    {
        assert_eq!(ErasureCode::new(data, parity, len), None);
    }
    let (code, data) =
        (ErasureCode::new(most, most, 2).unwrap(), Rng::new(1).word::<[u8]>(2 * most, 256));
    let mut rows = vec![0; data.len()];
    code.encode(&data, &mut rows);
    code.restore(&Vec::from_iter(most as u16..=u16::MAX), &mut rows);
    assert!(rows == data);
}

#[test]
fn the_library_engines_encode_and_restore() {
    check(Naive::new);
    check(NoSimd::new);
    check(DefaultEngine::new);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_vector_engines_encode_and_restore() {
    if let Some(multiplier) = codes_cpu::with_path(Path::Avx2, kernel::Shuffle::detect) {
        check(|| kernel::VectorEngine(multiplier));
    }
    if let Some(multiplier) = codes_cpu::with_path(Path::Gfni, kernel::Gfni::detect) {
        check(|| kernel::VectorEngine(multiplier));
    }
}

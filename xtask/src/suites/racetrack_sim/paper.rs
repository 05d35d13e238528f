//! Table 3, and the cases that the paper passes over.

use anyhow::{Result, ensure};
use codes_channel::Rng;
use racetrack_sim::{Faults, Scheme, SchemeKind};

use super::{FAULT_KINDS, memory_with, random_data};
use crate::suite::agree;

const TRACKS: usize = 72;
const VT_LEN: usize = 64;
const WORD_LEN: usize = 72;

#[derive(Clone, Copy, PartialEq)]
enum Shifts {
    None,
    OneInArray,
    OnePerTrack,
    /// One on each track, and a second on one of them.
    OneDouble,
}

#[derive(Clone, Copy)]
enum Flips {
    OnTracks(usize),
    OnePerColumn,
}

/// Each row, with the share of DUEs that a separate implementation found in 100,000 arrays.
const TABLE_3: [(Shifts, Flips, f64); 7] = [
    (Shifts::OnePerTrack, Flips::OnTracks(1), 0.0),
    (Shifts::None, Flips::OnePerColumn, 0.0),
    (Shifts::OneDouble, Flips::OnTracks(0), 0.0),
    (Shifts::OnePerTrack, Flips::OnTracks(2), 0.51),
    (Shifts::OneInArray, Flips::OnePerColumn, 0.56),
    (Shifts::OneDouble, Flips::OnTracks(1), 0.62),
    (Shifts::OnePerTrack, Flips::OnTracks(3), 0.81),
];

/// Shifts, and the flips of each column, stay out of the delimiters.
fn faults(shifts: Shifts, flips: Flips, rng: &mut Rng) -> [Faults; TRACKS] {
    let mut faults = [Faults::NONE; TRACKS];
    let chosen = rng.position(TRACKS);
    for (track, faults) in faults.iter_mut().enumerate() {
        let count = match shifts {
            Shifts::None => 0,
            Shifts::OneInArray => usize::from(track == chosen),
            Shifts::OnePerTrack => 1,
            Shifts::OneDouble => 1 + usize::from(track == chosen),
        };
        let first = rng.position(VT_LEN);
        for &at in &[first, (first + 1 + rng.position(VT_LEN - 1)) % VT_LEN][..count] {
            *faults = FAULT_KINDS[rng.position(2)](*faults, at);
        }
    }
    let places: Vec<(usize, usize)> = match flips {
        Flips::OnePerColumn => (0..VT_LEN).map(|column| (rng.position(TRACKS), column)).collect(),
        Flips::OnTracks(count) => {
            let mut tracks: Vec<usize> = (0..TRACKS).collect();
            let place =
                |_| (tracks.swap_remove(rng.position(tracks.len())), rng.position(WORD_LEN));
            (0..count).map(place).collect()
        }
    };
    places.into_iter().for_each(|(track, at)| faults[track] = faults[track].flip(at));
    faults
}

pub fn table_3(trials: u32) -> Result<String> {
    let (scheme, mut rng) = (Scheme::new(SchemeKind::Fc2, VT_LEN)?, Rng::new(4));
    let (mut shares, mut silent) = (Vec::new(), 0);
    for (row, (shifts, flips, expected)) in (1..).zip(TABLE_3) {
        // The last row's SDCs are rare, and must show.
        let trials = if row == 7 { 4 * trials } else { trials };
        let mut detected = 0;
        for _ in 0..trials / 20 {
            let arrays = [(); 2].map(|()| random_data(&scheme, &mut rng));
            let mut memory = memory_with(scheme, &arrays)?;
            for _ in 0..20 {
                memory.seek(0)?;
                match memory.read(&faults(shifts, flips, &mut rng)) {
                    Ok(data) => silent += u32::from(data != arrays[0]),
                    Err(_) => detected += 1,
                }
            }
        }
        let share = f64::from(detected) / f64::from(trials);
        ensure!(
            (share - expected).abs() <= 0.06 * expected,
            "row {row}: {share} DUEs, not {expected}"
        );
        ensure!((silent > 0) == (row == 7), "row {row}: {silent} SDCs");
        shares.push(format!("{share:.2}"));
    }
    Ok(format!("DUE shares {}; SDCs only in row 7: {silent}", shares.join(" ")))
}

pub fn fc1_is_fooled() -> Result<String> {
    let mut memory = memory_with(Scheme::new(SchemeKind::Fc1, VT_LEN)?, &[vec![1]])?;
    let data = memory.read(&[Faults::NONE.skip(2).repeat(9)])?;
    ensure!(data != [1], "the data is right");
    Ok(format!("data 1 is read as {:#x}", data[0]))
}

pub fn fc2_stays_put() -> Result<String> {
    let scheme = Scheme::new(SchemeKind::Fc2, VT_LEN)?;
    let codeword = scheme.encode(&[0; 64])?[0] & u128::from(u64::MAX);
    let window = u128::from("00011101".parse::<racetrack_sim::Delimiter>()?.bits()) << VT_LEN;
    agree("after a whole codeword", scheme.shown_offset(window | codeword), 0)?;
    agree("after a bad checksum", scheme.shown_offset(window | codeword ^ 1), -1)?;
    Ok("00011101 moves the port only after a bad checksum".into())
}

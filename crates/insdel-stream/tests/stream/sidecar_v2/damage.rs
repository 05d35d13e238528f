//! What may happen to the copy of one file, and to its sidecar.

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::sync::LazyLock;

use codes_channel::Rng;
use insdel_stream::sidecar::{
    Error, SEGMENT_LEN, Settings, Single, repair, repair_partial_to, repair_to, sketch,
    sketch_files, sketch_to,
};
use insdel_stream::{Progress, Unit};
use proptest::prelude::*;

use super::{Memory, lost, restored};
use crate::support::*;

/// Text, noise and zeros in two segments, with their default sidecar.
static FILE: LazyLock<(Vec<u8>, Vec<u8>)> = LazyLock::new(|| {
    let data =
        [lines(2 * MIB), random(3 * MIB, 1), vec![0; MIB / 2], random(MIB / 2 + 3, 2)].concat();
    let sidecar = sketch(&data, &Settings::new()).unwrap();
    (data, sidecar)
});

fn without(bytes: &[u8], start: usize, len: usize) -> Vec<u8> {
    [&bytes[..start], &bytes[start + len..]].concat()
}

fn with_sectors(bytes: &[u8], count: usize, seed: u64) -> Vec<u8> {
    let (mut bytes, mut rng) = (bytes.to_vec(), Rng::new(seed));
    for _ in 0..count {
        let start = 4096 * rng.position(bytes.len() / 4096);
        bytes[start..start + 4096].fill(0x55);
    }
    bytes
}

#[test]
fn the_stated_gap_is_borne_anywhere() {
    let (data, sidecar) = &*FILE;
    let gap = Settings::new().gap(data.len() as u64) as usize;
    assert!(gap > data.len() / 30);
    for start in [0, 12_345, 2 * MIB - 999, SEGMENT_LEN - 1, data.len() - gap] {
        assert!(assert_repairs(&without(data, start, gap), sidecar, data).margin() < 0.03);
    }
}

#[test]
fn sectors_edits_and_holes_share_one_budget() {
    let (data, sidecar) = &*FILE;
    let edited = damaged(data, &rate(4e-4), 1.0, 1);
    codes_cpu::for_each_path(|_| {
        assert_repairs(&without(&with_sectors(&edited, 8, 2), 3 * MIB, 50_000), sidecar, data);
    });
    assert_repairs(&with_sectors(data, 45, 3), sidecar, data);
    assert_repairs(&damaged(data, &rate(1.2e-3), 1.0, 4), sidecar, data);
}

#[test]
fn junk_moves_bit_slips_and_text_mode_are_undone() {
    let ((data, sidecar), mut rng) = (&*FILE, Rng::new(4));
    let mut moved = data.clone();
    for _ in 0..50 {
        let mut cuts = [0; 3].map(|_| rng.position(data.len()));
        cuts.sort_unstable();
        moved[cuts[0]..cuts[2]].rotate_left(cuts[1] - cuts[0]);
    }
    assert_repairs(&moved, sidecar, data);
    let mut swapped = data.clone();
    swapped[2 * MIB..].chunks_exact_mut(20_000).for_each(|part| part[..3000].rotate_left(1500));
    assert_repairs(&swapped, sidecar, data);
    assert_repairs(&[&data[9..MIB], &random(20 * MIB, 5), &data[MIB..]].concat(), sidecar, data);
    let slipped = damaged(data, &rate(3e-5).with_unit(Unit::Bit), 1.0, 6);
    assert!(assert_repairs(&slipped, sidecar, data).has_bit_slips());

    let unix = String::from_utf8(lines(MIB)).unwrap();
    let dos = unix.replace('\n', "\r\n");
    let both = unix.split_inclusive('\n').zip(dos.split_inclusive('\n')).enumerate();
    let mixed: String = both.map(|(line, (unix, dos))| [unix, dos][line / 1500 % 2]).collect();
    for (data, copy) in [(&unix, &dos), (&dos, &unix), (&mixed, &dos), (&mixed, &unix)] {
        let sidecar = sketch(data.as_bytes(), &Settings::new()).unwrap();
        let copy = damaged(copy.as_bytes(), &rate(2e-5), 1.0, 7);
        let report = assert_repairs(&copy, &sidecar, data.as_bytes());
        assert!(report.has_converted_line_ends() && !report.has_bit_slips());
    }
}

#[test]
fn a_short_file_and_its_sidecar_each_bear_a_sector() {
    let data = random(4096, 8);
    let sidecar = sketch(&data, &Settings::new()).unwrap();
    for start in (0..=sidecar.len() - 512).step_by(128) {
        let copy = without(&data, start % (4096 - 512), 512);
        assert!(!assert_repairs(&copy, &without(&sidecar, start, 512), &data).is_sidecar_intact());
    }
}

#[test]
fn every_damaged_byte_of_a_sidecar_is_noticed_and_blames_no_intact_file() {
    let data = random(700, 9);
    let sidecar = sketch(&data, &Settings::new()).unwrap();
    assert!(assert_repairs(&data, &sidecar, &data).is_sidecar_intact());
    for at in 0..sidecar.len() {
        let mut rotten = sidecar.clone();
        rotten[at] ^= 1 << (at % 8);
        assert!(!assert_repairs(&data, &rotten, &data).is_sidecar_intact(), "{at}");
    }
}

#[test]
fn a_sidecar_repairs_with_what_is_left_of_it() {
    let (data, sidecar) = &*FILE;
    let copy = without(data, 3 * MIB, 60_000);
    let edited = damaged(sidecar, &rate(1e-3), 1.0, 1);
    for left in [&sidecar[..sidecar.len() * 6 / 10], &sidecar[20_000..], &edited] {
        assert!(!assert_repairs(&copy, left, data).is_sidecar_intact());
    }
    assert!(assert_repairs(data, &sidecar[..sidecar.len() / 3], data).is_intact());
    assert!(matches!(repair(data, &sidecar[..20_000]), Err(Error::SidecarLost)));
}

#[test]
fn a_loss_leaves_the_copy_as_it_is_and_names_a_size_that_suffices() {
    let (data, sidecar) = &*FILE;
    let mut overwritten = data.clone();
    overwritten[SEGMENT_LEN + 999..5 * MIB].fill(7);
    let (mut prefix, mut all) = (Vec::new(), Vec::new());
    let report = lost(repair_to(Cursor::new(&overwritten), &sidecar[..], &mut prefix));
    assert_eq!(lost(repair_partial_to(Cursor::new(&overwritten), &sidecar[..], &mut all)), report);
    assert!(prefix == data[..SEGMENT_LEN] && all == overwritten);
    assert!(matches!(report.lost(), [lost] if lost.end - lost.start < (MIB + 8 * KIB) as u64));

    let copies = [
        overwritten,
        without(data, MIB, MIB),
        with_sectors(data, 150, 1),
        damaged(data, &rate(5e-3), 1.0, 1),
    ];
    for copy in copies {
        let mut out = Vec::new();
        let report = lost(repair_partial_to(Cursor::new(&copy), &sidecar[..], &mut out));
        for lost in report.lost().iter().map(|lost| lost.start as usize..lost.end as usize) {
            out[lost.clone()].copy_from_slice(&data[lost]);
        }
        assert!(out == *data);
        let share = report.sufficient_overhead().filter(|&share| share < 0.25).unwrap();
        assert_repairs(
            &copy,
            &sketch(data, &Settings::for_overhead(share).unwrap()).unwrap(),
            data,
        );
    }
    assert!(matches!(repair(&random(MIB, 99), sidecar), Err(Error::OtherFile)));
}

#[test]
fn bad_sectors_are_holes_in_a_copy_and_errors_in_the_original() {
    let data = random(MIB, 1);
    let mut failing = Memory::of([(String::new(), data.clone())]);
    failing.bad = vec![(0, 5000..5001), (0, 700_000..706_000)];
    for settings in [Settings::new(), Settings::for_edits(2000)] {
        let (report, out) = restored(&failing, &sketch(&data, &settings).unwrap(), false);
        let report = report.unwrap();
        assert!(out.contents[0] == data && !report.is_intact());
        assert_eq!(report.unreadable_len(), 4 * 4096);
        let made = sketch_files(&mut failing, Cursor::new(Vec::new()), &settings, Progress::NONE);
        assert!(matches!(made, Err(Error::ReadData(_))));
    }
}

/// A file that is edited once its end has been read.
struct Changing(Cursor<Vec<u8>>, fn(&mut Vec<u8>));

impl Read for Changing {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        let len = self.0.read(out)?;
        if self.0.position() == self.0.get_ref().len() as u64 {
            std::mem::replace(&mut self.1, |_| {})(self.0.get_mut());
        }
        Ok(len)
    }
}

impl Seek for Changing {
    fn seek(&mut self, to: SeekFrom) -> std::io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_file_that_changes_while_it_is_read_is_an_error() {
    let data = random(300_000, 1);
    let sidecar = sketch(&data, &Settings::new()).unwrap();
    let changes: [fn(&mut Vec<u8>); 3] = [|it| it[7] ^= 1, |it| it.push(0), |it| it.truncate(999)];
    for change in changes {
        let changing = || Changing(Cursor::new(data.clone()), change);
        let (mut file, mut out) = (Single::new(changing()).unwrap(), Vec::new());
        let made =
            sketch_files(&mut file, Cursor::new(Vec::new()), &Settings::new(), Progress::NONE);
        for error in [made.unwrap_err(), repair_to(changing(), &sidecar[..], &mut out).unwrap_err()]
        {
            assert_eq!(error.to_string(), "it changed while it was read");
        }
        assert!(out.is_empty());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(300) })]

    #[test]
    fn any_16_edits_of_short_data_are_repaired(
        len in prop_oneof![0..40_usize, 0..9000_usize],
        alphabet in prop_oneof![Just(1), Just(2), Just(256)],
        seed: u64,
    ) {
        let mut rng = Rng::new(seed);
        let (data, mut sidecar) = (rng.word::<[u8]>(len, alphabet), Vec::new());
        sketch_to(Trickle(&data, 999), &mut sidecar, &Settings::new()).unwrap();
        let mut copy = data.clone();
        for _ in 0..16 {
            let (at, gained) = (rng.position(copy.len() + 1), rng.position(3));
            copy.splice(at..copy.len().min(at + rng.position(2)), rng.word::<[u8]>(gained, 256));
        }
        assert_repairs(&copy, &sidecar, &data);
    }
}

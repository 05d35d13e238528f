//! The writer and the reader on links that are slow, live or failing.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};

use insdel_stream::{Options, Reader, Receiver, Unit, Writer, protect, recover};

use crate::support::*;

/// A link that stays open: reading more than was sent is `WouldBlock`.
#[derive(Default)]
struct Wire(RefCell<VecDeque<u8>>);

impl Read for &Wire {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self.0.borrow_mut().read(out)? {
            0 => Err(ErrorKind::WouldBlock.into()),
            count => Ok(count),
        }
    }
}

impl Write for &Wire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_live_segment_arrives_before_the_next_is_sent() {
    for len in [100, 5000, 200 * KIB] {
        let (wire, options) = (Wire::default(), segments_of(len));
        let mut writer = Writer::new(&wire, &options).unwrap();
        let mut reader = Reader::new(&wire);
        for seed in 0..5 {
            let data = random(len, seed);
            writer.write_all(&data).unwrap();
            // The last descriptor never comes.
            let sent = Vec::from(wire.0.take());
            wire.0.replace(damaged(&sent[..sent.len() - 50], &options, 1.0, seed).into());
            let mut received = Vec::new();
            assert_eq!(
                reader.read_to_end(&mut received).unwrap_err().kind(),
                ErrorKind::WouldBlock
            );
            assert!(received == data, "segment {seed} of {len} bytes");
        }
        writer.finish().unwrap();
        assert_eq!(reader.read(&mut [0]).unwrap(), 0);
    }
}

#[test]
fn a_flush_hands_on_all_data_so_far() {
    let wire = Wire::default();
    let (mut writer, mut reader) =
        (Writer::new(&wire, &Options::new()).unwrap(), Reader::new(&wire));
    let full = segment_len(&Options::new());
    for len in [1, full, 0, full + 10, 300] {
        let data = random(len, 1);
        writer.write_all(&data).and_then(|()| writer.flush()).unwrap();
        let mut received = Vec::new();
        assert_eq!(reader.read_to_end(&mut received).unwrap_err().kind(), ErrorKind::WouldBlock);
        assert!(received == data, "{len}");
    }
}

#[test]
fn a_clean_stream_reports_no_repairs_wherever_the_reads_end() {
    let (bits, compact) = (Options::new().with_unit(Unit::Bit), Options::new().with_compact(true));
    let all =
        [Options::new(), bits, bits.with_lsb_first(true), compact, compact.with_unit(Unit::Bit)];
    for options in all.into_iter().chain([segments_of(3000), segments_of(9000).with_compact(true)])
    {
        for len in (0..30_000).step_by(1499).chain([1, 14_609]) {
            for data in [vec![0; len], random(len, 1)] {
                let stream = protect(&data, &options).unwrap();
                for read_len in [1, 7, usize::MAX] {
                    let report = Reader::new(Trickle(&stream, read_len)).finish().unwrap();
                    let edits = report.deletions() + report.insertions() + report.substitutions();
                    let found = (edits, report.erased_frames(), report.margin());
                    assert_eq!(found, (0, 0, 1.0), "{options:?}, {len}, {read_len}");
                }
            }
        }
    }
}

#[test]
fn threads_change_neither_the_stream_nor_the_report() {
    let (data, options) = (random(9 * MIB, 1), Options::new());
    let stream = protect(&data, &options).unwrap();
    let torn = damaged(&stream, &options, 0.3, 1);
    let report = assert_recovers(&torn, &data, "on the global pool");
    // Within a pool, all work stays on the calling thread.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert!(pool.install(|| protect(&data, &options)).unwrap() == stream);
    assert_eq!(pool.install(|| assert_recovers(&torn, &data, "on one thread")), report);
}

/// No system has the memory for such a stack, so no thread can be started.
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
#[test]
fn long_streams_and_sidecars_work_where_no_thread_can_be_started() {
    let run = std::process::Command::new(std::env::current_exe().unwrap())
        .env("RUST_MIN_STACK", (1u64 << 60).to_string())
        .args(["--test-threads=1", "a_flush_hands_on_all_data", "the_shortest_files_and_whole"])
        .output()
        .unwrap();
    let output = String::from_utf8_lossy(&run.stdout);
    assert!(run.status.success() && output.contains(" 2 passed"), "{run:?}");
}

#[test]
fn an_aborted_or_dropped_writer_sends_what_it_accepted_as_a_stream_that_is_cut_short() {
    let (plain, compact) = (Options::new(), Options::new().with_compact(true));
    let short = [plain, compact, segments_of(100), plain.with_lsb_first(true)]
        .into_iter()
        .flat_map(|options| [0, 1, 200, 30_000].map(|len| (options, len)));
    let long = [0, 1].map(|more| (plain, segment_len(&plain) + more));
    for (options, len) in short.chain(long) {
        let (data, mut dropped) = (random(len, 1), Vec::new());
        Writer::new(&mut dropped, &options).unwrap().write_all(&data).unwrap();
        let mut writer = Writer::new(Vec::new(), &options).unwrap();
        writer.write_all(&data).unwrap();
        assert!(writer.abort().unwrap() == dropped);

        let report = assert_loses(&dropped, &data);
        assert!(report.is_cut_short() && report.lost().is_empty(), "{options:?}, {len}");
        assert_eq!(report.data_len(), len as u64);
        let streams: Vec<_> = Receiver::new(&dropped[..]).streams().collect();
        assert!(matches!(streams[..], [Err(_)]), "{options:?}, {len}");
    }
}

#[test]
fn nothing_follows_a_failed_write() {
    let mut disk = [0; 1000];
    let mut writer = Writer::new(&mut disk[..], &segments_of(1000)).unwrap();
    assert_eq!(writer.write_all(&[7; 1000]).unwrap_err().kind(), ErrorKind::WriteZero);
    assert!(writer.finish().unwrap_err().to_string().contains("an earlier write failed"));
}

#[test]
fn both_ends_can_move_between_threads() {
    fn shareable(_: impl Send + Sync + 'static) {}
    shareable(Writer::new(Vec::new(), &Options::new()).unwrap());
    shareable(Reader::new(io::empty()));
    shareable(recover(&[]).unwrap_err());
}

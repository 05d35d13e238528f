//! `protect`, `damage`, `recover` and `demo`.

use std::fs;
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use codes_channel::Rng;
use tempfile::TempDir;

use crate::program::{insdel, insdel_in};

pub fn sample(len: usize) -> Vec<u8> {
    Rng::new(1).word::<[u8]>(len, 256)
}

#[track_caller]
pub fn through(args: &str, input: impl AsRef<[u8]>) -> Vec<u8> {
    let run = insdel(args, input);
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.stdout
}

fn start(folder: &TempDir, args: &str) -> Child {
    Command::new(env!("CARGO_BIN_EXE_insdel"))
        .current_dir(folder)
        .args(args.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn data_comes_back_through_a_pipeline() {
    let data = sample(200_000);
    for (protection, damage) in [
        ("", ""),
        ("--unit bit", "--unit bit"),
        ("--error-rate 2e-3 --burst 3", "--delete 2e-3 --burst 1-3 --seed 5"),
        ("--segment 16KiB --gap 1k --threads 1", "--flip 1e-3"),
    ] {
        let stream = through(&format!("protect {protection}"), &data);
        let torn = through(&format!("damage {damage}"), &stream);
        assert!(torn != stream && through("recover -", torn) == data, "{protection}");
    }
    assert_eq!(through("recover", through("protect", "")), b"");
}

#[test]
fn the_commands_say_what_they_did() {
    let protect = insdel("protect", sample(1 << 20));
    let overhead = 100.0 * (protect.stdout.len() as f64 / f64::from(1 << 20) - 1.0);
    protect.assert_fails(0, &format!("overhead {overhead:.2}%"));
    protect.assert_fails(0, "errors at 1e-3 a byte, and 16384 bytes lost in a row");
    let mut stream = protect.stdout;
    stream.remove(1000);
    let recover = insdel("recover", stream);
    recover.assert_fails(0, "repaired 1 deletion, 0 insertions and 0 substitutions");
    recover.assert_fails(0, "100% of the parity left");

    let demo = insdel("demo README.md --error-rate 1e-2", "");
    for part in ["overhead", "Damaged:", "repaired", "MB/s", "identical to README.md"] {
        assert!(demo.text().contains(part), "{part}");
    }
}

#[test]
fn damage_is_seeded_and_does_what_it_is_told() {
    let data = sample(300_000);
    assert!(through("damage --seed 1", &data) == through("damage --seed 1", &data));
    assert!(through("damage --seed 1", &data) != through("damage --seed 2", &data));
    assert!(through("damage --unit bit --delete 0", &data) == data);
    assert_eq!(through("damage --unit bit --flip 1", [0x0F, 0xA0]), [0xF0, 0x5F]);
    assert_eq!(through("damage --insert 1 --burst 3", "ab").len(), 8);

    let run = insdel("damage --delete 1e-3 --burst 7", &data);
    let lost = data.len() - run.stdout.len();
    assert!(lost.is_multiple_of(7) && (1700..2500).contains(&lost));
    run.assert_fails(0, &format!("{lost} bytes deleted, 0 inserted, 0 changed"));
}

#[test]
fn a_loss_leaves_no_file_unless_a_partial_one_is_wanted() {
    let (folder, data) = (TempDir::new().unwrap(), sample(100_000));
    let mut stream = through("protect", &data);
    stream.drain(30_000..60_000);
    fs::write(folder.path().join("torn"), &stream).unwrap();
    insdel_in(folder.path(), "recover torn -o out", "").assert_fails(1, "Add --partial");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    let run = insdel_in(folder.path(), "recover torn -o out --partial", "");
    run.assert_fails(1, "Wrote 100000 bytes");
    let range = run.stderr.lines().find_map(|line| line.strip_prefix("lost: bytes ")).unwrap();
    let (first, last) = range.split_once(" to ").unwrap();
    let mut expected = data;
    expected[first.parse().unwrap()..=last.parse().unwrap()].fill(0);
    assert!(fs::read(folder.path().join("out")).unwrap() == expected);
}

#[test]
fn mistakes_say_what_to_do() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("taken"), "some text").unwrap();
    let two_streams = [through("protect", "a"), through("protect", "b")].concat();
    for (args, message) in [
        ("recover taken -o out", "give a file that `insdel protect` wrote"),
        ("recover missing", "check the path"),
        ("recover", "a second protected stream follows the first 499 bytes"),
        ("protect -o taken", "add --force"),
        ("protect .", "pack it with tar"),
        ("protect --error-rate 1/1000", "such as 1e-3"),
        ("protect --error-rate 5", "from 0 to below 1"),
        ("protect --error-rate 0.4 -o out", "lower the error rate"),
        ("protect --segment 1GiB", "the most is 4194304"),
        ("protect --gap lots", "such as 4096, 64KiB"),
        ("damage --delete 0.7 --flip 0.7", "the sum is at most 1"),
        ("damage --burst 3-1", "a range, such as 1-3"),
    ] {
        insdel_in(folder.path(), args, &two_streams).assert_fails(2, message);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_segment_passes_a_live_pipeline_at_once() {
    let (folder, data) = (TempDir::new().unwrap(), sample(1000));
    let (mut protect, mut recover) =
        (start(&folder, "protect --segment 1000"), start(&folder, "recover"));
    let (mut sent, mut link) = (protect.stdout.take().unwrap(), recover.stdin.take().unwrap());
    let relay = std::thread::spawn(move || std::io::copy(&mut sent, &mut link));
    for _ in 0..3 {
        protect.stdin.as_mut().unwrap().write_all(&data).unwrap();
        let mut received = [0; 1000];
        recover.stdout.as_mut().unwrap().read_exact(&mut received).unwrap();
        assert!(received[..] == data);
    }
    assert!(protect.wait().unwrap().success() && recover.wait().unwrap().success());
    relay.join().unwrap().unwrap();
}

#[test]
fn a_kill_leaves_nothing_under_the_targets_name() {
    let (folder, stream) =
        (TempDir::new().unwrap(), through("protect --segment 4k", sample(900_000)));
    for args in ["protect --segment 4k -o out", "recover -o out"] {
        let mut child = start(&folder, args);
        // This is more than a pipe holds, so the program is writing by the time it returns.
        child.stdin.as_mut().unwrap().write_all(&stream[..800_000]).unwrap();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(!folder.path().join("out").exists());
    }
}

#[test]
fn a_closed_pipe_or_a_full_disk_is_an_error() {
    let (folder, stream) = (TempDir::new().unwrap(), through("protect", "hello"));
    for command in ["protect", "damage", "recover"] {
        let mut child = start(&folder, command);
        drop(child.stdout.take());
        // A test on another thread may briefly hold the pipe too, but never reads this much.
        let large = through("protect", sample(200_000));
        child.stdin.take().unwrap().write_all(&large).ok();
        let run = child.wait_with_output().unwrap();
        assert_eq!(run.status.code(), Some(2), "{command}");
        assert!(String::from_utf8_lossy(&run.stderr).contains("cannot write to standard output"));
        if cfg!(target_os = "linux") {
            insdel(&format!("{command} -o /dev/full"), &stream)
                .assert_fails(2, "cannot write /dev/full");
        }
    }
}

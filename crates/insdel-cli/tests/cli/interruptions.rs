//! Signals, resets and failures at the last step never turn a part into a whole, and never cost
//! what was accepted.

use std::fs;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use rustix::process::Signal;
use tempfile::TempDir;

use crate::live::{Line, Running, wait_until};
use crate::program::{Run, insdel, insdel_in, script, shell};
use crate::stream::{sample, through};

/// More than a pipe holds, so the program is reading by the time that this much is written.
const PAST_THE_PIPE: usize = 200_000;

/// The sizes of the files that are yet to get their names.
fn staged(folder: &Path) -> Vec<u64> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let hidden =
        entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(".insdel-"));
    hidden.filter_map(|entry| Some(entry.metadata().ok()?.len())).collect()
}

#[track_caller]
fn assert_cut_short(stream: impl AsRef<[u8]>, data: &[u8]) {
    let run = insdel("recover", stream);
    run.assert_fails(1, "cut short");
    assert!(run.stdout == data, "{} of {} bytes", run.stdout.len(), data.len());
}

/// Runs the program on a connection that delivers `sent`, and is then reset.
fn until_reset(folder: &Path, args: &str, sent: &[u8]) -> Run {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut theirs = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let (mut ours, _) = listener.accept().unwrap();
    // A socket that is closed with a byte unread sends a reset.
    theirs.write_all(b"?").unwrap();
    ours.peek(&mut [0]).unwrap();
    ours.write_all(sent).unwrap();
    wait_until(|| rustix::io::ioctl_fionread(&theirs).unwrap() == sent.len() as u64);
    let mut command = Command::new(env!("CARGO_BIN_EXE_insdel"));
    command.current_dir(folder).args(args.split(' '));
    let running =
        Running::with_input(&mut command, OwnedFd::from(theirs.try_clone().unwrap()).into());
    wait_until(|| rustix::io::ioctl_fionread(&theirs).unwrap() == 0);
    drop(ours);
    running.finish()
}

#[test]
fn an_unfinished_line_is_no_packet() {
    let whole = through("pack", "valve=100");
    let check = |run: Run| {
        run.assert_fails(2, "line 2: the line had not ended");
        assert_eq!(run.stdout, whole);
    };
    let here = Path::new(".");
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let mut sender = Running::new(here, "pack");
        sender.feed(b"valve=100\nvalve=1");
        wait_until(|| sender.stdout.bytes() == whole);
        sender.signal(signal);
        check(sender.finish());
    }

    // Ctrl-C ends the program that writes the lines too.
    let mut pipeline = Running::of(script(here, "trap : INT; cat | insdel pack").process_group(0));
    pipeline.feed(b"valve=100\nvalve=1");
    wait_until(|| pipeline.stdout.bytes() == whole);
    pipeline.signal_group(Signal::INT);
    check(pipeline.finish());

    let line = Line::new();
    let sender = line.listen(here, "pack PORT");
    line.send(b"valve=100\nvalve=1");
    wait_until(|| sender.stdout.bytes() == whole);
    drop(line);
    check(sender.finish());

    check(until_reset(here, "pack", b"valve=100\nvalve=1"));

    let mut sender = Running::new(here, "pack");
    sender.feed(b"valve=100\n");
    wait_until(|| sender.stdout.bytes() == whole);
    sender.signal(Signal::INT);
    sender.finish().assert_fails(0, "");
}

#[test]
fn an_unfinished_line_is_no_word() {
    let command = "trap : INT; cat | insdel decode vt:n=16";
    let mut pipeline = Running::of(script(Path::new("."), command).process_group(0));
    pipeline.feed(b"1010011000111010\n");
    pipeline.stdout.wait_for("10110011101\n");
    // With one bit missing, this would decode.
    pipeline.feed(b"101001100011101");
    std::thread::sleep(std::time::Duration::from_millis(200));
    pipeline.signal_group(Signal::INT);
    let run = pipeline.finish();
    assert!(run.status != 0 && run.stdout == b"10110011101\n");
}

#[test]
fn a_reset_is_no_end() {
    let (folder, data) = (TempDir::new().unwrap(), sample(5000));
    let run = |args, sent: &[u8]| until_reset(folder.path(), args, sent);
    let read = |name| fs::read(folder.path().join(name)).unwrap();
    for args in
        ["protect --segment 1000", "protect --segment 4KiB", "protect", "protect --overhead 25%"]
    {
        let run = run(args, &data);
        run.assert_fails(2, "was reset; the stream is cut short after 5000 bytes");
        assert_cut_short(run.stdout, &data);
    }
    run("protect -o stream", &data).assert_fails(2, "stream.partial");
    assert_cut_short(read("stream.partial"), &data);
    run("unpack -o lines", &through("pack", "one")).assert_fails(2, "was reset");
    assert_eq!(read("lines.partial"), b"one\n");
    for args in ["sketch -o out", "damage -o out", "dna encode -o out", "demo -"] {
        run(args, &data).assert_fails(2, "was reset");
    }
    assert!(["stream", "lines", "out"].iter().all(|name| !folder.path().join(name).exists()));

    // A stream shows by itself that it is whole, but not that it was the last.
    assert!(run("recover", &through("protect", &data)).stdout == data);
    run("recover", &through("protect", &data)[..3000]).assert_fails(1, "was reset");
    run("recover --follow inbox", &through("protect", &data)).assert_fails(2, "was reset");
    assert!(read("inbox/000000001") == data);
}

#[test]
fn a_file_that_shrinks_is_no_whole() {
    let (folder, data) = (TempDir::new().unwrap(), sample(2_000_000));
    for args in ["protect --segment 4KiB", "damage"] {
        let path = folder.path().join("data");
        fs::write(&path, &data).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_insdel"));
        command.args(args.split(' ')).arg(&path).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        // It now waits for its output to be taken, long before the middle of the file.
        let mut first = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
        fs::File::options().write(true).open(&path).unwrap().set_len(1_000_000).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("shrank"));
        if args.starts_with("protect") {
            assert_cut_short([&first[..], &output.stdout].concat(), &data[..1_000_000]);
        }
    }
}

#[test]
fn a_signal_sends_what_was_accepted_and_cuts_the_stream_short() {
    let (folder, data) = (TempDir::new().unwrap(), sample(PAST_THE_PIPE));
    for args in ["protect", "protect -o out"] {
        let mut sender = Running::new(folder.path(), args);
        sender.feed(&data);
        sender.signal(Signal::TERM);
        let run = sender.finish();
        run.assert_fails(-1, "cut short after 200000 bytes");
        assert_cut_short(fs::read(folder.path().join("out.partial")).unwrap_or(run.stdout), &data);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_signal_does_not_end_input_that_has_more_waiting() {
    let folder = TempDir::new().unwrap();
    for args in ["protect --segment 64KiB -o out", "pack -o out"] {
        let mut yes = Command::new("yes").stdout(Stdio::piped()).spawn().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_insdel"));
        command.current_dir(&folder).args(args.split(' '));
        let sender = Running::with_input(&mut command, yes.stdout.take().unwrap().into());
        drop(command);
        wait_until(|| staged(folder.path()).iter().any(|&len| len > 0));
        sender.signal(Signal::INT);
        sender.finish().assert_fails(2, "interrupted");
        yes.wait().unwrap();
        assert!(!folder.path().join("out").exists());
        fs::remove_file(folder.path().join("out.partial")).unwrap();
    }
}

#[test]
fn a_fatal_signal_keeps_what_came_from_a_pipe() {
    let folder = TempDir::new().unwrap();
    let mut running = Running::new(folder.path(), "damage --flip 0 -o out");
    running.feed(b"once only");
    wait_until(|| staged(folder.path()) == [9]);
    running.signal(Signal::TERM);
    running.finish().assert_fails(-1, "out.partial");
    assert_eq!(fs::read(folder.path().join("out.partial")).unwrap(), b"once only");
}

#[test]
fn what_survived_of_a_pipe_is_kept_beside_a_good_file() {
    let (folder, data) = (TempDir::new().unwrap(), sample(1 << 20));
    let read = |name| fs::read(folder.path().join(name)).unwrap();
    fs::write(folder.path().join("out"), "good").unwrap();
    let stream = through("protect", &data);
    for (len, name) in [(1_000_000, "out.partial"), (500_000, "out.2.partial")] {
        let run = insdel_in(folder.path(), "recover -o out --force", &stream[..len]);
        run.assert_fails(1, name);
        assert!(!run.stderr.contains("--partial"), "{}", run.stderr);
        assert!(read(name)[..len * 9 / 10] == data[..len * 9 / 10]);
    }
    assert_eq!(read("out"), b"good");
}

#[test]
fn finished_work_is_kept_if_its_name_has_been_taken() {
    let folder = TempDir::new().unwrap();
    let mut running = Running::new(folder.path(), "protect -o out");
    running.feed(b"hours of work");
    wait_until(|| !staged(folder.path()).is_empty());
    fs::write(folder.path().join("out"), "another's").unwrap();
    running.close_input();
    let run = running.finish();
    run.assert_fails(2, "the output is kept as ");
    let kept = run.stderr.split_once("kept as ").unwrap().1.trim_end();
    assert_eq!(through("recover", fs::read(kept).unwrap()), b"hours of work");
    assert_eq!(fs::read(folder.path().join("out")).unwrap(), b"another's");
}

#[test]
fn two_followers_share_a_folder() {
    let folder = TempDir::new().unwrap();
    let mut followers = [(); 2].map(|()| Running::new(folder.path(), "recover --follow inbox"));
    for (turn, number) in [0, 1, 0, 1].into_iter().zip(1..) {
        followers[turn].feed(&through("protect", format!("file {number}")));
        followers[turn].stdout.wait_for(&format!("inbox/{number:09}"));
        let file = fs::read_to_string(folder.path().join(format!("inbox/{number:09}")));
        assert_eq!(file.unwrap(), format!("file {number}"));
    }
    for mut follower in followers {
        follower.close_input();
        follower.finish().assert_fails(0, "2 streams recovered");
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let data = sample(2 * PAST_THE_PIPE);
    let command = "trap '' INT HUP TERM; exec \"$0\" protect --segment 4KiB";
    let mut sender = Running::of(&mut script(Path::new("."), command));
    sender.feed(&data[..PAST_THE_PIPE]);
    for signal in [Signal::INT, Signal::HUP, Signal::TERM] {
        sender.signal(signal);
    }
    sender.feed(&data[PAST_THE_PIPE..]);
    sender.close_input();
    let run = sender.finish();
    assert!(run.status == 0 && !run.stderr.contains("Interrupted"), "{}", run.stderr);
    assert!(through("recover", run.stdout) == data);
}

#[test]
fn with_no_thread_to_be_had_there_is_an_error() {
    // No thread gets a stack of this size.
    for threads in ["", "--threads 1", "--threads 2"] {
        let command = format!("echo | RUST_MIN_STACK={} insdel protect {threads}", usize::MAX / 4);
        shell(Path::new("."), &command).assert_fails(2, "cannot start a thread");
    }
}

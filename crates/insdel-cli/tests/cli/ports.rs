//! `protect`, `recover` and `measure` on serial ports and live pipes.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use rustix::process::Signal;
use rustix::termios::{OptionalActions, SpecialCodeIndex, tcsetattr};
use tempfile::TempDir;

use crate::live::{Line, Running, wait_until};
use crate::program::insdel;
use crate::stream::{sample, through};

fn files_in(folder: &TempDir) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_sender_passes_every_byte_and_puts_the_settings_back() {
    let (folder, data) = (TempDir::new().unwrap(), sample(1_000_000));
    fs::write(folder.path().join("a"), &data).unwrap();
    let stream = through("protect", &data);
    for redirection in ["-o", ">"] {
        let line = Line::new();
        let (before, heard) = (format!("{:?}", line.settings()), line.tap());
        let script = format!("\"$0\" protect a --baud 115200 {redirection} {}", line.path);
        let mut shell = Command::new("sh");
        shell.current_dir(&folder).args(["-c", &script, env!("CARGO_BIN_EXE_insdel")]);
        Running::of(&mut shell).finish().assert_fails(0, "Protected");
        wait_until(|| heard.bytes().len() >= stream.len());
        assert!(heard.bytes() == stream);
        assert_eq!(format!("{:?}", line.settings()), before);
    }
}

#[test]
fn a_receiver_takes_every_byte_and_echoes_none() {
    let (folder, data) = (TempDir::new().unwrap(), sample(20_000));
    for min in [1, 0] {
        let line = Line::new();
        let mut settings = line.settings();
        settings.special_codes[SpecialCodeIndex::VMIN] = min;
        tcsetattr(&line.port, OptionalActions::Now, &settings).unwrap();
        let (before, echo) = (format!("{:?}", line.settings()), line.tap());
        let receiver = line.listen(folder.path(), "recover PORT --baud 4800");
        wait_until(|| line.settings().output_speed() == 4800);
        line.send(&through("protect", &data));
        let run = receiver.finish();
        run.assert_fails(0, "100% of the parity left");
        assert!(run.stdout == data && echo.bytes().is_empty());
        assert_eq!(format!("{:?}", line.settings()), before);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_port_does_not_become_the_controlling_terminal() {
    let line = Line::new();
    let args = [env!("CARGO_BIN_EXE_insdel"), "recover", &line.path];
    let receiver = Running::of(Command::new("setsid").args(args));
    line.wait_until_raw();
    assert!(rustix::termios::tcgetsid(&line.far_end).is_err());
    line.send(&[&b"\x03\x1c"[..], &through("protect", "hello")].concat());
    assert_eq!(receiver.finish().text(), "hello");
}

#[test]
fn a_loop_of_receivers_gets_each_message_once() {
    let (folder, line) = (TempDir::new().unwrap(), Line::new());
    for message in ["first", "second", "second"] {
        let receiver = line.listen(folder.path(), "recover PORT");
        for piece in through("protect", message).chunks(24) {
            line.send(piece);
            thread::sleep(Duration::from_millis(25));
        }
        assert_eq!(receiver.finish().text(), message);
    }
}

#[test]
fn an_aborted_or_ruined_transfer_is_reported_and_the_next_arrives() {
    let (folder, line, data) = (TempDir::new().unwrap(), Line::new(), sample(20_000));
    let (b, c) = (through("protect", &data[1..]), through("protect", &data));
    let receiver = line.listen(folder.path(), "recover PORT -o out");
    line.send(&b[..b.len() * 6 / 10]);
    receiver.stderr.wait_for("the line has gone quiet");
    line.send(&c[..53]);
    receiver.finish().assert_fails(1, "beyond repair");

    let receiver = line.listen(folder.path(), "recover PORT");
    line.send(&c[53..]);
    assert!(receiver.finish().stdout == data);

    let ruined = [&through("damage --flip 1e-2", &b[..b.len() - 53]), &b[b.len() - 53..]].concat();
    for args in ["recover PORT", "recover PORT -o out"] {
        let receiver = line.listen(folder.path(), args);
        line.send(&ruined);
        receiver.finish().assert_fails(1, "Try `insdel protect --error-rate");
    }
    // A port cannot be read again, so both failed runs with -o have kept what survived.
    assert_eq!(files_in(&folder), 2);
    assert!(fs::read(folder.path().join("out.partial")).unwrap()[..10_000] == data[1..10_001]);
    assert!(folder.path().join("out.2.partial").exists());
}

#[test]
fn a_hang_up_or_a_signal_keeps_what_partial_had() {
    let (folder, data) = (TempDir::new().unwrap(), sample(3000));
    let stream = through("protect --segment 1000", &data);
    for signal in [None, Some(Signal::INT), Some(Signal::TERM)] {
        let line = Line::new();
        let receiver = line.listen(folder.path(), "recover PORT --partial -o log --force");
        line.send(&stream[..stream.len() * 2 / 3]);
        let sizes =
            || fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().metadata().unwrap().len());
        wait_until(|| sizes().sum::<u64>() >= 2000);
        match signal {
            Some(signal) => receiver.signal(signal),
            None => drop(line),
        }
        receiver.finish().assert_fails(1, "cut short");
        let log = folder.path().join("log");
        assert!(fs::read(&log).unwrap()[..2000] == data[..2000] && files_in(&folder) == 1);
        fs::remove_file(log).unwrap();
    }
}

#[test]
fn a_signal_leaves_neither_a_hidden_file_nor_a_raw_port() {
    let (folder, line) = (TempDir::new().unwrap(), Line::new());
    let before = format!("{:?}", line.settings());
    let receiver = line.listen(folder.path(), "recover PORT -o out --baud 4800");
    wait_until(|| line.settings().output_speed() == 4800);
    receiver.signal(Signal::INT);
    assert_eq!((receiver.finish().status, files_in(&folder)), (-1, 0));
    assert_eq!(format!("{:?}", line.settings()), before);
}

#[test]
fn a_signal_makes_a_live_sender_finish_its_stream() {
    let (folder, data) = (TempDir::new().unwrap(), sample(7000));
    for signal in [Signal::INT, Signal::TERM] {
        let mut sender = Running::new(folder.path(), "protect --segment 4KiB");
        sender.feed(&data);
        wait_until(|| !sender.stdout.bytes().is_empty());
        sender.signal(signal);
        let run = sender.finish();
        run.assert_fails(0, "the stream ends after 7000 bytes");
        assert!(through("recover", run.stdout) == data);
    }
}

#[test]
fn a_signal_to_a_whole_pipeline_loses_nothing() {
    let (data, mut shell) = (sample(7000), Command::new("sh"));
    let script = r#"trap : INT; "$0" protect --segment 4KiB | "$0" recover"#;
    shell.args(["-c", script, env!("CARGO_BIN_EXE_insdel")]).process_group(0);
    let mut pipeline = Running::of(&mut shell);
    pipeline.feed(&data);
    wait_until(|| pipeline.stdout.bytes().len() == 4096);
    pipeline.signal_group(Signal::INT);
    let run = pipeline.finish();
    run.assert_fails(0, "Recovered: 7000 bytes");
    assert!(run.stdout == data);
}

#[test]
fn data_that_has_waited_is_sent() {
    let folder = TempDir::new().unwrap();
    let mut sender = Running::new(folder.path(), "protect --segment 4KiB --flush-after 0.1");
    let (mut receiver, mut relayed) = (Running::new(folder.path(), "recover"), 0);
    for (line, so_far) in [("one\n", "one\n"), ("two\n", "one\ntwo\n")] {
        sender.feed(line.as_bytes());
        wait_until(|| {
            let sent = sender.stdout.bytes();
            receiver.feed(&sent[std::mem::replace(&mut relayed, sent.len())..]);
            receiver.stdout.bytes() == so_far.as_bytes()
        });
    }
}

#[test]
fn a_lost_live_segment_is_reported_while_the_pipe_is_open() {
    let folder = TempDir::new().unwrap();
    let [short, stream] = [1000, 4000].map(|len| through("protect --segment 1000", sample(len)));
    let segment = (stream.len() - short.len()) / 3;
    for args in ["recover", "recover --partial", "recover -o out"] {
        let mut receiver = Running::new(folder.path(), args);
        receiver.feed(&[&stream[..segment], &stream[2 * segment..3 * segment]].concat());
        receiver.stderr.wait_for("bytes 1000 to 1999 did not arrive whole");
        if args.contains("partial") {
            wait_until(|| receiver.stdout.bytes().len() == 3000);
        }
    }
}

#[test]
fn a_follower_outlasts_aborts_noise_and_restarts_of_its_own() {
    let (folder, line, data) = (TempDir::new().unwrap(), Line::new(), sample(20_000));
    let (long, short) = (through("protect", &data), through("protect", "short"));
    let follower = line.listen(folder.path(), "recover PORT --follow inbox");
    // The last message lacks its end, so only the quiet line shows that it is over.
    line.send(&[&long[..12_000], &short, b"static", &long, &short[..400]].concat());
    follower.stdout.wait_for("000000003");
    follower.signal(Signal::INT);
    follower.finish().assert_fails(1, "3 streams recovered, 1 lost");

    let follower = line.listen(folder.path(), "recover PORT --follow inbox");
    line.send(&long);
    follower.stdout.wait_for("000000004");
    drop(line);
    follower.finish().assert_fails(0, "1 stream recovered, 0 lost");
    let inbox = folder.path().join("inbox");
    let files = [1, 2, 3, 4].map(|number| fs::read(inbox.join(format!("{number:09}"))).unwrap());
    assert!(
        files == [&b"short"[..], &data, b"short", &data]
            && fs::read_dir(&inbox).unwrap().count() == 5
    );
    assert!(fs::read(inbox.join("lost-000000001.partial")).unwrap()[..9000] == data[..9000]);
}

#[test]
fn a_link_is_measured_at_its_port() {
    let (folder, line, sent) = (TempDir::new().unwrap(), Line::new(), sample(20_000));
    fs::write(folder.path().join("sent"), &sent).unwrap();
    let meter = line.listen(folder.path(), "measure sent PORT --json --baud 4800");
    wait_until(|| line.settings().output_speed() == 4800);
    line.send(&[&sent[..5000], &sent[5100..]].concat());
    assert_eq!(meter.finish().json()["longest_gap"], 100);
}

#[test]
fn a_speed_needs_a_port() {
    for command in ["protect", "recover"] {
        insdel(&format!("{command} --baud 9600"), "").assert_fails(2, "--baud needs a serial port");
    }
}

#[test]
fn bits_go_to_a_port_in_its_own_order() {
    let (folder, data) = (TempDir::new().unwrap(), sample(3000));
    fs::write(folder.path().join("a"), &data).unwrap();
    for (given, meant) in [
        ("--unit bit", "--unit bit --lsb-first"),
        ("--unit bit --msb-first", "--unit bit"),
        ("--unit byte", "--unit byte"),
    ] {
        let (line, stream) = (Line::new(), through(&format!("protect {meant}"), &data));
        let (heard, args) = (line.tap(), format!("protect a -o {} {given}", line.path));
        Running::new(folder.path(), &args).finish().assert_fails(0, "Protected");
        wait_until(|| heard.bytes().len() >= stream.len());
        assert!(heard.bytes() == stream, "{given}");
    }
}

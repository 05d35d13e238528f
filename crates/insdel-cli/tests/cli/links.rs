//! Repeats, faults of the line, `measure`, and the files that come out.

use std::fs;

use tempfile::TempDir;

use crate::program::{insdel, insdel_in};
use crate::stream::{sample, through};

#[test]
fn status_0_means_that_no_stream_was_passed_over() {
    let data = sample(1_000_000);
    let [a, b, c] =
        [&data[..], &data[..20_000], &data[1..20_001]].map(|data| through("protect", data));
    let run = insdel("recover", [&b[..], &c, &b].concat());
    run.assert_fails(2, &format!("a second protected stream follows the first {} bytes", b.len()));
    assert!(run.stdout == data[..20_000]);
    insdel("recover", [through("damage --flip 3e-2", &a), b].concat())
        .assert_fails(1, "Another protected stream follows");
}

#[test]
fn repeats_combine_in_a_file() {
    let (folder, data) = (TempDir::new().unwrap(), sample(9_000_000));
    let s = through("protect", &data);
    for input in [
        [&s[..3_000_000], &s[3_500_000..], &s].concat(),
        [&s[5_000_000..], &s[..5_300_000]].concat(),
    ] {
        insdel_in(folder.path(), "recover -o out --force", input).assert_fails(0, "9000000 bytes");
        assert!(fs::read(folder.path().join("out")).unwrap() == data);
    }
}

#[test]
fn faults_of_the_line_are_undone_or_named() {
    let data = sample(200_000);
    let stream = through("protect", &data);
    let through_link = |map: fn(u8) -> Vec<u8>| {
        insdel("recover", stream.iter().copied().flat_map(map).collect::<Vec<_>>())
    };
    for (run, message) in [
        (
            through_link(|byte| if byte == b'\n' { b"\r\n".into() } else { vec![byte] }),
            "turns LF into CR LF",
        ),
        (through_link(|byte| vec![byte; 1 + usize::from(byte == 0xFF)]), "doubles the byte 0xFF"),
        (through_link(|byte| vec![!byte]), "inverts every bit"),
    ] {
        run.assert_fails(0, message);
        assert!(run.stdout == data);
    }
    through_link(|byte| vec![byte; usize::from(![0, 0x11, 0x13].contains(&byte))])
        .assert_fails(1, "never arrive: 0x00, 0x11, 0x13");
    through_link(|byte| vec![byte & 0x7F]).assert_fails(2, "only seven bits");
}

#[test]
fn bits_may_slip_least_significant_first() {
    let data = sample(100_000);
    let slipped = |protection: &str| {
        through("damage --unit bit --lsb-first --delete 2e-5", through(protection, &data))
    };
    assert!(through("recover", slipped("protect --unit bit --lsb-first")) == data);
    assert_eq!(insdel("recover", slipped("protect --unit bit")).status, 1);
}

#[test]
fn a_failure_says_what_was_seen_and_what_to_try() {
    let data = sample(200_000);
    let torn = |protection: &str| {
        through("damage --flip 5e-3", through(&format!("protect {protection}"), &data))
    };
    let run = insdel("recover", torn(""));
    run.assert_fails(1, "e-3 a byte; the stream was sized for single errors at about 1.0e-3");
    let options =
        run.stderr.split_once("Try `insdel protect ").unwrap().1.split_once('`').unwrap().0;
    assert!(through("recover", torn(options)) == data);

    let run = insdel("recover", &through("protect", &data)[..100]);
    assert!(run.status == 1 && !run.stderr.contains("--partial"), "{}", run.stderr);
}

#[test]
fn measured_options_recover_through_the_same_damage() {
    let (folder, data) = (TempDir::new().unwrap(), sample(50_000));
    let damage = "damage --delete 2e-3 --flip 4e-3 --burst 1-3";
    let sent = through("protect", &data);
    fs::write(folder.path().join("sent"), &sent).unwrap();
    let received = through(damage, &sent);
    let link = insdel_in(folder.path(), "measure sent - --json", &received).json();
    let count = |key: &str| link[key].as_u64().unwrap() as usize;
    assert_eq!(count("deletions") - count("insertions"), sent.len() - received.len());
    assert!(count("substitutions") > 300 && count("longest_gap") < 10);
    let options: Vec<_> =
        link["options"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
    let options = options.join(" ");
    assert!(
        through("recover", through(damage, through(&format!("protect {options}"), &data))) == data
    );
    assert!(insdel_in(folder.path(), "measure sent -", &received).text().contains(&options));

    insdel_in(folder.path(), "measure sent -", &data).assert_fails(2, "too little in common");
    insdel_in(folder.path(), "measure sent -", "").assert_fails(2, "standard input is empty");
}

#[test]
fn an_overhead_is_kept_to_for_files_and_pipes() {
    let (folder, data) = (TempDir::new().unwrap(), sample(30_000));
    fs::write(folder.path().join("data"), &data).unwrap();
    let stream = through("protect --overhead 25%", &data);
    assert!((36_500..=37_500).contains(&stream.len()));
    assert!(insdel_in(folder.path(), "protect data --overhead 25%", "").stdout == stream);
    for (args, message) in [
        ("--overhead 25", "with its sign"),
        ("--overhead 1%", "the least is"),
        ("--overhead 9% --error-rate 1e-3", "either --error-rate or --overhead"),
        ("--segment 1k --flush-after -1", "a number of seconds"),
    ] {
        insdel(&format!("protect {args}"), &data).assert_fails(2, message);
    }
}

#[test]
fn partial_output_does_not_splice_streams_that_begin_alike() {
    let data = sample(9000);
    let other = [&data[..1000], &data[3000..]].concat();
    let [a, b] = [&data, &other].map(|data| through("protect --segment 1000", data));
    let segment = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let run = insdel("recover --partial", [&a[..2 * segment], &b].concat());
    run.assert_fails(1, "Another protected stream follows");
    assert!(run.stdout == data[..2000]);
}

#[cfg(unix)]
#[test]
fn an_output_has_no_wider_permissions_than_its_input() {
    use std::os::unix::fs::PermissionsExt;
    let folder = TempDir::new().unwrap();
    let create = |name: &str, mode| {
        fs::write(folder.path().join(name), "text").unwrap();
        fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(mode)).unwrap();
    };
    create("secret", 0o600);
    create("program", 0o755);
    create("setuid", 0o4755);
    create("public", 0o644);
    for (args, mode) in [
        ("protect secret -o stream", 0o600),
        ("damage stream -o torn", 0o600),
        ("recover torn -o back", 0o600),
        ("protect secret --force -o public", 0o600),
        ("protect program --force -o setuid", 0o755),
    ] {
        insdel_in(folder.path(), args, "").text();
        let output = fs::metadata(folder.path().join(args.rsplit(' ').next().unwrap())).unwrap();
        assert_eq!(output.permissions().mode() & 0o7777, mode, "{args}");
    }
}

#[cfg(unix)]
#[test]
fn an_open_descriptor_is_written_to_and_not_replaced() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("in"), through("protect", "new\n")).unwrap();
    fs::write(folder.path().join("log"), "old\n").unwrap();
    let script =
        r#""$0" recover in -o /dev/stdout --force >> log && "$0" recover in -o /dev/fd/3 3>> log"#;
    let mut shell = std::process::Command::new("sh");
    assert!(
        shell
            .current_dir(&folder)
            .args(["-c", script, env!("CARGO_BIN_EXE_insdel")])
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(fs::read_to_string(folder.path().join("log")).unwrap(), "old\nnew\nnew\n");
}

//! `codes`, `info`, `encode`, `decode` and `simulate`.

use crate::program::{insdel, insdel_in};

const DNA: &str = "vt-qary:q=4,n=10 --alphabet ACGT";

#[test]
fn every_listed_code_round_trips_through_text() {
    for entry in insdel("codes --json", "").json()["codes"].as_array().unwrap() {
        let spec = entry["example"].as_str().unwrap();
        let info = insdel(&format!("info {spec} --json"), "").json();
        let number = |key: &str| info[key].as_u64().unwrap();
        let alphabet = number("message_alphabet");
        let symbols: Vec<_> =
            (0..number("message_len")).map(|i| (i * i / 3 % alphabet).to_string()).collect();
        let message = symbols.join(if alphabet > 10 { " " } else { "" }) + "\n";
        let word = insdel(&format!("encode {spec}"), &message);
        assert_eq!(insdel(&format!("decode {spec} -"), word.text()).text(), message, "{spec}");
        if let Some(bound) = info["lower_bound_bits"].as_f64() {
            assert!(bound <= info["redundancy_bits"].as_f64().unwrap(), "{spec}");
        }
    }
}

#[test]
fn info_gives_the_lengths() {
    let info = insdel("info vt-qary:q=4,n=150 --json", "").json();
    assert_eq!((&info["message_len"], &info["redundancy_bits"]), (&145.into(), &10.into()));
    assert!(insdel("info vt:m=57", "").text().contains("6 bits (lower bound 5.95)"));
}

#[test]
fn info_says_which_codes_a_bound_is_about() {
    let text = |spec: &str| insdel(&format!("info {spec}"), "").text().to_owned();
    assert!(text("perm:n=64").contains("95 bits (lower bound 94 among codes of permutations)"));
    let kdel = text("kdel:m=64,k=2");
    assert!(kdel.contains("best redundancy  at most 22.13 bits") && !kdel.contains("upper bound"));
    assert!(insdel("info kdel:m=64,k=2 --json", "").json()["upper_bound_bits"].is_f64());
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let clean = "ACGTTGC\nACGTTGC\n";
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{bom}{clean}").encode_utf16().flat_map(bytes).collect()
    };
    let variants: [Vec<u8>; 10] = [
        clean.into(),
        format!("\u{FEFF}{clean}").into(),
        utf16("\u{FEFF}", u16::to_le_bytes),
        utf16("\u{FEFF}", u16::to_be_bytes),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.to_lowercase().into(),
        clean.trim_end().into(),
        "\n# caf\u{E9}\n  \nACGTTGC # first\n,,,\n\tACGT\u{A0}TGC \n\n".into(),
        b"# caf\xE9\nA,C,G,T,T,G,C\nA, C, G, T, T, G, C,\n".into(),
    ];
    for variant in variants {
        assert_eq!(
            insdel(&format!("encode {DNA}"), &variant).text(),
            "TAATTCGTCA\nTAATTCGTCA\n",
            "{variant:?}"
        );
    }
    let numbers = |text| insdel("encode vt-qary:q=256,m=3", text).text().to_owned();
    assert_eq!(numbers(" 1,20,\t255\r\n"), numbers("1 20 255\n"));
}

#[test]
fn long_files_cross_the_buffer_whole() {
    let run = insdel("encode vt:n=16", "10110011101\r\n".repeat(30_000) + "2");
    run.assert_fails(2, "line 30001, column 1");
    assert!(run.stdout == "1010011000111010\n".repeat(30_000).as_bytes());
    assert_eq!(insdel("encode vt:n=200000", "0".repeat(199_982)).text().len(), 200_001);
}

#[test]
fn fasta_and_fastq_keep_their_headers() {
    let encoded = insdel(&format!("encode {DNA}"), ">one x=1\r\nACGT\r\ntgc\r\n\r\n>two\nACGTTGC");
    assert_eq!(encoded.text(), ">one x=1\nTAATTCGTCA\n>two\nTAATTCGTCA\n");
    let reads = "@a\nTAATTGTCA\n+\n@#IIIIIII\n@b\nTANTTCGTCA\n+b\n#IIIIIIIII\n@c\nTAATT\nCGTCA\n+\nIIIII\nIIIII\n";
    let decoded = insdel(&format!("decode {DNA} --forward-only"), reads);
    assert_eq!(decoded.text(), ">a\nACGTTGC\n>b\nACGTTGC\n>c\nACGTTGC\n");
}

#[test]
fn a_read_without_a_header_does_not_join_the_record_before() {
    let run = insdel(&format!("decode {DNA}"), "@a\nTAATTCGTCA\n+\nIIIIIIIIII\nTAATTGTCA\n");
    run.assert_fails(1, "line 5, column 1: a header should start here");
    assert_eq!(run.stdout, b">a\nACGTTGC\n>line 5\n?\n");
}

#[test]
fn reads_may_come_from_either_strand() {
    let run = insdel(&format!("decode {DNA} --both-orientations"), "TAATTCGTCA\nTGACGNATTA\n");
    assert_eq!(run.text(), "ACGTTGC\nACGTTGC\n");
    insdel("decode vt:n=7 --both-orientations", "").assert_fails(2, "four symbols");

    let tree = "tree:q=4,n=60,m=40 --alphabet ACGT";
    let message = "1011".repeat(10) + "\n";
    let strand = insdel(&format!("encode {tree}"), &message).text().trim().to_owned();
    let pair = |base| b"TGCA"["ACGT".find(base).unwrap()] as char;
    let other: String = strand.chars().rev().map(pair).collect();
    let reads = format!(
        "=\n{}R{}\n=\n{}\n{}\nAC!GT\n",
        &other[..9],
        &other[11..],
        &other[1..],
        &strand[2..]
    );
    let run = insdel(&format!("decode {tree} --clusters --both-orientations"), reads);
    assert_eq!(run.text(), message.repeat(2));
}

#[test]
fn simulation_writes_csv() {
    let run = insdel("simulate vt:n=64,a=1 --delete 0 --trials 10 --csv", "");
    let lines: Vec<_> = run.text().lines().collect();
    assert!(
        lines[0].starts_with("spec,delete,insert,flip,")
            && lines[0].contains(",trials,right,right_low,")
    );
    assert!(lines[1].starts_with("\"vt:n=64,a=1\",0.0,") && lines[1].contains(",10,10,0.72"));
}

#[test]
fn decode_goes_on_after_a_word_beyond_repair() {
    let run = insdel("decode vt:n=16", "101001100011101\n\n1010\n1010011000111010\n");
    run.assert_fails(1, "line 3: the word has 4 symbols");
    assert_eq!(run.stdout, b"10110011101\n?\n10110011101\n");
}

#[test]
fn blank_lines_between_words_are_counted_aloud() {
    for (command, word) in [("encode", "10110011101\n"), ("decode", "101001100011101\n")] {
        let args = format!("{command} vt:n=16");
        let run = insdel(&args, format!("\n{word}\n \n{word}# a note\n\n{word}\n"));
        run.assert_fails(0, "skipped 3 blank lines between words");
        assert_eq!(run.text().lines().count(), 3);
        assert_eq!(insdel(&args, format!("\n{word}{word}\n\n")).stderr, "");
    }
    assert_eq!(insdel(&format!("encode {DNA}"), ">a\nACGTTGC\n\n>b\nACGTTGC\n").stderr, "");
}

#[test]
fn wrapped_fastq_is_one_record_though_a_line_of_scores_starts_like_a_header() {
    let run = insdel(&format!("decode {DNA}"), "@r1\nTAATTCGTCA\n+\nIIII\n@III\nII\n".repeat(2));
    assert_eq!(run.text(), ">r1\nACGTTGC\n".repeat(2));
}

#[test]
fn a_code_that_corrects_nothing_gives_no_message_of_the_wrong_strand() {
    let code = "lpa:m=12,p=3,q=4 --alphabet ACGT";
    let messages: Vec<String> = (0..200u32)
        .map(|seed| seed.wrapping_mul(0x9E37_79B9))
        .map(|bits| {
            (0..12).map(|at| b"ACGT"[(bits >> (2 * at + 8)) as usize % 4] as char).collect()
        })
        .collect();
    let pair = |base| b"TGCA"["ACGT".find(base).unwrap()] as char;
    let read = |word: &str| {
        format!("@r\n{}\n+\n{}\n", word.chars().rev().map(pair).collect::<String>(), "I".repeat(13))
    };
    let words = insdel(&format!("encode {code}"), messages.join("\n"));
    let run = insdel(&format!("decode {code}"), words.text().lines().map(read).collect::<String>());
    run.assert_fails(1, "--forward-only");
    let text = String::from_utf8(run.stdout).unwrap();
    let found: Vec<_> = text.lines().skip(1).step_by(2).zip(&messages).collect();
    assert!(found.iter().all(|&(found, sent)| found == sent || found == "?"));
    assert!(found.iter().filter(|&(found, sent)| found == sent).count() > 100);
}

#[test]
fn control_characters_in_a_spec_reach_no_output() {
    // These count as spaces, so the spec is valid.
    let spec = "vt:\u{b}n=8\u{c}\u{85}";
    for args in [&["info"][..], &["simulate"], &["simulate", "--csv"], &["simulate", "--plot=-"]] {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_insdel"));
        let text =
            String::from_utf8(command.args(args).arg(spec).output().unwrap().stdout).unwrap();
        assert!(text.contains(r"vt:\u{b}n=8\u{c}\u{85}"), "{args:?}: {text}");
        assert!(!text.contains(|character: char| character.is_control() && character != '\n'));
    }
}

#[test]
fn mistakes_name_their_cause() {
    for (args, input, message) in [
        ("info vtt:n=8", "", "the codes are vt, vt-edit"),
        ("info vt n=8", "", "\n  insdel info "),
        ("info vt:len=8", "", "its keys are n, m, a"),
        ("info vt", "", "a valid spec is vt:n=64"),
        ("info vt:n=8,n=9", "", "n is given twice"),
        ("info vt:n=x", "", "not a whole number"),
        ("info vt:n=2", "", "the least is 3"),
        ("encode vt:n=7", "0000\n01 21\n", "line 2, column 4: \"2\" is no symbol"),
        ("encode vt:n=7", "000\n", "line 1: the message has 3 symbols; this code takes 4"),
        ("encode vt-qary:q=16,n=4", "3 16\n", "line 1, column 3: \"16\""),
        ("encode vt-qary:q=4,n=10", ">a\nACGTTGC\n", "add --alphabet ACGT"),
        ("encode vt:n=7 --alphabet ACGT", "", "names 4 symbols"),
        ("encode vt:n=7 --alphabet AA", "", "twice"),
        ("encode vt:n=7 missing.txt", "", "cannot read missing.txt"),
        ("decode vt-qary:q=4,n=10 --alphabet ACGT", "@a\nACGT\n+\nII\n", "quality scores"),
        ("simulate vt:n=7 --delete 1.5", "", "between 0 and 1"),
        ("simulate vt:n=7 --flip -0.1", "", "between 0 and 1"),
        ("simulate vt:n=7 --plot rates.png", "", "ends in .svg"),
        ("simulate vt:n=7 --trials 0", "", "from 1 to"),
        ("simulate vt:n=1024 --insert 0,1 --burst 1000000", "", "lower --insert or --burst"),
    ] {
        insdel(args, input).assert_fails(2, message);
    }
}

#[test]
fn an_output_file_appears_whole_or_not_at_all() {
    let directory = tempfile::tempdir().unwrap();
    let run = |args, input| insdel_in(directory.path(), args, input);
    run("encode vt:n=7 -o out", "1111\n11\n").assert_fails(2, "line 2");
    assert!(!directory.path().join("out").exists());
    assert_eq!(run("decode vt:n=7 out.partial", "").text(), "1111\n");
    run("encode vt:n=7 -o out", "1111\n").text();
    run("encode vt:n=7 -o out", "0000\n").assert_fails(2, "--force");
    assert_eq!(run("decode vt:n=7 out", "").text(), "1111\n");
    run("encode vt:n=7 -o out --force", "0000\n").text();
    assert_eq!(run("decode vt:n=7 out", "").text(), "0000\n");
}

#[test]
fn simulation_meets_the_binomial_law_on_any_number_of_threads() {
    let directory = tempfile::tempdir().unwrap();
    let args = "simulate vt:n=64 vt-edit:n=64 --delete 0,0.01 --trials 20000 --json";
    let one = insdel_in(directory.path(), &format!("{args} --threads 1 --plot p.svg"), "").json();
    assert_eq!(one, insdel(&format!("{args} --threads 3"), "").json());
    assert_eq!(one["results"][0]["right"], 20_000);
    let at_most_one = 0.99f64.powi(64) + 0.64 * 0.99f64.powi(63);
    assert!((one["results"][1]["right"].as_f64().unwrap() / 20_000.0 - at_most_one).abs() < 0.01);
    assert!(
        std::fs::read_to_string(directory.path().join("p.svg")).unwrap().contains("vt-edit:n=64")
    );
}

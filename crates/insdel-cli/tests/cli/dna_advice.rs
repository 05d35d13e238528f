//! The advice of `insdel dna`, followed.

use crate::dna::{ENCODE, file, reads};
use crate::program::{Run, insdel};

const PRIMERS: [&str; 2] =
    ["ACACGACGCTCTTCCGATCT,AGATCGGAAGAGCACACGTC", "TCGTCGGCAGCGTCAGATGT,CTGTCTCTTATACACATCTC"];

/// The word of the message that follows `words`.
#[track_caller]
fn after<'a>(run: &'a Run, words: &str) -> &'a str {
    let Some((_, rest)) = run.stderr.split_once(words) else { panic!("{}", run.stderr) };
    rest.split_whitespace().next().unwrap().trim_end_matches([',', '.', ';'])
}

#[track_caller]
fn decoded(options: &str, reads: &str) -> Vec<u8> {
    let run = insdel(&format!("dna decode {options}"), reads);
    run.assert_fails(0, "Recovered");
    run.stdout
}

#[test]
fn the_place_and_the_tag_that_a_mixture_names_choose_a_pool() {
    let longer = insdel("dna encode --length 100 --density 0.7 --tag 1", file(5));
    let longer = insdel("dna sequence", longer.text());
    let mixture = reads(&file(0), "--tag 1", "")
        + longer.text()
        + &reads(&file(9), "--tag 14", "--coverage 12");
    let run = insdel("dna decode", &mixture);
    assert_eq!(run.status, 2);
    for option in ["--pick", "--tag"] {
        assert_eq!(decoded(&format!("{option} {}", after(&run, option)), &mixture), file(9));
    }
    let run = insdel("dna decode --tag 1", &mixture);
    assert!(run.status == 2 && !run.stderr.contains("--tag"), "{}", run.stderr);
    let picked = decoded(&format!("--tag 1 --pick {}", after(&run, "--pick")), &mixture);
    assert!([file(0), file(5)].contains(&picked));
}

#[test]
fn two_files_with_one_tag_are_parted_by_their_primers() {
    let primed = |first, primers| reads(&file(first), &format!("--tag 4 --primers {primers}"), "");
    let mixture = primed(0, PRIMERS[0]) + &primed(9, PRIMERS[1]);
    let run = insdel("dna decode", &mixture);
    run.assert_fails(1, "--primers LEFT,RIGHT");
    assert!(!run.stderr.contains("--tag"));
    for (first, primers) in [0, 9].into_iter().zip(PRIMERS) {
        assert_eq!(decoded(&format!("--primers {primers}"), &mixture), file(first));
    }
}

#[test]
fn the_tag_is_advised_where_one_of_its_two_files_prevails() {
    // Of the other file there are only two headers, and the rows near them.
    let other = insdel(&format!("{ENCODE} --tag 4"), file(9));
    let few: Vec<&str> = other.text().lines().skip(1).step_by(2).take(34).collect();
    let few = insdel("dna sequence --even --dropout 0", few.join("\n"));
    let mixture = reads(&file(0), "--tag 4", "--coverage 10 --even --dropout 0") + few.text();
    let run = insdel("dna decode", &mixture);
    run.assert_fails(1, "the more abundant one");
    assert_eq!(decoded(&format!("--tag {}", after(&run, "--tag")), &mixture), file(0));
}

#[test]
fn wrong_primers_can_be_left_out() {
    let reads = reads(&file(0), &format!("--primers {}", PRIMERS[0]), "");
    insdel(&format!("dna decode --primers {}", PRIMERS[1]), &reads)
        .assert_fails(2, "leave them out");
    assert_eq!(decoded("", &reads), file(0));
}

#[test]
fn the_advised_sequencing_is_enough_and_partial_keeps_the_rest() {
    let at = |coverage: f64, seed| {
        reads(&file(0), "", &format!("--coverage {coverage} --flip 0.001 --seed {seed}"))
    };
    for seed in 0..3 {
        let few = at(0.6, seed);
        let run = insdel("dna decode", &few);
        let factor: f64 = after(&run, "sequence about").parse().unwrap();
        assert_eq!(decoded("", &at(0.6 * factor, seed)), file(0));
        let part = insdel("dna decode --partial", &few).stdout;
        assert_eq!(run.stderr.contains("--partial"), !part.is_empty(), "{}", run.stderr);
        assert!(part.iter().zip(file(0)).all(|(&kept, sent)| kept == 0 || kept == sent));
    }
    insdel("dna decode", at(0.02, 0)).assert_fails(1, "sequence many times as many");
    assert_eq!(decoded("", &at(0.02 * 100.0, 0)), file(0));
}

#[test]
fn more_sequencing_is_advised_only_as_far_as_dropout_lets_it_help() {
    let at = |coverage: f64, dropout| {
        reads(
            &file(0),
            "--tag 1",
            &format!("--coverage {coverage} --dropout {dropout} --flip 0.001"),
        )
    };
    insdel("dna decode", at(5.0, 0.6)).assert_fails(1, "will hardly help");
    assert_eq!(insdel("dna decode", at(100.0, 0.6)).status, 1);
    let factor: f64 =
        after(&insdel("dna decode", at(1.5, 0.25)), "sequence about").parse().unwrap();
    assert_eq!(decoded("", &at(1.5 * factor, 0.25)), file(0));
}

#[test]
fn partial_is_not_advised_where_nothing_can_be_placed() {
    let pool = insdel(ENCODE, file(0));
    let rows: Vec<&str> = pool.text().lines().rev().step_by(2).take(10).collect();
    let run = insdel("dna decode", insdel("dna sequence", rows.join("\n")).text());
    run.assert_fails(1, "no part can be placed");
    assert!(!run.stderr.contains("--partial"));
}

#[test]
fn a_refused_design_is_made_as_its_message_says() {
    let encode = |options: &str| insdel(&format!("dna encode --length 80 {options}"), file(0));
    let most = after(&encode("--density 1.9"), "at most").to_owned();
    assert!(encode(&format!("--density {most}")).text().starts_with('>'));
    encode("--coverage 0.1").assert_fails(2, "plan for more reads");
    encode("--density 0.5 --avoid AC,AG,CA,GA").assert_fails(2, "fewer or longer motifs");
    for options in ["--coverage 3", "--density 0.5 --avoid ACGTAC"] {
        assert!(encode(options).text().starts_with('>'));
    }
}

#[test]
fn reads_that_are_too_short_are_mended_as_the_message_says() {
    let encode = |options: &str| {
        insdel(&format!("dna encode --density 0.7 --primers {} {options}", PRIMERS[0]), file(0))
    };
    let run = encode("--read-length 100");
    run.assert_fails(2, "span an oligo of 190 bases");
    let (read_length, length) = (after(&run, "at least"), after(&run, "up to"));
    for options in
        [format!("--read-length {read_length}"), format!("--read-length 100 --length {length}")]
    {
        assert!(encode(&options).text().starts_with('>'));
    }
}

#[test]
fn an_unlucky_pool_is_made_with_another_tag() {
    let encode = |tag| {
        let options = "--length 80 --density 0.95 --avoid GATC,AATT,GGAC";
        insdel(&format!("dna encode {options} --tag {tag}"), &file(0)[..200])
    };
    encode(6).assert_fails(2, "try another tag");
    assert!(encode(7).text().starts_with('>'));
}

#[test]
fn a_sheet_with_two_columns_of_bases_is_read_once_one_is_headed() {
    let row = "\nACACGACGCTCTTCCGATCT,GGATTTGGAT\n";
    let run = insdel("dna sequence", format!("primer,payload{row}"));
    let title = after(&run, "the right one").trim_matches('`');
    let run = insdel("dna sequence --even --dropout 0 --flip 0", format!("primer,{title}{row}"));
    assert!(run.text().lines().skip(1).step_by(4).all(|read| read.len() == 10));
    run.assert_fails(0, "5 reads of 1 strands");
}

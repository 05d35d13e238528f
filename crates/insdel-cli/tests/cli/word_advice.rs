//! The advice of the commands for single words and studies works when it is followed.

use self::Follow::{Add, Args, Input, LeaveOut};
use crate::program::insdel_in;

/// What a user does about a piece of advice.
enum Follow {
    /// Adds the options that it ends with.
    Add,
    /// Removes the option that it names, with any value.
    LeaveOut,
    /// Replaces the first text by the second in the arguments.
    Args(&'static str, &'static str),
    /// The same in the input.
    Input(&'static str, &'static str),
}

/// The arguments, the input, the advice, how it is followed, and a part of the right output.
type Case<'a> = (&'a str, &'a str, &'a str, Follow, &'a str);

fn check<const N: usize>(command: &str, cases: [Case<'_>; N]) {
    for (args, input, advice, follow, expected) in cases {
        let (folder, args) = (tempfile::tempdir().unwrap(), format!("{command} {args}"));
        std::fs::write(folder.path().join("outer.txt"), "00\n12\n").unwrap();
        let failed = insdel_in(folder.path(), &args, input);
        let said = failed.stderr + &String::from_utf8_lossy(&failed.stdout);
        assert!(failed.status != 0 && said.contains(advice), "{args}: {said}");
        let options = &advice[advice.find("--").unwrap_or(0)..];
        let (args, input) = match follow {
            Add => (format!("{args} {options}"), input.into()),
            LeaveOut => {
                let option = options.split(' ').next().unwrap();
                let kept = args.split(" --").filter(|given| !given.starts_with(&option[2..]));
                (kept.collect::<Vec<_>>().join(" --"), input.into())
            }
            Args(old, new) => (args.replace(old, new), input.into()),
            Input(old, new) => (args, input.replace(old, new)),
        };
        let run = insdel_in(folder.path(), &args, input);
        let text = String::from_utf8_lossy(&run.stdout);
        assert!(run.status == 0 && text.contains(expected), "{args}: {text}{}", run.stderr);
    }
}

#[test]
#[rustfmt::skip]
fn encode() {
    let word = "TAATTCGTCA";
    check("encode vt-qary:q=4,n=10", [
        ("", "ACGTTGC", "add --alphabet ACGT", Add, word),
        ("", ">a\nACGTTGC", "add --alphabet ACGT", Add, word),
        ("--alphabet A,C,G,T", "ACGTTGC", "nothing between, such as ACGT", Args("A,C,G,T", "ACGT"), word),
        ("--alphabet ACGG", "ACGTTGC", "give each symbol its own letter", Args("GG", "GT"), word),
        ("--alphabet ACGTN", "ACGTTGC", "has 4; give one letter for each", Args("N", ""), word),
        ("--alphabet ACGT", "@a\nACGTTGC\n+\nIIIIIII", "give FASTA", Input("@a\nACGTTGC\n+\nIIIIIII", ">a\nACGTTGC"), word),
        ("--alphabet ACGT", "ACGTTGC\n>a\nACGTTGC", "use one layout", Input(">a\n", ""), word),
    ]);
    let two = "add --alphabet with a letter for each of the 2 symbols";
    check("encode", [
        ("vt:n=7", "baba", two, Args("n=7", "n=7 --alphabet ab"), "b"),
        ("vt:n=7", ">a\n1011", two, Args("n=7", "n=7 --alphabet 01"), ">a\n0010011"),
        ("vt-qary:q=256,m=2", ">a\n1 2", "can only be numbers, one word a line", Input(">a\n", ""), " "),
        ("typed:q=2,m=2,k=1 --alphabet ab --fasta", "ab", "leave out --fasta", LeaveOut, "ab"),
    ]);
}

#[test]
#[rustfmt::skip]
fn decode() {
    let (message, tied) = ("ACGTTGC", "@a\nTAATTGTCA\n+\nIIIIIIIII\n");
    let cluster = &format!("=\n{tied}{tied}");
    check("decode vt-qary:q=4,n=10", [
        ("--alphabet ACGT", tied, "use --forward-only", Add, message),
        ("--alphabet ACGT", ">a\nTGACGAATTA", "use --both-orientations", Add, message),
        ("--alphabet ACGT --clusters", cluster, "use --forward-only", Add, message),
        ("--alphabet ACGT --both-orientations", "TAATTGTCA", "--forward-only in place of --both-orientations", Args("both-orientations", "forward-only"), message),
        ("--alphabet ACGT --both-orientations --forward-only", tied, "only one of --forward-only and", Args("--both-orientations", ""), message),
        ("--both-orientations", "TGACGAATTA", "give --alphabet ACGT", Add, message),
        ("", "@a\nTAATTCGTCA\n+\nIIIIIIIIII", "add --alphabet ACGT", Add, message),
        ("--alphabet ACGT", "=1\nTAATTCGTCA", "add --clusters", Add, message),
        ("--alphabet ACGT --clusters", "TAATTCGTCA", "leave out --clusters", LeaveOut, message),
        ("--alphabet ACGT --clusters", "TAATTCGTCA", "put one before the reads", Input("TAA", "=\nTAA"), message),
        ("--alphabet AC=T --clusters", "=\nTAATTCGTCA", "give --alphabet another letter", Args("C=", "CG"), message),
        ("--error-rate 0.1", "3003312310", "--error-rate is for likely codes", LeaveOut, "0123321"),
    ]);
    check("decode vt:n=7", [
        ("--both-orientations", "0010011", "--both-orientations needs a code of four symbols; leave it out", LeaveOut, "1011"),
    ]);
}

#[test]
#[rustfmt::skip]
fn simulate() {
    let list = &vec!["0"; 400].join(",");
    let long = &format!("vt:n=8 --delete {list} --flip {list}");
    check("simulate --trials 1", [
        ("vt:n=64 --insert 1 --burst 100000", "", "lower --insert or --burst", Args("100000", "100"), "refused"),
        ("vt:n=64 --insert 1 --burst 100000", "", "lower --insert or --burst", Args("insert 1", "insert 0.01"), "refused"),
        (long, "", "shorten them to at most 100000", Args("0,0,0,0,0,0,0,0,0,0", "0"), "refused"),
        ("vt:n=8 --csv --plot -", "", "give --plot a file name", Args("plot -", "plot p.svg"), "spec,"),
        ("vt:n=8 --json --plot -", "", "give --plot a file name", Args("plot -", "plot p.svg"), "results"),
        ("vt", "", "a valid spec is vt:n=64", Args("vt", "vt:n=64"), "refused"),
        ("vt:n=2", "", "the least is 3", Args("n=2", "n=3"), "refused"),
    ]);
}

#[test]
#[rustfmt::skip]
fn design() {
    let (model, done) = ("from,to,weight\n0,1,0.1\n1,0,0.1", "undetected");
    let (padded, sparse) = ("from,to\n00,01", "from,to\n10,11");
    let unit = "from,to,weight (per 1000)\n0,1,4";
    check("design", [
        ("--data 1", padded, "add --edges", Add, done),
        ("--data 1", padded, "give their number as --q", Args("1", "1 --q 2"), done),
        ("--data 1", sparse, "add --edges", Add, done),
        ("--data 1", sparse, "give their number as --q", Args("1", "1 --q 12"), done),
        ("--data 1", "from,to\n0 1,1 1", "for words add --edges", Add, done),
        ("--data 2 --outer outer.txt", model, "for more, give --q", Args("2", "2 --q 3"), done),
        ("--data 3 --outer outer.txt", model, "check it, and --data and --check", Args("3", "2 --q 3"), done),
        ("--data 1 --check 3 --edges", padded, "check it, and --data and --check", Args("3", "1"), done),
        ("--data 30", model, "n is the sum of --data and --check", Args("30", "3"), done),
        ("--data 12 --method greedy --dot g.dot", model, "--dot would hold about", LeaveOut, done),
        ("--data 12 --method greedy --dot g.dot", model, "use fewer than 12 data cells", Args("12", "4"), done),
        ("--data 11 --method exact", "from,to,weight\n0,1,0.1", "use the method best", Args("exact", "best"), done),
        ("--data 1 --table - --json", model, "give a file name", Args("table -", "table t.csv"), done),
        ("--data 1", "from,to,weight\n0,1,46", "as in weight (%)", Input("weight", "weight (%)"), done),
        ("--data 1 --json", unit, "weight (‰)", Input("per 1000", "‰"), "\"weight\": 0.01598"),
        ("--data 1", "from,to,rate\n0,1,0.1", "name one of them weight", Input("rate", "weight"), done),
        ("--data 1", "0,1,0.1", "add the line from,to,weight", Input("0,1,", "from,to,weight\n0,1,"), done),
    ]);
}

#[test]
#[rustfmt::skip]
fn enumerate() {
    let (two, done) = ("--weights 1,2,3 --modulus 4 --weights 1,1,1 --modulus 2", "distance");
    check("enumerate", [
        ("", "", "name a code: --vt 15", Add, done),
        ("", "", "or --weights 1,2,4,7 --modulus 12", Add, done),
        ("--weights 1,2,4,7", "", "give one --modulus for each", Args("7", "7 --modulus 12"), done),
        ("--vt 7 --residue all", "", "use --compare", Args("--residue all", "--compare"), "best"),
        ("--vt 7 --residue 1 --residue 2", "", "--compare tries all", Args("--residue 1 --residue 2", "--compare"), "best"),
        (&format!("{two} --residue 1"), "", "one --residue for each congruence, or none\n", LeaveOut, done),
        (&format!("{two} --compare"), "", "give each its --residue", Args("--compare", "--residue 1 --residue 0"), done),
        ("--vt 7 --residue 8", "", "the most is 7", Args("8", "7"), done),
    ]);
}

#[test]
#[rustfmt::skip]
fn racetrack_and_delimiters() {
    check("racetrack --trials 1e5 --p-flip 0 --vt-len 8", [
        ("--scheme fc1 --data-tracks 4", "", "leave out --data-tracks", LeaveOut, "fc1"),
        ("--decoder strict --data-tracks 4", "", "leave out --data-tracks", LeaveOut, "greenflag"),
        ("--scheme fc1 --decoder erasure", "", "choose paper", Args("erasure", "paper"), "fc1"),
        ("--scheme fc2 --data-tracks 4 --gain --plot -", "", "use --decoder paper,erasure", Add, "FC2 erasure"),
        ("--scheme fc2 --data-tracks 4 --decoder erasure --gain --plot -", "", "use --decoder paper,erasure", Args("erasure", "paper,erasure"), "FC2 erasure"),
        ("--scheme greenflag --gain --plot -", "", "use --decoder paper,strict", Add, "GreenFlag strict"),
        ("--scheme fc1 --gain --plot -", "", "leave out --gain", LeaveOut, "FC1"),
        ("--scheme fc1 --csv --plot -", "", "give --plot a file name", Args("plot -", "plot p.svg"), "scheme,"),
    ]);
    check("delimiters", [
        ("--shifts 2 --check 0000", "", "Leave out --check", LeaveOut, "the shortest"),
        ("--shifts 8 --flips 4 --together --count 256", "", "ask for fewer delimiters, shifts or flips", Args("8 --flips 4 --together --count 256", "2 --flips 1 --count 2"), "the shortest"),
        ("--shifts 1 --count 2 --check 001", "", "--count is for a search; leave it out", LeaveOut, "Valid"),
    ]);
}

//! What text costs in `insdel encode` and `decode`: the whole program against the coding alone.

use std::fs::File;
use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use benches::{Report, Table, Target, duration, insdel_binary};
use codes_channel::{Edit, Rng, apply};
use vt_family::*;

/// The lines repeat after this many.
const DISTINCT: usize = 1000;

fn write_lines<S: Symbols + ?Sized>(
    path: &Path,
    words: &[Owned<S>],
    names: &str,
    lines: usize,
) -> Result<()> {
    let spell = |word: &Owned<S>| {
        word.to_symbols().into_iter().map(|symbol| names.as_bytes()[symbol as usize]).chain([b'\n'])
    };
    let text: Vec<u8> = words.iter().flat_map(spell).collect();
    let mut file = BufWriter::new(File::create(path)?);
    (0..lines / DISTINCT).try_for_each(|_| file.write_all(&text))?;
    Ok(file.flush()?)
}

fn measure<S: Symbols + ?Sized>(
    report: &mut Report,
    table: &mut Table,
    spec: &str,
    names: &str,
    code: impl Code<Message = S, Word = S>,
) -> Result<()> {
    let lines = if report.quick() { 200_000 } else { 1_000_000 };
    let mut rng = Rng::new(1);
    let messages: Vec<_> =
        (0..DISTINCT).map(|_| rng.word::<S>(code.message_len(), code.message_alphabet())).collect();
    let mut received = Vec::new();
    for message in &messages {
        received.push(apply(
            &*code.encode(message)?,
            &[Edit::Delete(rng.position(code.codeword_len()))],
        ));
    }
    let (mut word, mut message) = (S::zeros(code.codeword_len()), S::zeros(code.message_len()));
    let encode = report.time("encode", || {
        messages.iter().all(|input| code.encode_into(input, black_box(&mut word)).is_ok())
    })?;
    let decode = report.time("decode", || {
        received.iter().all(|input| code.decode_into(input, black_box(&mut message)).is_ok())
    })?;

    let (folder, binary) = (tempfile::tempdir()?, insdel_binary()?);
    let (path, mut row) = (folder.path().join("words.txt"), vec![format!("`{spec}`")]);
    for (action, words, coding) in [("encode", &messages, encode), ("decode", &received, decode)] {
        write_lines::<S>(&path, words, names, lines)?;
        let mut command = Command::new(&binary);
        command.args([action, spec, "--alphabet", names]).arg(&path).stdout(Stdio::null());
        ensure!(command.status()?.success(), "insdel {action} failed");
        let whole = report.time_slow(action, || command.status()) / lines as f64;
        let coding = coding / DISTINCT as f64;
        let case = format!("`{action} {spec}`");
        row.push(format!("{} ({:.0}%)", duration(whole), 100.0 * coding / whole));
        report.checks.speed(
            &format!("{case}, for each line"),
            whole,
            ("the coding alone", coding),
            Target::None,
        );
        report.checks.figure(
            &format!("{case}: text handling over coding"),
            whole / coding - 1.0,
            "",
            Target::AtMost(5.0),
        );
    }
    table.row(row);
    Ok(())
}

fn main() -> Result<()> {
    let mut report = Report::new("insdel-cli");
    let mut table = Table::new(["Spec", "`insdel encode`", "`insdel decode`"]);
    measure(&mut report, &mut table, "vt-qary:q=4,n=150", "ACGT", VtQary::new(150, 4)?)?;
    measure(&mut report, &mut table, "vt-qary-edit:q=4,n=150", "ACGT", VtQaryEdit::new(150, 4)?)?;
    measure(&mut report, &mut table, "vt:n=150", "01", Vt::new(150)?)?;
    report.paragraph(
        "Times are for each line of a long cached file, with the output discarded. Words to decode \
         have lost a symbol. In brackets is the share of coding; the rest handles text.",
    );
    report.table(&table);
    report.finish()
}

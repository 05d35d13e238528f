//! The tables of the moment balancing paper, and reference values.

use anyhow::{Result, ensure};
use codes_channel::Rng;
use vt_family::*;

use super::guarantees::{TEMPLATES, meets, messages};
use crate::suite::agree;

/// Each word of the (7,3) code with its moment, and its extended form with that moment.
const LDPC: [(&str, u64, &str, u64); 8] = [
    ("0000000", 0, "00000000000", 0),
    ("0010111", 21, "00000100111", 36),
    ("0101110", 17, "10011010110", 36),
    ("0111001", 16, "11011110001", 36),
    ("1001011", 18, "10110010011", 36),
    ("1011100", 13, "11100111100", 36),
    ("1100101", 15, "00101001101", 36),
    ("1110010", 12, "00101100010", 24),
];

pub fn table_1() -> Result<String> {
    let words = LDPC.iter().map(|row| parse_bits(row.0)).collect::<Result<Vec<_>, _>>()?;
    for (word, row) in words.iter().zip(LDPC) {
        agree(row.0, Moment::of(word)?.value(), row.1)?;
    }
    let spectrum = MomentSpectrum::of_words(words)?.to_string();
    agree("spectrum", &spectrum, "1 + y^12 + y^13 + y^15 + y^16 + y^17 + y^18 + y^21")?;
    Ok("8 moments and the spectrum".into())
}

pub fn table_2() -> Result<String> {
    let code = Vt::for_message_len(7)?;
    let mut words = Vec::new();
    for (inner, _, extended, moment) in LDPC {
        let word = code.encode(&parse_bits(inner)?)?;
        agree(
            inner,
            (format_bits(&word), Moment::of(&word)?.value()),
            (extended.to_owned(), moment),
        )?;
        words.push(word);
    }
    agree("syndrome of the last row as printed", code.syndrome(&parse_bits("00111101010")?)?, 0)?;
    Ok(format!("8 codewords, spectrum {}", MomentSpectrum::of_words(words)?))
}

pub fn table_3() -> Result<String> {
    let rows = [
        (5, 9, "44.44"),
        (10, 14, "28.57"),
        (50, 56, "10.71"),
        (100, 107, "6.54"),
        (500, 509, "1.77"),
        (1000, 1010, "0.99"),
    ];
    for (k, n, percent) in rows {
        let ours = Vt::for_message_len(k)?.codeword_len();
        let rate = format!("{:.2}", 100.0 * (ours - k) as f64 / ours as f64);
        agree(&format!("K = {k}"), (ours, rate), (n, percent.to_owned()))?;
    }
    Ok("6 lengths and rates".into())
}

pub fn message_lengths() -> Result<String> {
    let ours = |n| TEMPLATES.map(|(_, build, _)| build(n, 0).map_or(0, |code| code.message_len()));
    for (n, expected) in [
        (16, [11, 11, 10, 6, 5, 3]),
        (20, [15, 14, 13, 10, 8, 5]),
        (64, [57, 57, 56, 50, 47, 41]),
        (100, [93, 92, 91, 86, 82, 75]),
        (255, [247, 246, 245, 0, 234, 225]),
        (256, [247, 247, 246, 238, 233, 223]),
        (1000, [990, 989, 988, 980, 973, 960]),
    ] {
        agree(&format!("n = {n}"), ours(n), expected)?;
    }
    for n in 11..=1100usize {
        let log = |x: usize| x.next_power_of_two().ilog2() as usize;
        let (t, at_power) = (log(n + 1), usize::from(n.is_power_of_two()));
        let formulas = [
            n - t,
            n - log(n) - 1,
            n - log(n - 1) - 2,
            if n % 2 == 0 { n - 2 * t } else { 0 },
            n + 3 + at_power - 3 * t,
            n + 10 + 2 * at_power + usize::from((n - 1).is_power_of_two()) - 5 * t,
        ];
        agree(&format!("formulas at n = {n}"), ours(n), formulas)?;
    }
    Ok("7 reference rows; the formulas for n = 11 to 1100".into())
}

pub fn codewords() -> Result<String> {
    let rows = [
        ("10110011101", "1010011000111010"),
        ("10110011101", "1011011100111011"),
        ("1011001110", "1001001110011100"),
        ("1011001100", "11111000101001100001"),
        ("10100101", "00100000010100000101"),
        ("10010", "00010001001000000010"),
    ];
    for ((name, build, _), (message, word)) in TEMPLATES.into_iter().zip(rows) {
        agree(name, format_bits(&build(word.len(), 0)?.encode(&parse_bits(message)?)?), word)?;
    }
    Ok("one for each of the 6 templates".into())
}

pub fn constraints_are_kept() -> Result<String> {
    let (mut rng, mut count) = (Rng::new(1), 0);
    for (name, build, constraint) in TEMPLATES.into_iter().filter(|template| template.2.is_some()) {
        for n in (10..=140).chain(254..=258) {
            for code in (0..).map_while(|a| build(n, a).ok()) {
                for message in messages(code.message_len(), constraint, &mut rng) {
                    let word = code.encode(&message)?;
                    let moment: usize = word.iter_ones().map(|position| position + 1).sum();
                    let balanced = moment as u64 % code.modulus() == code.residue();
                    ensure!(
                        meets(&word, constraint) && balanced,
                        "{name} gives {}",
                        format_bits(&word)
                    );
                    count += 1;
                }
            }
        }
    }
    Ok(format!("{count} codewords, every residue"))
}

pub fn dna_lengths() -> Result<String> {
    let lengths = (VtQary::new(150, 4)?.message_len(), VtQaryEdit::new(150, 4)?.message_len());
    agree("q = 4, n = 150", lengths, (145, 141))?;
    Ok(format!("{} of 150, or {} with substitutions", lengths.0, lengths.1))
}

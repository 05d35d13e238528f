//! Reads from either strand.

use codes_channel::{Code, Rng};
use insdel_text::Converter;
use seq_files::{Format, Writer};
use tree_code::TreeCode;
use vt_family::{VtQary, VtQaryEdit};

use crate::sequencers::{decode, dna, other_strand, spell};

fn file(format: Format, reads: &[String]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes, format).unwrap();
    for read in reads {
        writer.write(b"r", read.as_bytes(), &vec![b'I'; read.len()]).unwrap();
    }
    writer.finish().unwrap();
    bytes
}

/// The results without their headers.
fn messages<C: Code>(converter: &Converter<'_, C>, file: impl AsRef<[u8]>) -> Vec<String> {
    decode(converter, file).0.into_iter().filter(|line| !line.starts_with('>')).collect()
}

/// Random messages and their strands.
fn strands<C: Code<Message = [u8], Word = [u8]>>(
    code: &C,
    count: usize,
) -> (Vec<String>, Vec<String>) {
    let mut rng = Rng::new(1);
    let pair = |_| {
        let message = rng.word::<[u8]>(code.message_len(), 4);
        (spell(&message), spell(&code.encode(&message).unwrap()))
    };
    (0..count).map(pair).unzip()
}

fn with_deletion(strand: &str, rng: &mut Rng) -> String {
    let mut read = strand.to_owned();
    read.remove(rng.position(read.len()));
    read
}

fn reversed(reads: &[String]) -> Vec<String> {
    reads.iter().map(|read| other_strand(read)).collect()
}

#[test]
fn a_sequencers_read_is_right_or_refused_on_either_strand() {
    let (code, mut rng) = (VtQary::new(150, 4).unwrap(), Rng::new(2));
    let (sent, strands) = strands(&code, 2000);
    let reads: Vec<_> = strands.iter().map(|strand| with_deletion(strand, &mut rng)).collect();
    // A read is refused just where its other strand, taken as written, decodes too.
    let mirrored = messages(&dna(&code), file(Format::Lines, &reversed(&reads)));
    let expected: Vec<_> = sent
        .iter()
        .zip(&mirrored)
        .map(|(sent, other)| if other == "?" { sent } else { "?" })
        .collect();
    assert!((800..1000).contains(&expected.iter().filter(|&&line| line == "?").count()));
    for format in [Format::Fastq, Format::Sam, Format::Bam] {
        for reads in [&reads, &reversed(&reads)] {
            assert_eq!(messages(&dna(&code), file(format, reads)), expected, "{format:?}");
        }
        assert_eq!(messages(&dna(&code).with_forward_only().unwrap(), file(format, &reads)), sent);
    }
    assert_eq!(messages(&dna(&code), file(Format::Fasta, &reads)), sent);
}

#[test]
fn the_strand_with_fewer_edits_wins() {
    let code = VtQaryEdit::new(64, 4).unwrap();
    let (sent, strands) = strands(&code, 2000);
    let both = dna(&code).with_both_orientations().unwrap();
    for reads in [strands.clone(), reversed(&strands)] {
        let found = messages(&both, file(Format::Lines, &reads));
        assert_eq!(found, messages(&dna(&code), file(Format::Fastq, &reads)));
        for ((found, sent), strand) in found.iter().zip(&sent).zip(&strands) {
            let symbol = |base| "ACGT".find(base).unwrap() as u8;
            let other: Vec<u8> = other_strand(strand).chars().map(symbol).collect();
            let is_tie = code.decode(&other).is_ok_and(|(_, repair)| repair.is_clean());
            assert_eq!(found, if is_tie { "?" } else { sent });
        }
    }
}

#[test]
fn bases_pair_in_any_order_of_the_alphabet() {
    let code = VtQaryEdit::new(64, 4).unwrap();
    let (sent, strands) = strands(&code, 1);
    for letters in ["ACGT", "ATCG", "AGTC", "GATC"] {
        let respell = |word: &str| -> String {
            word.chars()
                .map(|base| letters.as_bytes()["ACGT".find(base).unwrap()] as char)
                .collect()
        };
        let converter = Converter::new(&code, "the code").with_alphabet(letters).unwrap();
        let reads = [other_strand(&respell(&strands[0]))];
        assert_eq!(messages(&converter, file(Format::Fastq, &reads)), [respell(&sent[0])]);
    }
}

#[test]
fn other_reads_in_a_cluster_break_a_tie() {
    let (code, mut rng) = (VtQary::new(150, 4).unwrap(), Rng::new(3));
    let (sent, strands) = strands(&code, 500);
    let mut cluster = |strand: &String| {
        let reads =
            [strand, &other_strand(strand), strand].map(|read| with_deletion(read, &mut rng));
        [b"=\n".to_vec(), file(Format::Fastq, &reads)].concat()
    };
    let found = messages(
        &dna(&code).with_clusters(),
        strands.iter().flat_map(&mut cluster).collect::<Vec<_>>(),
    );
    assert!(found.iter().zip(&sent).all(|(found, sent)| found == sent || found == "?"));
    // Were tied reads left out, 8% of the clusters would have no vote.
    assert!(found.iter().filter(|&found| found == "?").count() < 5);
}

#[test]
fn a_likely_code_takes_reads_and_clusters_from_either_strand() {
    let (code, mut rng) = (TreeCode::new(80, 100, 4).unwrap(), Rng::new(4));
    let (mut sent, mut reads, mut clusters) = (Vec::new(), Vec::new(), Vec::new());
    for turn in 0..40 {
        let message = rng.word::<codes_core::BitSlice>(100, 2);
        let strand = spell(&code.encode(&message).unwrap());
        let read = |way: usize| {
            let read = with_deletion(&strand, &mut rng);
            if turn >> way & 1 == 0 { read } else { other_strand(&read) }
        };
        let mut cluster = [0, 1, 2, 3].map(read).to_vec();
        reads.push(cluster[0].clone());
        // Noise of just the right length is the read that the others are turned by.
        cluster.extend((turn % 16 == 0).then(|| spell(&rng.word::<[u8]>(80, 4))));
        clusters.extend([b"=\n".to_vec(), file(Format::Fastq, &cluster)].concat());
        sent.push(codes_core::format_bits(&message));
    }
    assert_eq!(messages(&dna(&code), file(Format::Fastq, &reads)), sent);
    assert_eq!(messages(&dna(&code).with_clusters(), clusters), sent);
}

//! `insdel decode`.

use crate::outcome::Outcome;
use crate::words::{self, Direction, ReadArgs, WordArgs};

/// Repairs damaged codewords and prints their messages, one a line
#[derive(clap::Args)]
#[command(after_help = "\
A word beyond repair is printed as ?, and the status is then 1. With --alphabet, FASTA, FASTQ, SAM
and BAM give FASTA with the headers kept; N and the other IUPAC letters are unknown bases, which the
code may fill in; and a bad read is lost alone. FASTQ, SAM and BAM are also tried as reverse
complements: the way with fewer edits wins, and a tie is refused. In a typed word, give ? for a
character that you cannot read.

Examples:
  echo 101001100011101 | insdel decode vt:n=16
  echo TAATTGTCA | insdel decode vt-qary:q=4,n=10 --alphabet ACGT
  echo TGACGNATTA | insdel decode vt-qary:q=4,n=10 --alphabet ACGT --both-orientations
  insdel decode tree:q=4,n=150,m=225,run=3,gc=60 reads.txt --alphabet ACGT --clusters --report r.tsv")]
pub struct Args {
    #[command(flatten)]
    words: WordArgs,
    #[command(flatten)]
    reads: ReadArgs,
}

pub fn run(args: Args) -> anyhow::Result<Outcome> {
    words::convert(&args.words, Direction::Decode(&args.reads))
}

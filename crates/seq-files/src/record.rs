//! One sequence, with what its file says of it.

/// How a file holds its sequences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One sequence a line, with no names.
    #[default]
    Lines,
    /// A line of `>` and a name, then the sequence.
    Fasta,
    /// A line of `@` and a name, the sequence, a line of `+`, and the scores.
    Fastq,
    /// The Sequence Alignment/Map format.
    Sam,
    /// Its binary form.
    Bam,
    /// An order sheet: a row for each sequence.
    Sheet,
}

/// A sequence. [`Reader::read`](crate::Reader::read) fills it, and reuses its memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record {
    pub(crate) format: Format,
    pub(crate) line: u64,
    pub(crate) name: Vec<u8>,
    pub(crate) sequence: Vec<u8>,
    pub(crate) quality: Vec<u8>,
    /// For words: the number of each line, and where it ends in `sequence`.
    pub(crate) line_ends: Vec<(u64, usize)>,
}

impl Record {
    #[inline]
    pub(crate) fn start(&mut self, format: Format, line: u64) {
        (self.format, self.line) = (format, line);
        self.name.clear();
        self.sequence.clear();
        self.quality.clear();
        self.line_ends.clear();
    }

    /// The format that it was written in.
    #[inline]
    pub fn format(&self) -> Format {
        self.format
    }

    /// The line where it starts, from 1. In BAM, each record counts as one.
    #[inline]
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The header without its `>` or `@`. Empty for a bare line.
    #[inline]
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// The bases as they are spelt, without spaces. For [words](crate::Syntax::words), the
    /// [`lines`](Self::lines) one after another.
    #[inline]
    pub fn sequence(&self) -> &[u8] {
        &self.sequence
    }

    /// The Phred scores as FASTQ spells them, one for each base. Empty if the file has none.
    #[inline]
    pub fn quality(&self) -> &[u8] {
        &self.quality
    }

    /// For [words](crate::Syntax::words): each line of the sequence exactly as it was written,
    /// with its number.
    #[inline]
    pub fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.line_ends.iter().scan(0, |start, &(number, end)| {
            Some((number, &self.sequence[std::mem::replace(start, end)..end]))
        })
    }
}

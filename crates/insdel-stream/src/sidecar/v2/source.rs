//! Some files as one run of bytes, with zeros all around it.

use insdel_sketch::grid::copy_bits;

use crate::sidecar::Error;
use crate::sidecar::disk::Disk;
use crate::sidecar::transfer::Transfer;

/// The bytes whose line ends are changed back at a time.
const TEXT_UNIT: u64 = 16 << 10;

/// A stretch of the run.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Zeros,
    /// This entry, cut or filled with zeros to the length of the stretch.
    File(usize),
    /// The same with its line ends changed back. It is short.
    TextFile(usize, Transfer),
    /// The bytes of the run between these offsets, likewise.
    Text(u64, u64, Transfer),
}

pub(super) struct Source<'a> {
    pub(super) disk: Disk<'a>,
    /// Each with the offset of its end.
    pieces: Vec<(u64, Piece)>,
    /// The last piece of text that was read, by its number.
    text: Option<(usize, Vec<u8>)>,
}

impl<'a> Source<'a> {
    pub(super) fn new(disk: Disk<'a>) -> Self {
        Self { disk, pieces: Vec::new(), text: None }
    }

    /// All files of `disk`, back to back.
    pub(super) fn whole(disk: Disk<'a>) -> Self {
        let mut source = Self::new(disk);
        (0..source.disk.entries().len()).for_each(|entry| source.push_file(entry));
        source
    }

    pub(super) fn len(&self) -> u64 {
        self.pieces.last().map_or(0, |last| last.0)
    }

    pub(super) fn push(&mut self, piece: Piece, len: u64) {
        self.pieces.push((self.len() + len, piece));
    }

    pub(super) fn push_file(&mut self, entry: usize) {
        self.push(Piece::File(entry), self.disk.file_len(entry));
    }

    /// Adds all that it has once more, with the line ends changed back. `step` is told the bytes read.
    pub(super) fn push_undone(
        &mut self,
        transfer: Transfer,
        mut step: impl FnMut(u64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (len, mut start, mut bytes) = (self.len(), 0, Vec::new());
        while start < len {
            bytes.resize((len - start).min(TEXT_UNIT) as usize, 0);
            self.read(start as i64, &mut bytes)?;
            // A CR stays with the LF that may follow it.
            let taken = bytes.len() - usize::from(bytes.len() > 1 && bytes.ends_with(b"\r"));
            let undone = transfer.undone(&bytes[..taken]);
            self.push(Piece::Text(start, start + taken as u64, transfer), undone.len() as u64);
            start += taken as u64;
            step(taken as u64)?;
        }
        Ok(())
    }

    pub(super) fn read(&mut self, offset: i64, out: &mut [u8]) -> Result<(), Error> {
        let before = offset.min(0).unsigned_abs().min(out.len() as u64) as usize;
        let (zeros, mut out) = out.split_at_mut(before);
        zeros.fill(0);
        let mut offset = offset.max(0) as u64;
        let mut number = self.pieces.partition_point(|&(end, _)| end <= offset);
        while !out.is_empty() && number < self.pieces.len() {
            let start = number.checked_sub(1).map_or(0, |before| self.pieces[before].0);
            let len = (self.pieces[number].0 - offset).min(out.len() as u64);
            let part = out.split_off_mut(..len as usize).expect("it is no longer");
            self.read_piece(number, offset - start, part)?;
            (offset, number) = (offset + len, number + 1);
        }
        out.fill(0);
        Ok(())
    }

    /// The same from any `bit` on.
    pub(super) fn read_bits(&mut self, bit: i64, out: &mut [u8]) -> Result<(), Error> {
        if bit % 8 == 0 {
            return self.read(bit >> 3, out);
        }
        let mut bytes = vec![0; out.len() + 1];
        self.read(bit >> 3, &mut bytes)?;
        copy_bits(&bytes, (bit & 7) as isize, out);
        Ok(())
    }

    fn read_piece(&mut self, number: usize, offset: u64, out: &mut [u8]) -> Result<(), Error> {
        let filled = match self.pieces[number].1 {
            Piece::Zeros => 0,
            Piece::File(entry) => {
                let len = self.disk.file_len(entry).saturating_sub(offset).min(out.len() as u64);
                self.disk.read(entry, offset, &mut out[..len as usize])?;
                len as usize
            }
            piece => {
                let text = match self.text.take() {
                    Some((held, text)) if held == number => text,
                    _ => self.text_of(piece)?,
                };
                copy_bits(&text, 8 * offset as isize, out);
                self.text = Some((number, text));
                out.len()
            }
        };
        out[filled..].fill(0);
        Ok(())
    }

    /// All bytes of a piece of text.
    pub(super) fn text_of(&mut self, piece: Piece) -> Result<Vec<u8>, Error> {
        match piece {
            Piece::TextFile(entry, transfer) => {
                let mut bytes = vec![0; self.disk.file_len(entry) as usize];
                self.disk.read(entry, 0, &mut bytes).map(|()| transfer.undone(&bytes))
            }
            Piece::Text(start, end, transfer) => {
                let mut bytes = vec![0; (end - start) as usize];
                self.read(start as i64, &mut bytes).map(|()| transfer.undone(&bytes))
            }
            Piece::Zeros | Piece::File(_) => Ok(Vec::new()),
        }
    }
}

//! Writing a sidecar: one pass for the hashes and the marks, and one for the parity.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use codes_core::progress::Progress;
use insdel_sketch::grid::{Erasures, Mark, Row};
use xxhash_rust::xxh3::Xxh3Default;

use super::blocks::{Blocks, Place};
use super::index::Index;
use super::layout::Layout;
use super::source::Source;
use super::sums::{Sums, batches};
use super::survey::READ_LEN;
use super::table::Table;
use crate::sidecar::disk::{Disk, Role};
use crate::sidecar::files::changed;
use crate::sidecar::{Entry, Error, Files};

/// The share of the time that the first pass takes.
const FIRST_PASS: f64 = 0.4;

/// A folder's table comes on top of the `overhead`, since many short files would leave no parity.
fn layout_of(table: &Table, overhead: u64) -> Layout {
    let counted = if table.is_folder() { 0 } else { table.to_bytes().len() as u64 };
    Layout::choose(table.data_len(), overhead, counted)
}

pub(in crate::sidecar) fn gap_of_file(len: u64, overhead: u64) -> u64 {
    Table::of(&[Entry::file("", len)]).map_or(0, |table| layout_of(&table, overhead).gap())
}

/// Returns the longest lost stretch that the sidecar is sure to bear.
pub(in crate::sidecar) fn write(
    files: &mut dyn Files,
    sidecar: &mut (impl Write + Seek),
    overhead: u64,
    progress: Progress,
) -> Result<u64, Error> {
    let mut table = match files.entries() {
        // The sidecar of one file depends on its bytes alone.
        [root] if let Some(len) = root.file_len() => Table::of(&[Entry::file("", len)])?,
        entries => Table::of(entries)?,
    };
    let (layout, mut source) =
        (layout_of(&table, overhead), Source::whole(Disk::new(files, Role::Original)));
    let data = mark_and_hash(&mut source, &layout, &mut table, progress.within(0.0..FIRST_PASS))?;
    let stream_len = layout.stream_len(table.to_bytes().len() as u64);
    let mut blocks = Blocks::new(source, &data, layout.shape.block_len(), layout.data_len);
    blocks.places.fill(Place::Sure(0));
    let progress = progress.within(FIRST_PASS..1.0);
    let parity = write_parity(blocks, layout, &mut *sidecar, stream_len, progress)?;

    sidecar.rewind().map_err(Error::Write)?;
    let Hashed(sidecar, hasher) =
        Index { layout, table, data, parity }.write(Hashed(sidecar, Xxh3Default::new()))?;
    let mut finish = || {
        assert_eq!(sidecar.stream_position()?, stream_len, "a stream is as long as its plan");
        sidecar.seek(SeekFrom::Start(stream_len + layout.parity_len()))?;
        sidecar.write_all(&hasher.digest128().to_be_bytes())?;
        sidecar.flush()
    };
    finish().map(|()| layout.gap()).map_err(Error::Write)
}

fn mark_and_hash(
    source: &mut Source,
    layout: &Layout,
    table: &mut Table,
    progress: Progress,
) -> Result<Vec<Mark>, Error> {
    let (block_len, meter) =
        (layout.shape.block_len(), progress.meter("sketching", layout.data_len));
    let (mut marks, mut bytes) = (Vec::new(), vec![0; READ_LEN.next_multiple_of(block_len)]);
    let segments = table.files.iter_mut().flat_map(|file| file.segments().zip(&mut file.hashes));
    let (mut segments, mut hasher) = (segments.peekable(), Xxh3Default::new());
    for start in (0..layout.data_len).step_by(bytes.len()) {
        let end = layout.data_len.min(start + bytes.len() as u64);
        bytes.truncate(((end - start) as usize).next_multiple_of(block_len));
        source.read(start as i64, &mut bytes)?;
        marks.extend(bytes.chunks(block_len).map(Mark::of));
        while let Some((segment, hash)) = segments.peek_mut().filter(|next| next.0.start < end) {
            let (from, to) = (segment.start.max(start) - start, segment.end.min(end) - start);
            hasher.update(&bytes[from as usize..to as usize]);
            if segment.end > end {
                break;
            }
            **hash = hasher.digest128();
            hasher.reset();
            segments.next();
        }
        meter.advance(end - start)?;
    }
    Ok(marks)
}

/// Writes the parity from the offset `start` on, and returns its marks.
fn write_parity(
    mut blocks: Blocks,
    layout: Layout,
    sidecar: impl Write + Seek,
    start: u64,
    progress: Progress,
) -> Result<Vec<Mark>, Error> {
    let rows: Vec<Row> = (0..layout.shape.parity_rows()).map(Row::Parity).collect();
    let (erasures, groups) = (Erasures::new(&rows), Vec::from_iter(0..layout.groups));
    let (mut marks, mut bytes) = (vec![Vec::new(); rows.len()], Vec::new());
    let (mut sidecar, mut position) = (BufWriter::with_capacity(READ_LEN, sidecar), None);
    let batches = batches(&layout, &groups);
    for (number, batch) in batches.clone().enumerate() {
        let mut sums = Sums::new(layout, batch);
        sums.add(&mut blocks, Row::Data, "sketching", progress.part(number, batches.len()))?;
        (0..batch.len()).for_each(|slot| sums.solve(slot, &erasures));
        for (number, marks) in marks.iter_mut().enumerate() {
            let len = layout.shape.parity_len() as u64;
            let offset = start + (number * layout.groups + batch[0]) as u64 * len;
            if position.replace(offset + batch.len() as u64 * len) != Some(offset) {
                sidecar.seek(SeekFrom::Start(offset)).map_err(Error::Write)?;
            }
            for syndromes in &sums.syndromes {
                syndromes.solved(number, Row::Parity(number), &mut bytes);
                marks.push(Mark::of(&bytes));
                sidecar.write_all(&bytes).map_err(Error::Write)?;
            }
        }
    }
    if blocks.unsettled().next().is_some() {
        return Err(Error::ReadData(changed()));
    }
    sidecar.flush().map_err(Error::Write)?;
    Ok(marks.concat())
}

struct Hashed<W>(W, Xxh3Default);

impl<W: Write> Write for Hashed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|&len| self.1.update(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

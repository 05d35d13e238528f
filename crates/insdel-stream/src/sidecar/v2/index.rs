//! What the protected stream holds: L, r and G, the table, and a mark for each block of data and parity.

use std::io::{Read, Write};

use insdel_sketch::grid::Mark;

use super::layout::{FIELD_LENS, Layout};
use super::table::Table;
use crate::sidecar::Error;
use crate::sidecar::records::{RecordReader, RecordWriter};

#[derive(Debug)]
pub(in crate::sidecar) struct Index {
    pub(super) layout: Layout,
    pub(in crate::sidecar) table: Table,
    pub(super) data: Vec<Mark>,
    pub(super) parity: Vec<Mark>,
}

impl Index {
    pub(super) fn write<W: Write>(&self, sink: W) -> Result<W, Error> {
        let Layout { shape, groups, .. } = self.layout;
        let mut records = RecordWriter::new(sink, 2, &self.layout.protection())?;
        for (value, len) in
            [shape.block_len(), shape.parity_rows(), groups].into_iter().zip(FIELD_LENS)
        {
            records.write(&(value as u64).to_be_bytes()[8 - len..])?;
        }
        records.write(&self.table.to_bytes())?;
        self.data
            .iter()
            .chain(&self.parity)
            .try_for_each(|mark| records.write(&mark.to_bytes()))?;
        records.finish()
    }

    pub(in crate::sidecar) fn read(records: &mut RecordReader<impl Read>) -> Result<Self, Error> {
        let mut fields = FIELD_LENS;
        for field in &mut fields {
            *field = records.number(*field)? as usize;
        }
        let ([block_len, parity_rows, groups], table) = (fields, Table::read(records)?);
        let layout = Layout::new(table.data_len(), block_len, parity_rows, groups)
            .ok_or(Error::NotASidecar { reason: "its blocks or groups are out of range" })?;
        let data = read_marks(records, layout.blocks(), block_len)?;
        let parity = read_marks(records, layout.parity_blocks(), layout.shape.parity_len())?;
        Ok(Self { layout, table, data, parity })
    }
}

/// The `count` is only a claim, so nothing is reserved for it.
fn read_marks(
    records: &mut RecordReader<impl Read>,
    count: usize,
    block_len: usize,
) -> Result<Vec<Mark>, Error> {
    const BATCH: usize = 4096;
    let mut marks = Vec::new();
    while marks.len() < count {
        for bytes in records.bytes(BATCH.min(count - marks.len()) * Mark::LEN)?.as_chunks().0 {
            let mark = Mark::from_bytes(bytes, block_len);
            marks.push(
                mark.ok_or(Error::NotASidecar { reason: "an anchor lies outside its block" })?,
            );
        }
    }
    Ok(marks)
}

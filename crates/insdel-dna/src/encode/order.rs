//! The messages of one block, in the order in which they are written.

use super::Plan;
use crate::format::{self, Fields, Layout, Trailer};

/// The rows of one block. A pool of version 1 is a single block, without an id or a trailer.
pub struct Block {
    fields: Fields,
    layout: Layout,
    id: Option<u32>,
    header: Vec<u8>,
    data: Vec<u8>,
    parity: Vec<u8>,
}

impl Block {
    /// The block that holds `slice`, of the file whose first block has `first_id`.
    pub fn new(plan: &Plan, first_id: Option<u32>, trailer: &Trailer, slice: Vec<u8>) -> Self {
        let content = if first_id.is_some() { [slice, trailer.to_bytes()].concat() } else { slice };
        let (fields, hash) = (plan.fields, format::hash(&content));
        let data = format::wrap(&content, &hash, fields.row_len);
        let layout = Layout { data: data.len() / fields.row_len, ..plan.layout };
        Self {
            fields,
            layout,
            id: first_id.map(|first| first + u32::from(trailer.number)),
            header: layout.header(&hash, &fields),
            parity: format::parity_rows(&layout, &data, fields.row_len),
            data,
        }
    }

    /// The message at `slot`, if there are so many. The data comes before the parity, and the headers
    /// are evenly spaced, so that no one plate holds them all.
    pub fn message(&self, slot: usize) -> Option<Vec<u8>> {
        let Self { fields, layout, .. } = self;
        let header_slot =
            |number: usize| (2 * number + 1) * layout.strands() / (2 * layout.headers);
        let headers = (0..layout.headers).take_while(|&number| header_slot(number) < slot).count();
        let row_of = |rows: &'_ [u8], number: usize, index: usize| {
            Some(fields.join(index, rows.chunks(fields.row_len).nth(number)?))
        };
        let row = slot - headers;
        let mut message = match row.checked_sub(layout.data) {
            _ if headers < layout.headers && header_slot(headers) == slot => {
                fields.join(fields.first_header() + headers, &self.header)
            }
            None => row_of(&self.data, row, layout.parity + row)?,
            Some(row) => row_of(&self.parity, row, row)?,
        };
        self.id.into_iter().for_each(|id| format::insert_id(&mut message, id));
        Some(message)
    }
}

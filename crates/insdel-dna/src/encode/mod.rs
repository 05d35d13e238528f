//! A file to a pool of strands.

mod options;
mod plan;
mod trial;

use codes_core::ParameterError;

pub use self::options::Options;
pub use self::plan::Plan;
use crate::Error;
use crate::bases::letters;
use crate::format::{self, Inner, Shape};
use crate::progress::Progress;
use crate::store::Store;

/// The strands that hold one file.
#[derive(Clone, Debug)]
pub struct Pool {
    plan: Plan,
    tag: u8,
    primers: [String; 2],
    strands: Store,
}

impl Pool {
    /// The strands to synthesise, primers included: the headers, then the data, then the parity.
    /// Neither their order nor their names matter to the decoder.
    pub fn strands(&self) -> impl ExactSizeIterator<Item = String> {
        let [left, right] = &self.primers;
        (0..self.strands.len())
            .map(move |id| format!("{left}{}{right}", letters(&self.strands.get(id))))
    }

    /// How the pool is laid out, and what it will survive.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The tag, from 0 to 15, which tells this pool from others in a mixture.
    pub fn tag(&self) -> u8 {
        self.tag
    }

    /// The strands of the plan that no sequence within the constraints could carry. They are left
    /// out, and count against the parity like any lost strand.
    pub fn omitted(&self) -> usize {
        self.plan.strands() - self.strands.len()
    }
}

/// Turns `file` into strands, on all cores. The same file and options give the same pool on every
/// machine.
///
/// # Errors
///
/// [`Error::Parameter`] if no pool of this size meets the options.
pub fn encode(file: &[u8], options: &Options) -> Result<Pool, Error> {
    encode_with_progress(file, options, Progress::NONE)
}

/// The same as [`encode`], and reports the stages `"planning"` and `"encoding"`.
///
/// # Errors
///
/// Also [`Error::Cancelled`].
pub fn encode_with_progress(
    file: &[u8],
    options: &Options,
    progress: Progress<'_>,
) -> Result<Pool, Error> {
    const WAVE: usize = 1 << 15;
    let plan = Plan::new(file.len(), options, progress)?;
    let (layout, hash) = (plan.layout, format::hash(file));
    let shape = Shape { tag: options.tag.unwrap_or(hash[0] & 15), ..plan.shape };
    let (inner, row_len) = (Inner::new(shape)?, shape.row_len());
    let header = layout.header(&hash, row_len);
    let data = format::wrap(file, &hash, row_len);
    let parity = format::parity_rows(&layout, &data, row_len);

    let strand = |number: usize| {
        let message = match number.checked_sub(layout.headers) {
            None => shape.join(shape.first_header() + number, &header),
            Some(row) => match row.checked_sub(layout.data) {
                None => shape.join(layout.parity + row, &data[row * row_len..][..row_len]),
                Some(row) => shape.join(row, &parity[row * row_len..][..row_len]),
            },
        };
        inner.encode(&message, |word| options.avoids_motifs(word)).map(|(word, _)| word)
    };
    let mut strands = Store::default();
    for start in (0..layout.strands()).step_by(WAVE) {
        progress.report("encoding", start, layout.strands())?;
        strands.append(&Store::build(WAVE.min(layout.strands() - start), |at, out| {
            strand(start + at).inspect(|word| out.push(word));
        }));
    }
    let primers = options.primers.each_ref().map(|primer| letters(primer));
    let pool = Pool { plan, tag: shape.tag, primers, strands };
    // The plan allows for the usual share of these, but a small pool can be unlucky.
    let headers = (0..layout.headers).filter_map(strand).count();
    if 4 * pool.omitted() > layout.parity || 2 * headers < layout.headers {
        let rule = "too many strands cannot meet the constraints; relax them, or try another tag";
        return Err(ParameterError::invalid("tag", shape.tag, rule).into());
    }
    Ok(pool)
}

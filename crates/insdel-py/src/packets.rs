//! Short packets on a byte stream.

use insdel_packet::{Format, Packet, Receiver};
use insdel_tasks::packets::{Counts, Framing};
use pyo3::prelude::*;
use serde_json::json;

use crate::failure::Failure;
use crate::interrupt::poll;
use crate::options::Options;
use crate::threads::without_pool;
use crate::value::Fields;

#[pyfunction]
pub fn pack(py: Python<'_>, payload: &[u8], options: Options) -> PyResult<Vec<u8>> {
    let framing: Framing = options.parse()?;
    without_pool(py, || {
        let (format, mut buffer) = (framing.format()?, [0; Format::MAX_FRAME_LEN]);
        format.encode(payload, &mut buffer).map(<[u8]>::to_vec).map_err(|_| {
            let (len, max) = (payload.len(), format.max_payload());
            Failure::input(format_args!(
                "a payload of {len} bytes is too long: the limit is {max} bytes with these \
                 options; for longer data use insdel.protect"
            ))
            .with(json!({ "actual": len, "limit": max }))
        })
    })
}

/// The fields of Python's `Packet`, in order.
type Found = (Vec<u8>, usize, usize, usize, usize);

fn found(packet: Packet<'_>) -> Found {
    let (payload, framing) = (packet.payload().to_vec(), packet.framing_edits());
    (payload, packet.deletions(), packet.insertions(), packet.substitutions(), framing)
}

#[pyclass(module = "insdel._native")]
pub struct Unpacker(Receiver<Vec<u8>>);

#[pymethods]
impl Unpacker {
    #[new]
    fn new(options: Options) -> PyResult<Self> {
        let receiver = options.parse::<Framing>()?.receiver(&options.parse()?);
        Ok(Self(receiver.map_err(Failure::from)?))
    }

    fn feed(&mut self, py: Python<'_>, data: &[u8]) -> PyResult<Vec<Found>> {
        without_pool(py, || {
            let mut packets = Vec::new();
            // Each frame's worth of noise can start a long search.
            for mut piece in data.chunks(Format::MAX_FRAME_LEN) {
                packets.extend(std::iter::from_fn(|| self.0.receive(&mut piece).map(found)));
                poll()?;
            }
            Ok(packets)
        })
    }

    fn idle(&mut self, py: Python<'_>) -> PyResult<Vec<Found>> {
        without_pool(py, || Ok(std::iter::from_fn(|| self.0.idle().map(found)).collect()))
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<Vec<Found>> {
        without_pool(py, || Ok(std::iter::from_fn(|| self.0.finish().map(found)).collect()))
    }

    /// Whether there is a loss for certain, its gaps, and the searches that the budget cut short.
    fn losses(&self) -> (bool, u64, u64) {
        let counts = self.0.settled_counts();
        (counts.has_loss(), counts.gaps(), counts.abandoned_searches())
    }

    fn counts(&self) -> Fields {
        Fields::of(Counts::from(self.0.counts()))
    }
}

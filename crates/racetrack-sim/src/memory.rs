//! Tracks under a scheme's controller.

use codes_core::{Error, check};

use crate::scheme::Scheme;
use crate::track::{Faults, Track};

/// The tracks of a scheme, and the controller that reads them: it decodes each array and moves each
/// port back by the offset that it believes it has seen. What it misses carries into the next array.
#[derive(Clone, Debug)]
pub struct Memory {
    scheme: Scheme,
    tracks: Vec<Track>,
}

impl Memory {
    /// Empty tracks for `scheme`.
    pub fn new(scheme: Scheme) -> Self {
        Self { scheme, tracks: vec![Track::empty(scheme.word_len()); scheme.tracks()] }
    }

    /// Stores one array after the others.
    ///
    /// # Errors
    ///
    /// As for [`Scheme::encode`].
    pub fn push(&mut self, data: &[u64]) -> Result<(), Error> {
        let words = self.scheme.encode(data)?;
        self.tracks.iter_mut().zip(words).try_for_each(|(track, word)| track.push(word))
    }

    /// Reads and decodes the next array. `faults[i]` strikes track `i`, and later tracks have none.
    ///
    /// # Errors
    ///
    /// [`Error::Uncorrectable`] is a detected failure (DUE); the next array can still be read.
    /// [`Error::Parameter`] as for [`Track::read`], or if there are more `faults` than tracks; no
    /// port moves then.
    pub fn read(&mut self, faults: &[Faults]) -> Result<Vec<u64>, Error> {
        let Self { scheme, tracks } = self;
        check::size("tracks with faults", faults.len(), 0..=tracks.len())?;
        faults.iter().try_for_each(|faults| faults.check(scheme.word_len()))?;
        let mut rows = Vec::with_capacity(tracks.len());
        for (index, track) in tracks.iter_mut().enumerate() {
            let faults = faults.get(index).unwrap_or(&Faults::NONE);
            let mut row = scheme.row.decode(track.read_next(faults)?);
            track.realign(row.offset.into());
            if scheme.reads_again(row.offset) {
                row = scheme.row.decode(track.read_again(&faults.flips_only()));
                track.realign(row.offset.into());
            }
            rows.push(row);
        }
        scheme.combine(&rows)
    }

    /// Puts every port exactly at the start of the array `index`.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if there is no such array.
    pub fn seek(&mut self, index: usize) -> Result<(), Error> {
        self.tracks.iter_mut().try_for_each(|track| track.seek(index))
    }

    /// The tracks, to see the offsets that the controller cannot.
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }
}

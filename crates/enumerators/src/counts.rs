//! The counts of a code, each by its cheapest method.

use codes_core::Error;
use codes_core::progress::Progress;
use num_bigint::BigUint;

use crate::fourier::LinearCode;
use crate::{CongruenceCode, Distance, DistanceCounter, DistanceEnumerator, ExtendedTerm};
use crate::{extended, listing, vt};

impl CongruenceCode {
    /// The codewords in lexicographic order.
    ///
    /// # Errors
    ///
    /// If they would take too long to find, or too much memory.
    pub fn codewords(&self) -> Result<Vec<Vec<u64>>, Error> {
        listing::codewords(self, Progress::NONE, |_| Ok(()))
    }

    /// The number of codewords.
    ///
    /// # Errors
    ///
    /// If the job is too large. Linear congruences take time in proportion to the product of
    /// their moduli.
    pub fn cardinality(&self) -> Result<BigUint, Error> {
        match LinearCode::new(self) {
            Some(linear)
                if !self.is_vt() && linear.cardinality_cost().beats(listing::cost(self)) =>
            {
                linear.cardinality()
            }
            _ => Ok(self.weight_enumerator()?.iter().sum()),
        }
    }

    /// How many codewords have 0, 1, ..., n symbols that are not zero.
    ///
    /// # Errors
    ///
    /// As for [`Self::cardinality`].
    pub fn weight_enumerator(&self) -> Result<Vec<BigUint>, Error> {
        self.weight_enumerator_with_progress(Progress::NONE)
    }

    /// The same, and reports to `progress`.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`].
    pub fn weight_enumerator_with_progress(
        &self,
        progress: Progress,
    ) -> Result<Vec<BigUint>, Error> {
        if self.is_vt() {
            return Ok(vt::weight_enumerator(self.codeword_len(), self.congruences()[0].residue()));
        }
        if let Some(linear) = LinearCode::new(self)
            && linear.weights_cost().beats(listing::cost(self))
        {
            return linear.weight_enumerator(progress);
        }
        let mut counts = vec![BigUint::ZERO; self.codeword_len() + 1];
        for word in listing::codewords(self, progress, |_| Ok(()))? {
            counts[word.iter().filter(|&&symbol| symbol != 0).count()] += 1u8;
        }
        Ok(counts)
    }

    /// How many ordered pairs of codewords lie at each distance, by the fastest method.
    /// [`DistanceCounter`] has the options.
    ///
    /// # Errors
    ///
    /// If the job is too large.
    pub fn distance_enumerator(&self, distance: Distance) -> Result<DistanceEnumerator, Error> {
        DistanceCounter::new(distance).count(self)
    }

    /// The extended enumerator (Definition 3): the ordered pairs of codewords by their distance
    /// and by the unreduced values of the congruences at both words, sorted in that order.
    ///
    /// # Errors
    ///
    /// If the job is too large. Linear congruences in the Hamming or Lee distance take polynomial
    /// time, and reach n = 40 for VT codes; all else takes brute force.
    pub fn extended_enumerator(&self, distance: Distance) -> Result<Vec<ExtendedTerm>, Error> {
        self.extended_enumerator_with_progress(distance, Progress::NONE)
    }

    /// The same, and reports to `progress`.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`].
    pub fn extended_enumerator_with_progress(
        &self,
        distance: Distance,
        progress: Progress,
    ) -> Result<Vec<ExtendedTerm>, Error> {
        extended::terms(self, distance, progress)
    }
}

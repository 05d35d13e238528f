//! Options as a command line.

use crate::{Options, Unit};

impl Options {
    /// The arguments that give `insdel protect` these options. The error rate is always among them,
    /// and for bits so is their order, whose default depends on the output.
    ///
    /// ```
    /// let options = stream_format::Options::new().with_error_rate(2.5e-3)?.with_burst(3)?;
    /// assert_eq!(options.arguments(), ["--error-rate", "2.5e-3", "--burst", "3"]);
    /// # Ok::<(), stream_format::Error>(())
    /// ```
    pub fn arguments(&self) -> Vec<String> {
        let values = [
            ("--unit", (self.unit() != Unit::Byte).then(|| self.unit().to_string())),
            ("--error-rate", Some(format!("{:e}", self.error_rate()))),
            ("--burst", (self.burst() > 1).then(|| self.burst().to_string())),
            ("--gap", self.gap().map(|len| len.to_string())),
            ("--segment", self.segment_len().map(|len| len.to_string())),
        ];
        let switches = [
            ("--lsb-first", self.is_lsb_first()),
            ("--msb-first", self.unit() == Unit::Bit && !self.is_lsb_first()),
            ("--compact", self.is_compact()),
        ];
        let values = values.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?]));
        let switches = switches.into_iter().filter(|&(_, set)| set).map(|(flag, _)| flag.into());
        values.flatten().chain(switches).collect()
    }
}

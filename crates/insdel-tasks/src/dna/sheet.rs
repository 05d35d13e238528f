//! `dna encode --csv`: the strands as an order sheet.

use std::io::{self, Write};

use seq_files::{Format, Writer};
use serde::Deserialize;

use crate::error::require;
use crate::{Error, Result};

/// The layout of an order sheet.
#[derive(Clone, Debug, Default, clap::Args, Deserialize)]
#[serde(default)]
pub struct Sheet {
    /// Makes the sheet a vendor's pool of this name, with the columns Pool name and Sequence
    #[arg(long, value_name = "NAME")]
    pub pool_name: Option<String>,
}

impl Sheet {
    /// Refuses a pool's name that a vendor would take for none.
    pub fn check(&self) -> Result<()> {
        let is_blank = self.pool_name.as_ref().is_some_and(|name| name.trim().is_empty());
        require!(!is_blank, "pool_name", "`pool_name` is blank; give a name, or leave it out");
        Ok(())
    }

    /// Starts the sheet with its header.
    pub fn writer<W: Write>(&self, output: W) -> io::Result<Writer<W>> {
        match &self.pool_name {
            Some(name) => Writer::pool_sheet(output, name),
            None => Writer::new(output, Format::Sheet),
        }
    }

    /// The whole sheet. Outside a pool, the `strands` are called by their numbers.
    pub fn text(&self, strands: &[impl AsRef<[u8]>]) -> Result<String> {
        self.check()?;
        let mut text = Vec::new();
        let mut writer = self.writer(&mut text).map_err(Error::Write)?;
        for (strand, number) in strands.iter().zip(1u64..) {
            let name = format!("strand{number}");
            writer.write(name.as_bytes(), strand.as_ref(), b"").map_err(Error::Write)?;
        }
        writer.finish().map_err(Error::Write)?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}

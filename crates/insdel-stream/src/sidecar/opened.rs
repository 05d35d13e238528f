//! A sidecar of either version, ready to repair.

use std::io::{self, Read, Seek};

use codes_core::progress::Progress;

use super::disk::{Disk, Role};
use super::files::Nowhere;
use super::records::RecordReader;
use super::v2::Index;
use super::{Condition, Entry, Error, Files, Report, Single, Target, v1, v2};

/// A sidecar whose index has been read. That takes memory of about 0.3% of the data's size.
#[derive(Debug)]
pub struct Sidecar<R> {
    file: Single<R>,
    /// None in version 1.
    index: Option<Index>,
}

impl<R: Read + Seek> Sidecar<R> {
    /// Reads the start of `sidecar`, which needs no buffer of its own.
    ///
    /// # Errors
    ///
    /// [`Error::NotASidecar`], [`Error::LaterVersion`], [`Error::SidecarLost`] or
    /// [`Error::ReadSidecar`].
    pub fn open(sidecar: R) -> Result<Self, Error> {
        let mut file = Single::new(sidecar).map_err(Error::ReadSidecar)?;
        let mut disk = Disk::new(&mut file, Role::Sidecar);
        let mut records = RecordReader::new(disk.reader(0))?;
        let index = (records.version == 2).then(|| Index::read(&mut records)).transpose()?;
        Ok(Self { file, index })
    }

    /// Whether it was made of a folder.
    pub fn is_of_folder(&self) -> bool {
        self.index.as_ref().is_some_and(|index| index.table.is_folder())
    }

    /// Gives `target` what the sidecar was made of, from a `copy` of it. Bad sectors in either count as
    /// holes. Repaired blocks wait in a temporary file if they are many.
    ///
    /// After a loss the target gets nothing of a folder, and of one file what comes before the first
    /// lost segment. With `partial` it gets everything, with lost bytes as the copy has them; only
    /// missing files of which nothing can be restored are left out.
    ///
    /// # Errors
    ///
    /// [`Error::Lost`] if some data is beyond repair, [`Error::OtherFile`] if the copy has nothing of
    /// it, and [`Error::OtherKind`]. The other variants if reading or writing fails.
    pub fn repair(
        &mut self,
        copy: &mut dyn Files,
        target: &mut dyn Target,
        partial: bool,
        progress: Progress,
    ) -> Result<Report, Error> {
        let is_of_folder = self.is_of_folder();
        if copy.entries().first().is_none_or(|root| root.file_len().is_none() != is_of_folder) {
            return Err(Error::OtherKind { is_of_folder });
        }
        let skipped = copy.skipped().to_vec();
        let mut copy = Disk::new(copy, Role::Copy);
        let mut sidecar = Disk::new(&mut self.file, Role::Sidecar);
        let report = if let Some(index) = &self.index {
            Report { skipped, ..v2::repair(index, copy, sidecar, target, partial, progress)? }
        } else {
            let (records, sink) = (RecordReader::new(sidecar.reader(0))?, &mut io::sink());
            let out = target.create(&Entry::file("", copy.file_len(0)), Condition::Damaged);
            let out = out.map_err(Error::Write)?.unwrap_or(sink);
            let report = v1::repair(copy.reader(0), records, out, partial, progress)?;
            let is_changed = report.is_changed || copy.has_bad_sectors(0);
            Report { is_changed, unreadable_len: copy.unreadable_len(), ..report }
        };
        if report.lost().is_empty() { Ok(report) } else { Err(Error::Lost(Box::new(report))) }
    }

    /// The report of a [`repair`](Self::repair) that writes nothing. What is intact is read once.
    ///
    /// # Errors
    ///
    /// As for that.
    pub fn verify(&mut self, copy: &mut dyn Files, progress: Progress) -> Result<Report, Error> {
        self.repair(copy, &mut Nowhere, false, progress)
    }
}

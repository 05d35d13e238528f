//! From rows to what the caller is told.

use super::advice::{self, Leftover};
use super::choice::Wanted;
use super::rows::{Block, File};
use super::work::State;
use crate::reads::Counts;
use crate::report::hex;
use crate::{Cause, Error, FileQc, Loss, PoolSummary, Qc, Report};

/// The files in some rows.
pub struct Outcome<'a> {
    files: Vec<File<'a>>,
    counts: Counts,
    left: Leftover,
    wanted: &'a Wanted,
}

impl<'a> Outcome<'a> {
    pub fn new(state: &'a State, wanted: &'a Wanted) -> Self {
        Self { files: state.rows.files(), counts: state.counts, left: state.left, wanted }
    }

    /// The reads that were kept, and that no file explains.
    fn unmatched(&self) -> u64 {
        self.counts.kept.saturating_sub(self.files.iter().map(File::reads).sum())
    }

    pub fn qc(&self) -> Qc {
        let file = |file: &File<'_>| {
            let Report { pool, margin, reads_used, .. } = self.report(file);
            FileQc {
                label: pool.label(),
                is_whole: pool.is_whole,
                margin,
                reads: reads_used,
                reads_of_strands: file.blocks.values().map(|block| block.reads_of_rows()).collect(),
                positions: file.code.positions.clone(),
            }
        };
        let Counts { taken: reads, pairs_joined, parts_split, dropped, .. } = self.counts;
        let files = self.files.iter().map(file).collect();
        Qc { reads, pairs_joined, parts_split, dropped, unmatched: self.unmatched(), files }
    }

    fn summary(&self, file: &File<'_>) -> PoolSummary {
        let (hash, name) = file.identity().unzip();
        PoolSummary {
            version: file.version(),
            tag: file.shape.tag,
            id: file.id,
            name: name.filter(|name| !name.is_empty()),
            hash: hash.map(hex),
            file_len: file.len(),
            strand_len: file.shape.strand_len,
            share: file.reads() as f64 / self.counts.kept.max(1) as f64,
            part: file.part(),
            is_whole: file.is_restored(),
        }
    }

    pub fn list(&self) -> Vec<PoolSummary> {
        self.files.iter().map(|file| self.summary(file)).collect()
    }

    pub fn report(&self, file: &File<'_>) -> Report {
        let restored = || file.blocks.values().filter_map(|block| block.restored.as_ref());
        Report {
            pool: self.summary(file),
            reads: self.counts.taken,
            reads_used: file.reads(),
            pairs_joined: self.counts.pairs_joined,
            parts_split: self.counts.parts_split,
            dropped: self.counts.dropped,
            rates: file.code.edits.rates(),
            strands: file.estimate(Block::strands),
            strands_found: file.sum(Block::found),
            strands_wrong: restored().map(|it| it.wrong).sum(),
            margin: restored().map(|it| it.margin).fold(f64::from(file.is_restored()), f64::min),
            others: Vec::new(),
            shares_tag: file.any(Block::is_shared),
        }
    }

    /// The wanted files whose blocks are all restored.
    pub fn whole(&self) -> impl Iterator<Item = &File<'a>> {
        let files = self.wanted.rivals(&self.files).into_iter().map(|place| &self.files[place]);
        files.filter(|file| file.is_restored())
    }

    /// Why each wanted file is not there, unless `is_given` it.
    pub fn losses(
        &self,
        is_given: impl Fn(&File<'_>) -> bool,
        has_primers: bool,
    ) -> Result<Vec<Error>, Error> {
        let files = self.wanted.candidates(&self.files).into_iter().map(|place| &self.files[place]);
        let files = Vec::from_iter(files);
        if files.is_empty() {
            return Err(self.absence(has_primers));
        }
        let lost = files.into_iter().filter(|file| !is_given(file) || file.any(Block::is_shared));
        Ok(lost.map(|file| self.loss(file, self.report(file))).collect())
    }

    /// The one file that is wanted.
    pub fn one(&self, has_primers: bool) -> Result<(Vec<u8>, Report), Error> {
        let (rivals, candidates) =
            (self.wanted.rivals(&self.files), self.wanted.candidates(&self.files));
        let place = match (self.wanted.pick, &rivals[..]) {
            (Some(pick), _) => candidates.into_iter().find(|place| place + 1 == pick),
            (None, [_, _, ..]) => return Err(Error::Mixture(self.list())),
            (None, []) if !candidates.is_empty() => return Err(Error::NameUnread(self.list())),
            (None, []) => None,
            (None, &[place]) => Some(place),
        };
        let place = place.ok_or_else(|| self.absence(has_primers))?;
        let (file, mut others) = (&self.files[place], self.list());
        others.remove(place);
        let report = Report { others, ..self.report(file) };
        // One of two clashing files can prevail. It is given only to a caller who named it.
        let Wanted { tag, name, pick, .. } = self.wanted;
        let is_named = tag.is_some() || name.is_some() || pick.is_some() || has_primers;
        match file.content() {
            Some(content) if is_named || !report.shares_tag => Ok((content, report)),
            _ => Err(self.loss(file, report)),
        }
    }

    fn absence(&self, has_primers: bool) -> Error {
        let reads = self.counts.taken;
        match self.list() {
            list if !list.is_empty() => Error::OtherPools(list),
            // Some reads resemble any primers by chance.
            _ if has_primers && 100 * self.counts.kept < reads => Error::NoPrimers { reads },
            _ => Error::NoPool { reads, cause: advice::no_pool(self.counts, self.left) },
        }
    }

    fn loss(&self, file: &File<'_>, report: Report) -> Error {
        if let Some(version) = file.blocks.values().find_map(|block| block.later_version()) {
            return Error::LaterVersion { version };
        }
        let shared =
            file.blocks.iter().find(|(_, block)| block.is_shared()).map(|(number, _)| number);
        match (shared, file.id, file.is_restored()) {
            (Some(number), Some(id), is_whole) => Error::SharedId {
                id: id + number,
                prevailing: is_whole.then(|| report.pool.label()),
            },
            (Some(_), None, true) => Error::OnePrevails { tag: file.shape.tag },
            (Some(_), None, false) => Error::SharedTag { tag: file.shape.tag },
            (None, _, true) => Error::Malformed(report.pool.label()),
            (None, _, false) => Error::Lost(Box::new(self.shortfall(file, report))),
        }
    }

    fn shortfall(&self, file: &File<'_>, report: Report) -> Loss {
        let lacking = |block: &Block| if block.restored.is_some() { 0 } else { block.lacking() };
        let unseen = file.estimate(Block::needed) - file.sum(Block::needed);
        // The reads that no file explains are shared out like the others.
        let share =
            file.reads() as f64 / self.files.iter().map(File::reads).sum::<u64>().max(1) as f64;
        let sample = advice::Sample {
            needed: file.estimate(Block::needed) as f64 / report.strands as f64,
            thin: file.sum(Block::thin_rows) as f64 / file.sum(Block::len).max(1) as f64,
            unexplained: share
                * self.unmatched().saturating_sub(self.left.clean_reads as u64) as f64,
        };
        let (strands_needed, strand_len) = (file.sum(lacking) + unseen, file.shape.strand_len);
        let damaged = (share * self.left.clean_clusters as f64) as usize;
        let (cause, more_sequencing) = match (file.code.covered, self.left.reads_of_a_piece) {
            (Some(covered), _) => (Cause::ShortReads { covered, strand_len }, None),
            (_, Some(reads)) => (Cause::Broken, advice::more_pieces(&report, sample.needed, reads)),
            _ => match advice::more_sequencing(&report, sample) {
                factor @ Some(_) => (Cause::FewReads, factor),
                None if 2 * damaged >= strands_needed => {
                    (Cause::DamagedMolecules { strands: damaged }, None)
                }
                None => (Cause::Dropout, None),
            },
        };
        Loss {
            has_header: !file.any(|block| block.layout().is_none()),
            can_be_placed: file.can_be_placed(),
            strands_needed,
            cause,
            more_sequencing,
            report,
            partial: self.wanted.partial.then(|| file.salvage()).flatten(),
        }
    }
}

//! Which files the caller wants, and what those still need.

use std::collections::BTreeSet;

use super::rows::{Block, File, Rows};
use super::tuning::rows::{CONTAMINATION, MARGIN_STEPS, REAL_PART};
use crate::format::Shape;
use crate::report::{hex, id_label};

/// What the caller has asked for.
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    /// Every file that matches, and not just one.
    pub all: bool,
    pub tag: Option<u8>,
    pub name: Option<String>,
    pub pick: Option<usize>,
    pub strand_len: Option<usize>,
    /// What survives of a lost file.
    pub partial: bool,
    /// Every strand, and the errors at each base.
    pub qc: bool,
}

/// What is still to be done.
#[derive(Clone, Debug, Default)]
pub struct Needs {
    /// The fewest rows that would finish a block which may be wanted. None if there is no such block.
    pub lacking: Option<usize>,
    /// The codes of those blocks.
    pub shapes: BTreeSet<Shape>,
    /// The strands of their files.
    pub strands: usize,
    /// Whether some file is, or may be, the wanted one.
    pub has_match: bool,
    /// Whether a file that has not shown yet would be of use.
    pub is_searching: bool,
    /// Whether all files that are known to be wanted are there, and there are some.
    pub is_met: bool,
}

impl Wanted {
    /// Whether `file` is wanted, unless that depends on a name that has not been read.
    fn matches(&self, file: &File<'_>) -> Option<bool> {
        if self.tag.is_some_and(|tag| tag != file.shape.tag) {
            return Some(false);
        }
        let Some(wanted) = &self.name else { return Some(true) };
        let is_called = |(hash, name)| *wanted == name || wanted.eq_ignore_ascii_case(&hex(hash));
        let has_id = file.id.is_some_and(|id| *wanted == id_label(id));
        file.identity()
            .map(is_called)
            .map(|is_called| is_called || has_id)
            .or(has_id.then_some(true))
    }

    /// The places among `files` of those that are wanted, if only one could be had.
    pub fn rivals(&self, files: &[File<'_>]) -> Vec<usize> {
        let mut places = Vec::from_iter(
            (0..files.len()).filter(|&place| self.matches(&files[place]) == Some(true)),
        );
        let Some(main) = places.first().map(|&place| &files[place]) else { return places };
        places.retain(|&place| {
            let file = &files[place];
            let is_real = file.version().max(main.version()) > 1 && file.part() >= REAL_PART;
            self.all || is_real || file.reads() as f64 >= CONTAMINATION * main.reads() as f64
        });
        places
    }

    /// The places of the files that match, or may.
    pub fn candidates(&self, files: &[File<'_>]) -> Vec<usize> {
        (0..files.len()).filter(|&place| self.matches(&files[place]) != Some(false)).collect()
    }

    /// Picking a file that is whole changes nothing, so that the list is the same as without.
    pub fn needs(&self, rows: &Rows) -> Needs {
        let files = rows.files();
        let (rivals, candidates) = (self.rivals(&files), self.candidates(&files));
        let is_listed = rivals.len() > 1 || self.pick.is_some();
        let picked = self.pick.map(|pick| pick.wrapping_sub(1));
        let is_settled = |place: &usize| files.get(*place).is_some_and(File::is_settled);
        let mut needs = Needs {
            has_match: !candidates.is_empty(),
            is_searching: self.all || rivals.is_empty(),
            is_met: !rivals.is_empty() && rivals.iter().chain(&picked).all(is_settled),
            ..Needs::default()
        };
        for place in candidates {
            let file = &files[place];
            // Another file could have the same name.
            let may_be_rival = || self.matches(file).is_none() && file.part() >= REAL_PART;
            let is_needed =
                rivals.is_empty() || is_listed || rivals.contains(&place) || may_be_rival();
            if file.is_settled() || !is_needed {
                continue;
            }
            let open = file.blocks.values().filter(|block| !block.is_settled());
            let step = |block: &Block| {
                block.layout().filter(|_| rows.is_held).map_or(0, |it| it.parity / MARGIN_STEPS)
            };
            let lacking =
                open.map(|block| block.least_lacking().max(step(block))).min().unwrap_or(1);
            needs.lacking = Some(needs.lacking.map_or(lacking, |least| least.min(lacking)));
            needs.shapes.insert(file.shape);
            needs.strands += file.estimate(Block::strands);
        }
        needs
    }
}

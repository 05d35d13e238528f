//! File names for the files of a tube.

use std::collections::HashSet;
use std::convert::Infallible;

use insdel_dna::PoolSummary;

/// File systems take 255 bytes, and a mark and `.partial` may follow.
const MAX_MARKED_LEN: usize = 200;
const MAX_EXTENSION_LEN: usize = 16;
/// The digits of the hash that tell two files of one name apart.
const MARK_LEN: usize = 8;

/// Gives each file a name that is its own in any case, and that leads into no other folder.
#[derive(Debug, Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// The first of the names for `pool` that is not given yet and that `try_name` takes, with its result.
    ///
    /// The first is the stored name, with `_` for what a file name cannot hold, and with `.partial` after
    /// it if the file is not whole. In the others, `~` and the start of the hash precede its extension.
    pub fn take_with<T, E>(
        &mut self,
        pool: &PoolSummary,
        mut try_name: impl FnMut(&str) -> Result<Option<T>, E>,
    ) -> Result<T, E> {
        // These would show a name's letters in another order.
        let label = pool
            .label()
            .replace(|it| matches!(it, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}'), "_");
        let options =
            sanitize_filename::Options { windows: true, truncate: true, replacement: "_" };
        let safe = sanitize_filename::sanitize_with_options(label, options);
        let dot = safe.rfind('.').filter(|&dot| dot > 0 && safe.len() - dot <= MAX_EXTENSION_LEN);
        let (stem, extension) = safe.split_at(dot.unwrap_or(safe.len()));
        let stem = &stem[..stem.floor_char_boundary(MAX_MARKED_LEN)];
        let (mark, mut attempt) =
            (pool.hash.as_deref().map_or("other", |hash| &hash[..MARK_LEN]), 0);
        loop {
            let name = match (attempt, pool.is_whole) {
                (0, true) => safe.clone(),
                (0, false) => format!("{stem}{extension}"),
                (1, _) => format!("{stem}~{mark}{extension}"),
                _ => format!("{stem}~{mark}~{attempt}{extension}"),
            } + if pool.is_whole { "" } else { ".partial" };
            if !self.0.contains(&name.to_lowercase())
                && let Some(result) = try_name(&name)?
            {
                self.0.insert(name.to_lowercase());
                return Ok(result);
            }
            attempt += 1;
        }
    }

    /// The first that is not given yet.
    pub fn take(&mut self, pool: &PoolSummary) -> String {
        let Ok(name) = self.take_with(pool, |name| Ok::<_, Infallible>(Some(name.into())));
        name
    }
}

//! A folder that takes whole files under names that are not the user's, beside what it holds already.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::name_of;
use super::output::{Output, Sink};
use super::outputs::Outputs;
use super::staged::Staged;

pub struct Target {
    folder: PathBuf,
    outputs: Outputs,
    replace: bool,
}

impl Outputs {
    /// The `folder`, which is made if need be. With `replace`, its files may be replaced.
    pub fn into_target(self, folder: &Path, replace: bool) -> Result<Target> {
        let target = Target { folder: folder.into(), outputs: self, replace };
        // A folder that cannot be written shows now, and not after the work.
        let usable = fs::create_dir_all(folder)
            .map_err(Into::into)
            .and_then(|()| target.stage(&folder.join("file"), None));
        usable.with_context(|| format!("cannot use {} as a directory", name_of(folder)))?;
        Ok(target)
    }
}

impl Target {
    /// Whether the input cannot be read again, so that incomplete files are worth keeping.
    pub fn keeps_partial(&self) -> bool {
        self.outputs.inputs.is_live
    }

    /// Makes `content` the file `name`, which is one component. Returns its path and whether it was not
    /// there yet, or none if something else has that name and must stay. A link is never followed.
    pub fn save(&mut self, name: &str, content: &[u8]) -> Result<Option<(PathBuf, bool)>> {
        let path = self.folder.join(name);
        let cannot = || format!("cannot write {}", name_of(&path));
        let replaced = match fs::symlink_metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                if self.outputs.is_promised(&path).with_context(cannot)? {
                    return Ok(None);
                }
                None
            }
            Err(error) => return Err(error).with_context(cannot),
            Ok(found) if !found.is_file() => return Ok(None),
            // A second run with more reads finds the files of the first.
            Ok(found)
                if found.len() == content.len() as u64
                    && File::open(&path).is_ok_and(|file| !self.outputs.is_replacing(&file))
                    && fs::read(&path).is_ok_and(|old| old == content) =>
            {
                return Ok(Some((path, false)));
            }
            Ok(_) => match File::open(&path) {
                Ok(file) if self.replace && self.outputs.take_file(name, &file).is_ok() => {
                    Some(file)
                }
                _ => return Ok(None),
            },
        };
        self.stage(&path, replaced.as_ref()).with_context(cannot)?.save(content)?;
        Ok(Some((path, true)))
    }

    fn stage(&self, path: &Path, replaced: Option<&File>) -> Result<Output> {
        let file = Staged::new(path, &self.outputs.inputs.access, replaced, false)?;
        Ok(Output::new(
            Sink::Staged { file, target: path.into(), replace: replaced.is_some() },
            name_of(path),
        ))
    }
}

//! The parts of the docs that code writes, between `<!-- begin NAME -->` and `<!-- end NAME -->`.

use std::fs;

use anyhow::{Context, Result, ensure};

pub struct Generated {
    /// Relative to the workspace root.
    pub file: &'static str,
    pub name: &'static str,
    pub render: fn() -> Result<String>,
}

/// `text` with `content` between the markers of `name`, if it has them.
pub fn replace_part(text: &str, name: &str, content: &str) -> Option<String> {
    let (begin, end) = (format!("<!-- begin {name} -->"), format!("<!-- end {name} -->"));
    let (before, rest) = text.split_once(&begin)?;
    let (_, after) = rest.split_once(&end)?;
    Some(format!("{before}{begin}\n\n{}\n\n{end}{after}", content.trim()))
}

impl Generated {
    fn old_and_new(&self) -> Result<(String, String)> {
        let Self { file, name, render } = *self;
        let old = fs::read_to_string(file).with_context(|| format!("cannot read {file}"))?;
        let old = old.replace("\r\n", "\n");
        let new = replace_part(&old, name, &render()?);
        Ok((old, new.with_context(|| format!("{file} has no markers for {name}"))?))
    }

    pub fn check(&self) -> Result<()> {
        let (old, new) = self.old_and_new()?;
        ensure!(old == new, "{} in {} is stale; run `cargo xtask docs`", self.name, self.file);
        Ok(())
    }

    pub fn rewrite(&self) -> Result<()> {
        let (old, new) = self.old_and_new()?;
        if old != new {
            eprintln!("Rewrote {} in {}", self.name, self.file);
            fs::write(self.file, new)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::replace_part;

    #[test]
    fn only_the_named_part_changes() {
        let text = "a\n<!-- begin x -->\nold\n<!-- end x -->\nb";
        let expected = "a\n<!-- begin x -->\n\nnew\n\n<!-- end x -->\nb";
        assert_eq!(replace_part(text, "x", "new\n").as_deref(), Some(expected));
        assert_eq!(replace_part(text, "y", "new"), None);
    }
}

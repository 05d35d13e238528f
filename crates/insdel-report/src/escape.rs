//! Keeping a user's text from acting on the program that shows it.

use std::borrow::Cow;

/// Whether `character` steers a terminal, breaks or reorders a line, or is not allowed in XML.
fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}'
        )
}

/// `text` as one line that is safe in a terminal and in XML. Control characters, and the marks that
/// override the direction of writing, become escapes such as `\t` and `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if is_unprintable(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// `text` as a [`printable`] cell of CSV or TSV, before quoting. What a spreadsheet would run as a
/// formula gets an apostrophe in front. Numbers stay as they are.
pub fn spreadsheet_cell(text: &str) -> Cow<'_, str> {
    let text = printable(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@'])
        && !text.parse().is_ok_and(f64::is_finite);
    if is_formula { format!("'{text}").into() } else { text }
}

//! Names that stay text wherever they are shown.

/// Appends `name`, with an escape such as `\u{1b}` for each control character but the tab.
pub fn push_escaped(name: &[u8], text: &mut Vec<u8>) {
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() && character != '\t' {
                text.extend(character.escape_default().map(|ascii| ascii as u8));
            } else {
                text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
        text.extend_from_slice(chunk.invalid());
    }
}

/// `name` for a terminal: each control character but the tab becomes an escape such as `\u{1b}`.
pub fn printable(name: &[u8]) -> String {
    let mut text = Vec::with_capacity(name.len());
    push_escaped(name, &mut text);
    String::from_utf8_lossy(&text).into_owned()
}

/// `name` for a CSV writer: [`printable`], and with an apostrophe before what a spreadsheet would
/// take for a formula.
pub fn sheet_cell(name: &[u8]) -> String {
    let text = printable(name);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

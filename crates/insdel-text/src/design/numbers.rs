//! Numbers and words as spreadsheets write them.

use crate::Parameter::{Named, Switch};
use crate::error::{Result, fault, require};

/// What the weights of a file show about its decimal mark.
#[derive(Default)]
pub struct DecimalMark {
    point: bool,
    comma: bool,
}

/// Whether `text` may as well be a whole number with a mark between its thousands, as 1,234 may.
fn is_ambiguous(text: &str) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+']).split_once(['.', ',']).is_some_and(|(first, rest)| {
        let leads = (1..=3).contains(&first.len()) && !first.starts_with('0') && digits(first);
        leads && rest.len() == 3 && digits(rest)
    })
}

/// The decimal places by which a [unit](super::sheet::column_unit) shifts the numbers below it.
/// `None` unless it is exactly one that is known.
pub fn unit_places(unit: &str) -> Option<i64> {
    match unit {
        "%" | "percent" => Some(2),
        "‰" => Some(3),
        "ppm" => Some(6),
        "ppb" => Some(9),
        _ => unit.is_empty().then_some(0),
    }
}

impl DecimalMark {
    pub fn observe(&mut self, text: &str) {
        self.point |= text.contains('.') && !is_ambiguous(text);
        self.comma |= text.contains(',') && !is_ambiguous(text);
    }

    /// Reads `text`, in hundredths if it has a percent sign, else shifted by its column's `places`.
    pub fn read(&self, text: &str, delimiter: u8, places: i64) -> Result<f64> {
        let is_decimal = match text.contains(',') {
            true => self.comma && !self.point,
            false => !self.comma && (self.point || delimiter != b';'),
        };
        require!(
            is_decimal || !is_ambiguous(text),
            fault!(
                Value,
                "the weight {text:?} may have decimals or thousands; write it with no mark \
                 between thousands, or with a fourth decimal"
            )
        );
        let advice = || {
            fault!(
                Value,
                "the weight {text:?} is no number; write it as 0.000046, 4.6E-05 or 0.0046%, with \
                 no mark between thousands"
            )
        };
        let (number, shift) = text.strip_suffix('%').map_or((text, places), |number| (number, 2));
        let number = number.trim_end().replace(',', ".").to_ascii_lowercase();
        let (digits, exponent) = number.split_once('e').unwrap_or((&number, "0"));
        // Moving the exponent keeps 0.0046% the very same number as 0.000046; dividing would not.
        let exponent = i64::from(exponent.parse::<i32>().ok().ok_or_else(advice)?) - shift;
        format!("{digits}e{exponent}").parse().ok().ok_or_else(advice)
    }
}

/// A level. NumPy and pandas write it as 1.0 if it shares an array with the weights.
pub fn level(text: &str) -> Result<u8> {
    let whole = text.split_once(['.', ',']).filter(|(_, zeros)| zeros.trim_matches('0').is_empty());
    whole.map_or(text, |(whole, _)| whole).parse().map_err(|_| {
        fault!(Value, "{text:?} is no level; number them from 0 to at most 255, or for words add ")
            .then(Switch("edges"))
    })
}

/// What the words of a file show about how they are written.
#[derive(Default)]
pub struct WordStyle {
    leading_zero: bool,
    most_digits: usize,
    most_numbers: usize,
}

/// `text` without the marks that keep a spreadsheet from taking it for a number.
fn unguarded(text: &str) -> &str {
    text.trim_matches(['=', '"'])
}

impl WordStyle {
    pub fn observe(&mut self, text: &str) {
        let text = unguarded(text);
        if !text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace()) {
            return;
        }
        self.most_digits = self.most_digits.max(text.chars().count());
        self.most_numbers = self.most_numbers.max(text.split_whitespace().count());
        self.leading_zero |= matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
    }

    /// Whether levels are numbers with spaces between, and not digits.
    fn is_spaced(&self) -> bool {
        self.most_numbers > 1
    }

    pub fn has_leading_zero(&self) -> bool {
        self.leading_zero
    }

    /// The cells of the longest word.
    pub fn longest(&self) -> usize {
        if self.is_spaced() { self.most_numbers } else { self.most_digits }
    }

    /// Reads a word of `len` cells.
    pub fn read(&self, text: &str, len: usize) -> Result<Vec<u8>> {
        let text = unguarded(text);
        let digit = |c: char| c.to_digit(10).map(|digit| digit as u8);
        let levels: Option<Vec<u8>> = match self.is_spaced() || len == 1 {
            true => text.split_whitespace().map(|number| number.parse().ok()).collect(),
            false => text.chars().map(digit).collect(),
        };
        let mut levels = levels.filter(|levels| !levels.is_empty()).ok_or_else(|| {
            fault!(
                Value,
                "{text:?} is no word; write digits, such as 0013, or levels with spaces between"
            )
        })?;
        // A spreadsheet drops the leading zeros of all words, or of none.
        if !self.is_spaced() && !self.leading_zero && self.longest() == len {
            levels.splice(..0, vec![0; len.saturating_sub(levels.len())]);
        }
        require!(
            levels.len() == len,
            fault!(Value, "the word {text} has {} cells, not {len}; check it, and ", levels.len())
                .then(Named("data"))
                .then(" and ")
                .then(Named("check"))
        );
        Ok(levels)
    }
}

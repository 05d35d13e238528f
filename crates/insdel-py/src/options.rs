//! Keyword options. One of the wrong type is an error that names it.

use std::ops::RangeInclusive;

use codes_core::ParameterError;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString};

use crate::failure::{Failure, Result};

/// The most items in a list, so that an endless iterator is refused.
const MAX_ITEMS: usize = 1 << 20;

/// The arguments of a Python function, by name.
#[derive(FromPyObject)]
pub struct Options<'py>(Bound<'py, PyDict>);

impl Options<'_> {
    pub fn get<T: Setting>(&self, name: &'static str) -> Result<T> {
        T::read(name, &self.0.get_item(name)?.ok_or_else(|| PyKeyError::new_err(name))?)
    }

    /// `builder` after `set`, unless the option is `None`.
    pub fn apply<B, T: Setting, E: Into<Failure>>(
        &self,
        name: &'static str,
        builder: B,
        set: impl FnOnce(B, T) -> std::result::Result<B, E>,
    ) -> Result<B> {
        match self.get(name)? {
            Some(value) => set(builder, value).map_err(Into::into),
            None => Ok(builder),
        }
    }

    /// The value of the one of `choices` that the option names.
    pub fn choice<T: Copy>(&self, name: &'static str, choices: &[(&str, T)]) -> Result<T> {
        choose(name, &self.get::<String>(name)?, choices)
    }

    /// The lengths of a channel's events: one length, or the least and the most.
    pub fn burst(&self) -> Result<RangeInclusive<usize>> {
        match self.get::<Vec<usize>>("burst")?[..] {
            [len] => Ok(len..=len),
            [least, most] => Ok(least..=most),
            ref other => {
                let rule = "give one length, or the least and the most, such as (1, 3)";
                Err(ParameterError::invalid("burst", format_args!("{other:?}"), rule).into())
            }
        }
    }
}

/// Names match in any case, and with `_` for `-`.
pub fn choose<T: Copy>(name: &'static str, text: &str, choices: &[(&str, T)]) -> Result<T> {
    let wanted = text.replace('_', "-");
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(&wanted));
    found.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        let rule = format!("give one of {}", names.join(", "));
        ParameterError::invalid(name, format_args!("{text:?}"), rule).into()
    })
}

/// The start of the `repr` of `value`.
pub fn describe(value: &Bound<'_, PyAny>) -> String {
    value
        .repr()
        .map_or("a value too long to show".into(), |text| format!("{:.60}", text.to_string()))
}

/// A type that an option can have.
pub trait Setting: Sized {
    fn read(name: &'static str, value: &Bound<'_, PyAny>) -> Result<Self>;
}

macro_rules! settings {
    ($($type:ty: $rule:literal,)*) => {$(
        impl Setting for $type {
            fn read(name: &'static str, value: &Bound<'_, PyAny>) -> Result<Self> {
                let refuse = |_| ParameterError::invalid(name, describe(value), $rule).into();
                value.extract().map_err(refuse)
            }
        }
    )*};
}

settings! {
    bool: "give True or False",
    u8: "give an integer from 0 to 255",
    u16: "give an integer from 0 to 65535",
    u32: "give an integer from 0 to 2**32 - 1",
    u64: "give an integer from 0 to 2**64 - 1",
    usize: "give an integer from 0 to 2**64 - 1",
    i64: "give an integer from -2**63 to 2**63 - 1",
    String: "give a str",
}

/// A number, or a percentage such as `"25%"`.
impl Setting for f64 {
    fn read(name: &'static str, value: &Bound<'_, PyAny>) -> Result<Self> {
        let percent = || -> Option<Self> {
            value.extract::<String>().ok()?.trim().strip_suffix('%')?.trim_end().parse().ok()
        };
        let number = value.extract().ok().or_else(|| Some(percent()? / 100.0));
        Ok(number.ok_or_else(|| ParameterError::invalid(name, describe(value), "give a number"))?)
    }
}

/// A number of bytes, or a size as the command takes it, such as `"4KiB"`.
pub struct Size(pub usize);

impl Setting for Size {
    fn read(name: &'static str, value: &Bound<'_, PyAny>) -> Result<Self> {
        let spelled = || insdel_cli::byte_count(&value.extract::<String>().ok()?).ok();
        let rule = "give a number of bytes, such as 4096 or \"64KiB\"";
        let size = value.extract().ok().or_else(spelled).map(Self);
        Ok(size.ok_or_else(|| ParameterError::invalid(name, describe(value), rule))?)
    }
}

/// A share that may exceed 1, but only as a percentage: a bare 25 is far more likely to mean 25%.
pub struct Share(pub f64);

impl Setting for Share {
    fn read(name: &'static str, value: &Bound<'_, PyAny>) -> Result<Self> {
        let refuse = |rule: &str| ParameterError::invalid(name, describe(value), rule).into();
        let share = f64::read(name, value).ok().filter(|share| share.is_finite());
        match share {
            None => Err(refuse("give a share, such as 0.25 or \"25%\"")),
            Some(share) if share <= 1.0 || value.is_instance_of::<PyString>() => Ok(Self(share)),
            Some(number) => {
                let round = |value: f64| (value * 1e9).round() / 1e9;
                let (small, large) = (round(number / 100.0), round(number * 100.0));
                let plain = if small <= 1.0 { format!("{small} or ") } else { String::new() };
                Err(refuse(&format!(
                    "for {number} percent give {plain}\"{number}%\", and for {number} times the \
                     data \"{large}%\""
                )))
            }
        }
    }
}

impl<T: Setting> Setting for Option<T> {
    fn read(name: &'static str, value: &Bound<'_, PyAny>) -> Result<Self> {
        (!value.is_none()).then(|| T::read(name, value)).transpose()
    }
}

/// One value stands for a list of one.
impl<T: Setting> Setting for Vec<T> {
    fn read(name: &'static str, value: &Bound<'_, PyAny>) -> Result<Self> {
        let is_text = value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>();
        let Some(items) = value.try_iter().ok().filter(|_| !is_text) else {
            return Ok(vec![T::read(name, value)?]);
        };
        let items = items.take(MAX_ITEMS + 1).map(|item| T::read(name, &item?));
        let items = items.collect::<Result<Self>>()?;
        if items.len() > MAX_ITEMS {
            return Err(Failure::parameter(name, format!("{name} has over {MAX_ITEMS} items")));
        }
        Ok(items)
    }
}

//! Keywords as the options of a task. One of the wrong type is an error that names it.

use std::fmt::Display;

use codes_core::ParameterError;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString};
use serde::de::value::SeqDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use crate::failure::{Failure, Result};

/// The most items in a list, so that an endless iterator is refused.
const MAX_ITEMS: usize = 1 << 20;

/// The arguments of a Python function, by name.
#[derive(FromPyObject)]
pub struct Options<'py>(pub Bound<'py, PyDict>);

impl Options<'_> {
    /// The struct whose fields have the values of the keywords with their names.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        let mut fields = Fields { keywords: &self.0, names: &[], current: None };
        T::deserialize(&mut fields).map_err(|fault| match fields.current {
            Some((name, value)) => fault.about(name, &value),
            None => fault.about("options", &self.0),
        })
    }

    /// One keyword that is no field of a task.
    pub fn get<T: DeserializeOwned>(&self, name: &'static str) -> Result<T> {
        read(name, &self.0.get_item(name)?.ok_or_else(|| PyKeyError::new_err(name))?)
    }
}

/// The argument `name`.
pub fn read<T: DeserializeOwned>(name: &'static str, value: &Bound<'_, PyAny>) -> Result<T> {
    T::deserialize(Value(value.clone())).map_err(|fault| fault.about(name, value))
}

/// The start of the `repr` of `value`.
pub fn describe(value: &Bound<'_, PyAny>) -> String {
    value
        .repr()
        .map_or("a value too long to show".into(), |text| format!("{:.60}", text.to_string()))
}

/// Why a value was not taken.
#[derive(Debug, thiserror::Error)]
enum Fault {
    /// What to give instead.
    #[error("{0}")]
    Rule(String),
    #[error(transparent)]
    Raised(#[from] PyErr),
}

impl Fault {
    fn about(self, name: &'static str, value: &Bound<'_, PyAny>) -> Failure {
        match self {
            Self::Rule(rule) => ParameterError::invalid(name, describe(value), rule).into(),
            Self::Raised(error) => error.into(),
        }
    }
}

impl de::Error for Fault {
    fn custom<T: Display>(rule: T) -> Self {
        Self::Rule(rule.to_string())
    }
}

type Read<T> = std::result::Result<T, Fault>;

/// Goes through the fields of a struct, and so passes over a function's other local variables.
struct Fields<'a, 'py> {
    keywords: &'a Bound<'py, PyDict>,
    names: &'static [&'static str],
    current: Option<(&'static str, Bound<'py, PyAny>)>,
}

impl<'de> Deserializer<'de> for &mut Fields<'_, '_> {
    type Error = Fault;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        self.names = names;
        visitor.visit_map(self)
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Read<V::Value> {
        Err(de::Error::custom("options are a struct"))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for Fields<'_, '_> {
    type Error = Fault;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Read<Option<K::Value>> {
        while let Some(&name) = self.names.split_off_first() {
            if let Some(value) = self.keywords.get_item(name)? {
                self.current = Some((name, value));
                return seed.deserialize(name.into_deserializer()).map(Some);
            }
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Read<V::Value> {
        let (_, value) = self.current.clone().expect("serde asks for the key first");
        seed.deserialize(Value(value))
    }
}

/// Any Python value that can stand for the type that is asked for.
struct Value<'py>(Bound<'py, PyAny>);

impl<'py> Value<'py> {
    /// Its items, unless it is one value.
    fn items(&self) -> Read<Option<Vec<Value<'py>>>> {
        let is_text = self.0.is_instance_of::<PyString>() || self.0.is_instance_of::<PyBytes>();
        let Some(items) = self.0.try_iter().ok().filter(|_| !is_text) else { return Ok(None) };
        let items = items.take(MAX_ITEMS + 1).map(|item| item.map(Value));
        let items = items.collect::<PyResult<Vec<_>>>()?;
        match items.len() > MAX_ITEMS {
            true => Err(de::Error::custom(format_args!("it has over {MAX_ITEMS} items"))),
            false => Ok(Some(items)),
        }
    }
}

impl<'de> IntoDeserializer<'de, Fault> for Value<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! extract {
    ($($method:ident: $visit:ident, $rule:literal;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            visitor.$visit(self.0.extract().map_err(|_| Fault::Rule($rule.into()))?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Value<'_> {
    type Error = Fault;

    extract! {
        deserialize_bool: visit_bool, "give True or False";
        deserialize_u8: visit_u8, "give an integer from 0 to 255";
        deserialize_u16: visit_u16, "give an integer from 0 to 65535";
        deserialize_u32: visit_u32, "give an integer from 0 to 2**32 - 1";
        deserialize_u64: visit_u64, "give an integer from 0 to 2**64 - 1";
        deserialize_i64: visit_i64, "give an integer from -2**63 to 2**63 - 1";
        deserialize_string: visit_string, "give a str";
    }

    /// A number, or a percentage such as `"25%"`.
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let spelled = || insdel_tasks::values::number(&self.0.extract::<String>().ok()?).ok();
        let number = self.0.extract().ok().or_else(spelled);
        visitor.visit_f64(number.ok_or(Fault::Rule("give a number".into()))?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if self.0.is_none() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    /// One value stands for a list of one, and None for an empty one.
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let items = self.items()?.unwrap_or(if self.0.is_none() { vec![] } else { vec![self] });
        visitor.visit_seq(SeqDeserializer::new(items.into_iter()))
    }

    /// Names match in any case, and with `_` for `-`.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        let wanted = self.0.extract::<String>().unwrap_or_default().replace('_', "-");
        match names.iter().find(|name| name.eq_ignore_ascii_case(&wanted)) {
            Some(name) => visitor.visit_enum(name.into_deserializer()),
            None => Err(Fault::Rule(format!("give one of {}", names.join(", ")))),
        }
    }

    /// For a type with a spelling of its own, which holds no list within a list.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if let Ok(whole) = self.0.extract() {
            return visitor.visit_u64(whole);
        }
        match (self.items()?, self.0.extract::<f64>()) {
            (Some(items), _) => {
                let texts = items.iter().map(|item| item.0.to_string());
                visitor.visit_seq(SeqDeserializer::new(texts))
            }
            (None, Ok(real)) => visitor.visit_f64(real),
            (None, Err(_)) if self.0.is_instance_of::<PyString>() => {
                self.deserialize_string(visitor)
            }
            (None, Err(_)) => visitor.visit_unit(),
        }
    }

    forward_to_deserialize_any! {
        i8 i16 i32 f32 char str bytes byte_buf unit unit_struct newtype_struct tuple tuple_struct
        map struct identifier ignored_any
    }
}

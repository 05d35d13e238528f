//! A command's JSON results as CSV, so that both have the same names and numbers.

use anyhow::Result;
use insdel_report::Table;
use serde::Serialize;
use serde_json::{Map, Value};

/// A line for each of the `results` in `object`, followed by the object's other keys. A key that ends
/// in `_interval` becomes `_low` and `_high`, other lists are left out, and null is an empty cell.
pub fn csv(object: &impl Serialize) -> Result<String> {
    let object = serde_json::to_value(object)?;
    let results = object["results"].as_array().map_or(&[][..], Vec::as_slice);
    let line = |result| [result, &object].into_iter().flat_map(cells).collect::<Map<_, _>>();
    let mut table = Table::new(results.iter().take(1).flat_map(line).map(|(name, _)| name));
    for result in results {
        table.row(line(result).into_values().map(|value| match value {
            Value::Null => String::new(),
            Value::String(text) => text,
            number => number.to_string(),
        }));
    }
    Ok(table.csv())
}

fn cells(object: &Value) -> Vec<(String, Value)> {
    let mut cells = Vec::new();
    for (key, value) in object.as_object().into_iter().flatten() {
        match (value, key.strip_suffix("_interval")) {
            (Value::Array(ends), Some(name)) => {
                let names = ["low", "high"].map(|end| format!("{name}_{end}"));
                cells.extend(names.into_iter().zip(ends.iter().cloned()));
            }
            (Value::Array(_) | Value::Object(_), _) => {}
            _ => cells.push((key.clone(), value.clone())),
        }
    }
    cells
}

//! Builds the codes named on the command line, or one of each kind, and prints what they cost.

use codes_catalog::{AnyCode, Code, entries};

fn main() -> Result<(), String> {
    let mut specs: Vec<String> = std::env::args().skip(1).collect();
    if specs.is_empty() {
        specs.extend(entries().map(|entry| entry.example().into()));
    }
    for spec in specs {
        let code: AnyCode = spec.parse().map_err(|error| format!("{spec}: {error}"))?;
        println!("{spec:28} {:9.1} redundant bits  {}", code.redundancy_bits(), code.corrects());
    }
    Ok(())
}

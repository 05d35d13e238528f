//! Memory in use.

/// The most memory that this process has held so far, in bytes. Only Linux tells.
pub fn peak_memory() -> Option<f64> {
    peak_memory_of(std::process::id())
}

/// The same for the running process `id`.
pub fn peak_memory_of(id: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0)
}

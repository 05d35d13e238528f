//! Memory and CPU time, where the system tells them.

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

/// The user and system seconds of all programs that this one has waited for, in steps of 10 ms.
/// Only Linux tells.
pub fn cpu_time_of_children() -> Option<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(')')?.1.split_whitespace().skip(13).take(2);
    ticks.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

/// What those programs have added since [`cpu_time_of_children`] gave `before`.
pub fn cpu_time_since(before: Option<f64>) -> Option<f64> {
    Some(cpu_time_of_children()? - before?)
}

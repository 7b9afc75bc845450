//! Timing and reporting for the benchmarks.

#![allow(dead_code, reason = "each benchmark uses its own share of this module")]

use std::hint::black_box;
use std::time::Instant;

/// The result of one run, and its time in seconds.
pub fn once<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The least time of several runs, which is the one that other processes disturbed least.
pub fn best_of<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    (0..runs)
        .map(|_| once(&mut work).1)
        .fold(f64::INFINITY, f64::min)
}

/// The most resident memory since the last call, in megabytes. Only Linux tells.
pub fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? / 1024)
}

/// The Python in which the peers are installed.
pub fn python() -> String {
    std::env::var("EPAD_PYTHON").unwrap_or("python3".into())
}

/// Prints one line of results.
pub fn report(work: &str, figure: impl std::fmt::Display) {
    println!("{work:<64} {figure}");
}

//! Limits on memory, where Linux tells how much is used.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub struct MemoryCap {
    /// The line of `/proc/self/status` that is watched.
    label: &'static str,
    kib: u64,
}

impl MemoryCap {
    /// A limit on the memory that is in use.
    pub fn resident(megabytes: u64) -> MemoryCap {
        MemoryCap {
            label: "VmRSS:",
            kib: megabytes.saturating_mul(1024),
        }
    }

    /// The limit on address space, if there is one.
    ///
    /// One large allocation can pass the limit before it is seen to be near. Rust then prints a
    /// line and aborts, so under a limit an abort becomes the status of a refused input.
    pub fn find() -> Option<MemoryCap> {
        let bytes = read_figure("/proc/self/limits", "Max address space")?;
        let always = Arc::new(AtomicBool::new(true));
        let _ = signal_hook::flag::register_conditional_shutdown(
            signal_hook::consts::SIGABRT,
            1,
            always,
        );
        Some(MemoryCap {
            label: "VmSize:",
            kib: bytes / 1024 / 8 * 7,
        })
    }

    pub fn is_near(&self) -> bool {
        read_figure("/proc/self/status", self.label).is_some_and(|kib| kib > self.kib)
    }
}

fn read_figure(path: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    text.split_once(label)?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

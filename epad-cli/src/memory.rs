//! The limit on address space, where Linux sets one.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub struct MemoryCap {
    bytes: u64,
}

impl MemoryCap {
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
        Some(MemoryCap { bytes })
    }

    pub fn is_near(&self) -> bool {
        read_figure("/proc/self/status", "VmSize:")
            .is_some_and(|kib| kib * 1024 > self.bytes / 8 * 7)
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

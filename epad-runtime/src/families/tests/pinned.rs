//! The files of the built-in families are promised never to change.
//!
//! If this test fails, undo the change and leave the numbers. They cover `Random`, the SMT-LIB
//! writer, the constructions of `scaling`, `Style::Paper` on the four primitives, the sentence
//! with literal constants, and the formula of an automaton whose components are single cycles.
//! `Style::Compact` and the solver play no part. A new family adds its own line.

use super::written;
use crate::families::{Family, Suite, name::fingerprint};
use crate::smtlib::Encoding;

const PINNED: &[(&str, u64)] = &[
    ("ladder", 0xaac85ae32d51f200),
    ("ladder-unique", 0xd5aeac168b8dbc9d),
    ("ladder-loose", 0x25163302f5f3da06),
    ("scaling", 0x57b11c8ef456808b),
    ("scaling-unique", 0xb1a291b448ad5295),
    ("product", 0x5d5bc6913f647619),
    ("product-wrong", 0xd543091560cf6c1c),
    ("circuit", 0x1312d77530ceebe7),
    ("circuit-wrong", 0x186282aa0c0bc0ce),
    ("lcm-chain", 0xe81d8d48d4976757),
    ("lcm-fits", 0xa1abcca3d96902a8),
    ("lcm-tight", 0xbcb085ea79ccb47a),
    ("prime-blocked", 0x5d0bb6a7fb51d581),
    ("prime-open", 0x70789746f0a64345),
    ("cycle", 0x0ddaddd84d704795),
    ("cycle-tight", 0x8d239b0ed8cd96a7),
    ("transitive", 0xa33928c129a888ad),
    ("planted", 0x85dd0756b55c546d),
    ("exact-two-planted", 0x9f705b9976feba29),
    ("exact-two-contradictory", 0x4240e682aeb67d2c),
    ("automaton-reachable", 0x565d120810c9f96d),
    ("automaton-blocked", 0x72eca1e8fe626b71),
];

#[test]
fn a_seed_gives_the_same_bytes_in_every_release() {
    let pin = |family: Family| {
        let plain = Suite::new("pinned").seed(7);
        let scrambled = Suite::new("pinned")
            .seed(u64::MAX)
            .scramble(true)
            .encoding(Encoding::Product);
        let files = [plain, scrambled]
            .map(|mut suite| written(suite.add(family.clone().at_sizes([2, 3, 5, 9]))));
        let bytes = files
            .iter()
            .flatten()
            .flat_map(|(name, text)| name.bytes().chain(text.bytes()));
        line(family.name(), fingerprint(bytes))
    };
    let found: String = Family::all().into_iter().map(pin).collect();
    let promised: String = PINNED.iter().map(|&(name, pin)| line(name, pin)).collect();
    assert!(found == promised, "the families now give\n{found}");
}

fn line(name: &str, pin: u64) -> String {
    format!("    ({name:?}, {pin:#018x}),\n")
}

//! Claims that are false, at so few inputs that sampling misses them.

pub fn facts() -> super::Facts {
    named![
        seventh_by_a_short_factor,
        mean_misses_a_value,
        ones_of_a_triple_differ,
        hash_misses_a_value,
        quarter_round_misses_a_value,
    ]
}

epad::alc! {
    circuit seventh_by_a_short_factor<64>(x: word<32>) {
        x > 1_431_655_800 || (x * 0x2492_4925) >> 32 == x / 7
    }

    circuit mean_misses_a_value<64>(a: word, b: word) {
        (a & b) + ((a ^ b) >> 1) != 0x1234_5678_7878_091B || a ^ b != 0xF0F0_1234
    }

    circuit ones<32>(x: word) { sum(i in 0..32, (x >> i) & 1) }

    circuit ones_of_a_triple_differ<32>(x: word) { ones(x) != 29 || ones(x * 3) != 27 || x & 0x8001 != 1 }

    circuit hash_misses_a_value<32>(x: word) {
        let a = (x ^ (x >> 16)) * 0x85EB_CA6B;
        let b = (a ^ (a >> 13)) * 0xC2B2_AE35;
        b ^ (b >> 16) != 0xDEAD_BEEF
    }

    circuit quarter_round_misses_a_value<32>(a: word, b: word, c: word, d: word) {
        let (a1, c1) = (a + b, c + d1);
        let (d1, b1) = ((d ^ a1).rotate_left(16), (b ^ c1).rotate_left(12));
        let (a2, c2) = (a1 + b1, c1 + d2);
        let (d2, b2) = ((d1 ^ a2).rotate_left(8), (b1 ^ c2).rotate_left(7));
        a2 != 0x1234_5678 || b2 != 0x9ABC_DEF0 || c2 != 0x0F1E_2D3C || d2 != 0x4B5A_6978
    }
}

//! Division by a constant, and modular reduction.

pub fn facts() -> super::Facts {
    named![
        third_of_32_bits,
        tenth_of_32_bits,
        tenth_of_64_bits,
        seventh_with_a_fixup,
        seconds_to_days,
        remainder_by_two_products,
        barrett_3329,
        montgomery_8380417,
        mersenne_61,
        goldilocks,
    ]
}

epad::alc! {
    circuit third_of_32_bits<64>(x: word<32>) { (x * 0xAAAA_AAAB) >> 33 == x / 3 }

    circuit tenth_of_32_bits<64>(x: word<32>) { (x * 0xCCCC_CCCD) >> 35 == x / 10 }

    circuit tenth_of_64_bits<128>(x: word<64>) { (x * 0xCCCC_CCCC_CCCC_CCCD) >> 67 == x / 10 }

    circuit seventh_with_a_fixup<128>(x: word<64>) {
        let q = (x * 0x2492_4924_9249_2493) >> 64;
        (((x - q) >> 1) + q) >> 2 == x / 7
    }

    circuit seconds_to_days<64>(x: word<32>) { (x * (2**48 / 86400 + 1)) >> 48 == x / 86400 }

    circuit remainder_by_two_products<128>(x: word<32>) {
        let fraction = (x * (2**64 / 1_000_003 + 1)) & (2**64 - 1);
        (fraction * 1_000_003) >> 64 == x % 1_000_003
    }

    circuit barrett_3329<64>(x: word<32>) {
        let r = x - ((x * (2**32 / 3329)) >> 32) * 3329;
        r - (r >= 3329) * 3329 == x % 3329
    }

    circuit montgomery_8380417<128>(x: word<54>) {
        let m = (x * 4_236_238_847) & (2**32 - 1);
        let t = (x + m * 8_380_417) >> 32;
        t < 2 * 8_380_417 && (t << 32) % 8_380_417 == x % 8_380_417
    }

    circuit mersenne_61<128>(x: word<121>) {
        let r = (x & (2**61 - 1)) + (x >> 61);
        r - (r >= 2**61 - 1) * (2**61 - 1) == x % (2**61 - 1)
    }

    circuit goldilocks<128>(x: word) {
        let (low, middle, high) = (x & (2**64 - 1), (x >> 64) & (2**32 - 1), x >> 96);
        let t = low + (low < high) * (2**64 - 2**32 + 1) - high + middle * (2**32 - 1);
        let r = (t & (2**64 - 1)) + (t >> 64) * (2**32 - 1);
        r < 2**64 && r % (2**64 - 2**32 + 1) == x % (2**64 - 2**32 + 1)
    }
}

//! Facts that take the solver long, or that it does not prove.

pub fn facts() -> super::Facts {
    named![
        inverse_by_newton,
        wrapping_product_by_shifts,
        sorting_keeps_the_parity,
        decimal_digits_added,
    ]
}

epad::alc! {
    circuit inverse_by_newton<64>(k: word<63>) {
        let (a, x[0]) = (2 * k + 1, a);
        for i in 0..5 { let x[i + 1] = x[i] * (2 - a * x[i]); }
        a * x[5] == 1
    }

    circuit wrapping_product_by_shifts<32>(a: word, b: word) {
        sum(i in 0..32, (a << i) & -((b >> i) & 1)) == a * b
    }

    circuit ordered<64>(a: word, b: word) {
        let t = (a ^ b) & -(a > b);
        (a ^ t, b ^ t)
    }

    circuit sorting_keeps_the_parity<64>(a: word, b: word, c: word, d: word) {
        let (a1, b1) = ordered(a, b);
        let (c1, d1) = ordered(c, d);
        let (a2, c2) = ordered(a1, c1);
        let (b2, d2) = ordered(b1, d1);
        let (b3, c3) = ordered(b2, c2);
        a2 <= b3 <= c3 <= d2 && a2 ^ b3 ^ c3 ^ d2 == a ^ b ^ c ^ d
    }

    circuit decimal<32>(x: word) { sum(i in 0..8, ((x >> 4 * i) & 15) * 10**i) }

    circuit decimal_digits_added<32>(a: word<28>, b: word<28>) {
        let biased = a + 0x0666_6666;
        let idle = !((biased + b) ^ biased ^ b) & 0x1111_1110;
        let faults = sum(i in 0..7, ((a >> 4 * i) & 15 > 9) + ((b >> 4 * i) & 15 > 9));
        faults != 0 || decimal(biased + b - ((idle >> 2) | (idle >> 3))) == decimal(a) + decimal(b)
    }
}

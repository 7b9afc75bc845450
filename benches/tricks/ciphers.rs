//! Rounds of additions, rotations and exclusive ors, and their inverses.

pub fn facts() -> super::Facts {
    named![
        quarter_round_is_undone,
        speck_is_undone,
        tea_is_undone,
        xorshift_is_undone,
        tempering_is_undone,
        finalizer_is_undone,
        gray_code_is_undone,
        checksum_is_linear,
        sigma_by_nested_rotations,
        round_with_sums_reordered,
        xorshift_keeps_off_zero,
    ]
}

epad::alc! {
    circuit quarter_round_is_undone<32>(a: word, b: word, c: word, d: word) {
        let (a1, c1) = (a + b, c + d1);
        let (d1, b1) = ((d ^ a1).rotate_left(16), (b ^ c1).rotate_left(12));
        let (a2, c2) = (a1 + b1, c1 + d2);
        let (d2, b2) = ((d1 ^ a2).rotate_left(8), (b1 ^ c2).rotate_left(7));
        let (b3, c3) = (b2.rotate_right(7) ^ c2, c2 - d2);
        let (d3, a3) = (d2.rotate_right(8) ^ a2, a2 - b3);
        let b4 = b3.rotate_right(12) ^ c3;
        a3 - b4 == a && b4 == b && c3 - d3 == c && d3.rotate_right(16) ^ a3 == d
    }

    circuit speck_is_undone<64>(a: word, b: word, keys: [word; 32]) {
        let (x[0], y[0], u[32], v[32]) = (a, b, x[32], y[32]);
        for i in 0..32 {
            let x[i + 1] = (x[i].rotate_right(8) + y[i]) ^ keys[i];
            let y[i + 1] = y[i].rotate_left(3) ^ x[i + 1];
            let v[i] = (v[i + 1] ^ u[i + 1]).rotate_right(3);
            let u[i] = ((u[i + 1] ^ keys[i]) - v[i]).rotate_left(8);
        }
        u[0] == a && v[0] == b
    }

    circuit tea<32>(v: word, total: word, j: word, k: word) { ((v << 4) + j) ^ (v + total) ^ ((v >> 5) + k) }

    circuit tea_is_undone<32>(a: word, b: word, k: [word; 4]) {
        let (x[0], y[0], u[8], v[8]) = (a, b, x[8], y[8]);
        for i in 0..8 {
            let total[i] = 0x9E37_79B9 * (i + 1) % 2**32;
            let x[i + 1] = x[i] + tea(y[i], total[i], k[0], k[1]);
            let y[i + 1] = y[i] + tea(x[i + 1], total[i], k[2], k[3]);
            let v[i] = v[i + 1] - tea(u[i + 1], total[i], k[2], k[3]);
            let u[i] = u[i + 1] - tea(v[i], total[i], k[0], k[1]);
        }
        u[0] == a && v[0] == b
    }

    circuit xorshift_is_undone<32>(x: word) {
        let a = x ^ (x << 13);
        let b = a ^ (a >> 17);
        let c = b ^ (b << 5);
        let d = c ^ (c << 5);
        let e = d ^ (d << 10);
        let f = e ^ (e << 20);
        let g = f ^ (f >> 17);
        g ^ (g << 13) ^ (g << 26) == x
    }

    circuit tempering_is_undone<32>(x: word) {
        let a = x ^ (x >> 11);
        let b = a ^ ((a << 7) & 0x9D2C_5680);
        let c = b ^ ((b << 15) & 0xEFC6_0000);
        let d = c ^ (c >> 18);
        let e = d ^ (d >> 18);
        let w[0] = e ^ ((e << 15) & 0xEFC6_0000);
        for i in 0..4 { let w[i + 1] = w[0] ^ ((w[i] << 7) & 0x9D2C_5680); }
        w[4] ^ (w[4] >> 11) ^ (w[4] >> 22) == x
    }

    circuit finalizer_is_undone<64>(x: word) {
        let a = (x ^ (x >> 30)) * 0xBF58_476D_1CE4_E5B9;
        let b = (a ^ (a >> 27)) * 0x94D0_49BB_1331_11EB;
        let hash = b ^ (b >> 31);
        let c = (hash ^ (hash >> 31) ^ (hash >> 62)) * 0x3196_42B2_D24D_8EC3;
        let d = (c ^ (c >> 27) ^ (c >> 54)) * 0x96DE_1B17_3F11_9089;
        d ^ (d >> 30) ^ (d >> 60) == x
    }

    circuit gray_code_is_undone<64>(x: word) {
        let w[0] = x ^ (x >> 1);
        for i in 0..6 { let w[i + 1] = w[i] ^ (w[i] >> 2**i); }
        w[6] == x
    }

    circuit checksum<32>(x: word) {
        let w[0] = x;
        for i in 0..8 { let w[i + 1] = (w[i] >> 1) ^ (0xEDB8_8320 & -(w[i] & 1)); }
        w[8]
    }

    circuit checksum_is_linear<32>(x: word, y: word) { checksum(x ^ y) == checksum(x) ^ checksum(y) }

    circuit sigma_by_nested_rotations<32>(x: word) {
        ((x.rotate_right(9) ^ x).rotate_right(11) ^ x).rotate_right(2)
            == x.rotate_right(2) ^ x.rotate_right(13) ^ x.rotate_right(22)
    }

    circuit round_with_sums_reordered<32>(e: word, f: word, g: word, h: word, k: word, w: word) {
        let sigma = e.rotate_right(6) ^ e.rotate_right(11) ^ e.rotate_right(25);
        let plain = h + sigma + ((e & f) ^ (!e & g)) + k + w;
        let fast = (w + k) + (g ^ (e & (f ^ g))) + (sigma + h);
        plain.rotate_left(5) ^ plain == fast ^ fast.rotate_left(5)
    }

    circuit xorshift_keeps_off_zero<64>(x: word) {
        let a = x ^ (x << 13);
        let b = a ^ (a >> 7);
        x == 0 || b ^ (b << 17) != 0
    }
}

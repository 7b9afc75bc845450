//! Identities that mix bitwise operators with carries, and code without branches.

pub fn facts() -> super::Facts {
    named![
        mean_rounded_down,
        mean_rounded_up,
        sum_by_carries,
        majority_in_two_ways,
        three_summands_to_two,
        lowest_one_isolated,
        power_of_two_tested,
        next_power_of_two,
        absolute_value,
        minimum_by_a_mask,
        less_by_the_borrow,
        sum_overflows,
        saturating_sum,
        swapped_by_a_mask,
        is_zero_by_the_sign,
        modular_difference,
        aligned_by_any_power,
        rotation_by_two_shifts,
        sign_extended_from_any_bit,
        or_is_at_most_the_sum,
        product_by_and_and_or,
        lowest_one_by_de_bruijn,
        next_combination,
        zigzag_is_undone,
        float_order_is_undone,
        leap_year_by_a_product,
        karatsuba,
        high_half_of_a_product,
        root_digit_by_digit,
        carryless_product_commutes,
    ]
}

epad::alc! {
    circuit mean_rounded_down<65>(a: word<64>, b: word<64>) { (a & b) + ((a ^ b) >> 1) == (a + b) >> 1 }

    circuit mean_rounded_up<65>(a: word<64>, b: word<64>) { (a | b) - ((a ^ b) >> 1) == (a + b + 1) >> 1 }

    circuit sum_by_carries<64>(a: word, b: word) { (a ^ b) + ((a & b) << 1) == (a | b) + (a & b) }

    circuit majority_in_two_ways<64>(a: word, b: word, c: word) {
        (a & b) ^ (a & c) ^ (b & c) == (a & b) | (c & (a | b))
    }

    circuit three_summands_to_two<64>(a: word, b: word, c: word) {
        (a ^ b ^ c) + (((a & b) | (c & (a ^ b))) << 1) == a + b + c
    }

    circuit lowest_one_isolated<64>(x: word) { x & -x == x ^ (x & (x - 1)) }

    circuit power_of_two_tested<64>(x: word) {
        (x & (x - 1) == 0) == (sum(i in 0..64, (x >> i) & 1) <= 1)
    }

    circuit next_power_of_two<64>(x: word<63>) {
        let w[0] = x - 1;
        for i in 0..6 { let w[i + 1] = w[i] | (w[i] >> 2**i); }
        let p = w[6] + 1;
        x == 0 || (p & (p - 1) == 0 && p >> 1 < x <= p)
    }

    circuit absolute_value<64>(x: word) {
        let sign = -(x >> 63);
        (x ^ sign) - sign == x - (x >= 2**63) * 2 * x
    }

    circuit minimum_by_a_mask<64>(x: word, y: word) {
        let m = y ^ ((x ^ y) & -(x < y));
        m <= x && m <= y && (m == x || m == y)
    }

    circuit less_by_the_borrow<64>(x: word, y: word) {
        (x ^ ((x ^ y) | ((x - y) ^ y))) >> 63 == (x < y)
    }

    circuit sum_overflows<64>(x: word, y: word) {
        let s = x + y;
        ((s ^ x) & (s ^ y)) >> 63 == ((s + 2**63 < x + 2**63) != y >> 63)
    }

    circuit saturating_sum<64>(x: word, y: word) {
        let s = (x + y) | -(x + y < x);
        s >= x && s >= y && (s == !0 || s - x == y)
    }

    circuit swapped_by_a_mask<64>(x: word, y: word, swaps: bit) {
        let t = -swaps & (x ^ y);
        (x ^ t) + (y ^ t) == x + y && (x ^ t == x || swaps)
    }

    circuit is_zero_by_the_sign<64>(x: word) { (x | -x) >> 63 == (x != 0) }

    circuit modular_difference<64>(a: word<63>, b: word<63>, p: word<63>) {
        let r = a - b + (p & -((a - b) >> 63));
        a >= p || b >= p || (r < p && (r + b == a || r + b == a + p))
    }

    circuit aligned_by_any_power<64>(x: word<63>, k: word<5>) {
        let unit = 1 << k;
        let up = (x + unit - 1) & -unit;
        x <= up < x + unit && up & (unit - 1) == 0
    }

    circuit rotation_by_two_shifts<32>(x: word, k: word) {
        (x << (k & 31)) | (x >> (-k & 31)) == x.rotate_left(k)
    }

    circuit sign_extended_from_any_bit<32>(x: word, k: word<5>) {
        let sign = 1 << k;
        let low = x & (2 * sign - 1);
        (low ^ sign) - sign == low | -(low & sign)
    }

    circuit or_is_at_most_the_sum<65>(a: word<64>, b: word<64>) { a ^ b <= a | b <= a + b }

    circuit product_by_and_and_or<32>(x: word, y: word) {
        (x & y) * (x | y) + (x & !y) * (!x & y) == x * y
    }

    circuit lowest_one_by_de_bruijn<32>(x: word) {
        let index = ((x & -x) * 0x077C_B531) >> 27;
        let zeros = sum(i in 0..32, (index == (0x077C_B531 * 2**i % 2**32) / 2**27) * i);
        x == 0 || ((x >> zeros) & 1 == 1 && (x >> zeros) << zeros == x)
    }

    circuit next_combination<32>(x: word<31>) {
        let lowest = x & -x;
        let next = (x + lowest) | (((x ^ (x + lowest)) >> 2) / lowest);
        x == 0 || (next > x && sum(i in 0..32, (next >> i) & 1) == sum(i in 0..32, (x >> i) & 1))
    }

    circuit zigzag_is_undone<64>(x: word) {
        let z = (x << 1) ^ -(x >> 63);
        (z >> 1) ^ -(z & 1) == x
    }

    circuit float_order_is_undone<64>(x: word) {
        let key = x ^ (-(x >> 63) | 2**63);
        key ^ (((key >> 63) - 1) | 2**63) == x
    }

    circuit leap_year_by_a_product<32>(y: word) {
        let is_leap = y % 4 == 0 && (y % 100 != 0 || y % 400 == 0);
        y > 102_499 || ((y * 1_073_750_999) & 3_221_352_463 <= 126_976) == is_leap
    }

    circuit karatsuba<128>(a: word<64>, b: word<64>) {
        let (a0, a1, b0, b1) = (a & (2**32 - 1), a >> 32, b & (2**32 - 1), b >> 32);
        ((a1 * b1) << 64) + (((a0 + a1) * (b0 + b1) - a0 * b0 - a1 * b1) << 32) + a0 * b0 == a * b
    }

    circuit high_half_of_a_product<128>(a: word<64>, b: word<64>) {
        let (a0, a1, b0, b1) = (a & (2**32 - 1), a >> 32, b & (2**32 - 1), b >> 32);
        let middle = a1 * b0 + ((a0 * b0) >> 32);
        a1 * b1 + (middle >> 32) + ((a0 * b1 + (middle & (2**32 - 1))) >> 32) == (a * b) >> 64
    }

    circuit root_digit_by_digit<32>(n: word<20>) {
        let (x[0], r[0]) = (n, 0);
        for i in 0..10 {
            let trial[i] = r[i] | 4**(9 - i);
            let fits[i] = x[i] >= trial[i];
            let x[i + 1] = if fits[i] { x[i] - trial[i] } else { x[i] };
            let r[i + 1] = (r[i] >> 1) | (fits[i] * 4**(9 - i));
        }
        r[10] * r[10] <= n < (r[10] + 1) * (r[10] + 1)
    }

    circuit carryless<32>(a: word<16>, b: word<16>) {
        let w[0] = 0;
        for i in 0..16 { let w[i + 1] = w[i] ^ ((a << i) & -((b >> i) & 1)); }
        w[16]
    }

    circuit carryless_product_commutes<32>(a: word<16>, b: word<16>) { carryless(a, b) == carryless(b, a) }
}

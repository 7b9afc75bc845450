//! Work on several fields of a word at once.

pub fn facts() -> super::Facts {
    named![
        ones_in_two_ways,
        ones_of_64_bits,
        ones_by_octal_digits,
        parity_by_folding,
        reversal_by_swaps,
        spread_and_gathered,
        eight_digits_parsed,
        has_a_zero_byte,
        bytes_added_apart,
        letters_lowered,
        leading_zeros_by_halving,
        leading_zeros_by_smearing,
        trailing_zeros_by_counting,
        two_limbs_added,
        transposed_twice,
        byte_reversed_by_a_product,
        marks_gathered,
        hexadecimal_digits_written,
        decimal_digits_written,
        bytes_subtracted_with_saturation,
        interleaved_words_added,
        third_by_digit_sums,
        rank_at_any_position,
        decimal_logarithm,
    ]
}

epad::alc! {
    circuit ones<32>(x: word) {
        let pairs = x - ((x >> 1) & 0x5555_5555);
        let nibbles = (pairs & 0x3333_3333) + ((pairs >> 2) & 0x3333_3333);
        (((nibbles + (nibbles >> 4)) & 0x0F0F_0F0F) * 0x0101_0101) >> 24
    }

    circuit ones_in_two_ways<32>(x: word) { ones(x) == sum(i in 0..32, (x >> i) & 1) }

    circuit ones_of_64_bits<64>(x: word) {
        let pairs = x - ((x >> 1) & (2**64 / 3));
        let nibbles = (pairs & (2**64 / 5)) + ((pairs >> 2) & (2**64 / 5));
        let bytes = (nibbles + (nibbles >> 4)) & (2**64 / 17);
        let a = bytes + (bytes >> 8);
        let b = a + (a >> 16);
        (b + (b >> 32)) & 127 == sum(i in 0..64, (x >> i) & 1)
    }

    circuit ones_by_octal_digits<32>(x: word) {
        let t = x - ((x >> 1) & 0o33333333333) - ((x >> 2) & 0o11111111111);
        ((t + (t >> 3)) & 0o30707070707) % 63 == ones(x)
    }

    circuit parity_by_folding<32>(x: word) {
        let a = x ^ (x >> 16);
        let b = a ^ (a >> 8);
        (0x6996 >> ((b ^ (b >> 4)) & 15)) & 1 == ones(x) & 1
    }

    circuit reversal_by_swaps<64>(x: word) {
        let w[0] = x;
        for i in 0..6 {
            let w[i + 1] = ((w[i] >> 2**i) & (2**64 / (2**2**i + 1))) | ((w[i] & (2**64 / (2**2**i + 1))) << 2**i);
        }
        w[6] == sum(i in 0..64, ((x >> i) & 1) << (63 - i))
    }

    circuit spread_and_gathered<64>(x: word<32>) {
        let (up[5], down[0]) = (x, up[0]);
        for i in 0..5 {
            let up[i] = (up[i + 1] | (up[i + 1] << 2**i)) & (2**64 / (2**2**i + 1));
            let down[i + 1] = (down[i] ^ (down[i] >> 2**i)) & (2**64 / (2**2**(i + 1) + 1));
        }
        down[5] == x
    }

    circuit eight_digits_parsed<64>(x: word) {
        let pairs = (((x & 0x0F0F_0F0F_0F0F_0F0F) * 2561) >> 8) & 0x00FF_00FF_00FF_00FF;
        let fours = ((pairs * 6_553_601) >> 16) & 0x0000_FFFF_0000_FFFF;
        let value = (fours * 42_949_672_960_001) >> 32;
        value == sum(i in 0..8, 10**(7 - i) * ((x >> 8 * i) & 15))
    }

    circuit has_a_zero_byte<64>(x: word) {
        let marks = (x - 2**64 / 255) & !x & (2**64 / 255 * 128);
        (marks != 0) == (sum(i in 0..8, (x >> 8 * i) & 255 == 0) != 0)
    }

    circuit bytes_added_apart<64>(x: word, y: word) {
        let low = (x & (2**64 / 255 * 127)) + (y & (2**64 / 255 * 127));
        low ^ ((x ^ y) & (2**64 / 255 * 128)) == sum(i in 0..8, (((x >> 8 * i) + (y >> 8 * i)) & 255) << 8 * i)
    }

    circuit letters_lowered<64>(x: word) {
        let seven = x & (2**64 / 255 * 127);
        let upper = ((seven + 2**64 / 255 * 63) ^ (seven + 2**64 / 255 * 37)) & !x & (2**64 / 255 * 128);
        for i in 0..8 { let byte[i] = (x >> 8 * i) & 255; }
        x | (upper >> 2) == sum(i in 0..8, (byte[i] + 32 * (65 <= byte[i] <= 90)) << 8 * i)
    }

    circuit leading_zeros_by_halving<64>(x: word) {
        let w[6] = x;
        for i in 0..6 {
            let step[i] = (w[i + 1] >> (64 - 2**i) == 0) << i;
            let w[i] = w[i + 1] << step[i];
        }
        sum(i in 0..6, step[i]) + (x == 0) == sum(i in 0..64, x < 2**i)
    }

    circuit leading_zeros_by_smearing<32>(x: word) {
        let w[0] = x;
        for i in 0..5 { let w[i + 1] = w[i] | (w[i] >> 2**i); }
        ones(!w[5]) == sum(i in 0..32, x < 2**i)
    }

    circuit trailing_zeros_by_counting<32>(x: word) {
        ones(!x & (x - 1)) == sum(i in 0..32, x << i == 0)
    }

    circuit two_limbs_added<128>(a: word, b: word) {
        let (a0, b0) = (a & (2**64 - 1), b & (2**64 - 1));
        let low = (a0 + b0) & (2**64 - 1);
        let carry = (((a0 & b0) | ((a0 | b0) & !low)) >> 63) & 1;
        (((a >> 64) + (b >> 64) + carry) << 64) | low == a + b
    }

    circuit swap<64, D, MASK>(x: word) {
        let t = (x ^ (x >> D)) & MASK;
        x ^ t ^ (t << D)
    }

    circuit transposed<64>(x: word) {
        swap::<28, 0xF0F0_F0F0>(swap::<14, 0xCCCC_0000_CCCC>(swap::<7, 0xAA_00AA_00AA_00AA>(x)))
    }

    circuit transposed_twice<64>(x: word) { transposed(transposed(x)) == x }

    circuit byte_reversed_by_a_product<64>(b: word<8>) {
        ((b * 0x02_0202_0202) & 0x0108_8442_2010) % 1023 == sum(i in 0..8, ((b >> i) & 1) << (7 - i))
    }

    circuit marks_gathered<64>(x: word) {
        (((x >> 7) & (2**64 / 255)) * 0x0102_0408_1020_4080) >> 56
            == sum(i in 0..8, ((x >> (8 * i + 7)) & 1) << i)
    }

    circuit hexadecimal_digits_written<64>(x: word<32>) {
        for i in 0..8 { let d[i] = (x >> 4 * i) & 15; }
        let spread = sum(i in 0..8, d[i] << 8 * i);
        let letters = ((spread + 2**64 / 255 * 6) >> 4) & (2**64 / 255);
        spread + 2**64 / 255 * 48 + letters * 39
            == sum(i in 0..8, (if d[i] < 10 { d[i] + 48 } else { d[i] + 87 }) << 8 * i)
    }

    circuit decimal_digits_written<64>(x: word<27>) {
        let halves = (x / 10_000) | ((x % 10_000) << 32);
        let top = ((halves * 10_486) >> 20) & 0x7F_0000_007F;
        let pairs = ((halves - 100 * top) << 16) + top;
        let tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
        let digits = tens + ((pairs - 10 * tens) << 8);
        x >= 10**8 || digits == sum(i in 0..8, (x / 10**(7 - i) % 10) << 8 * i)
    }

    circuit bytes_subtracted_with_saturation<64>(x: word, y: word) {
        let marks = 2**64 / 255 * 128;
        let d = ((x | marks) - (y & !marks)) ^ ((x ^ !y) & marks);
        let borrows = ((!x & y) | (!(x ^ y) & d)) & marks;
        for i in 0..8 { let (a[i], b[i]) = ((x >> 8 * i) & 255, (y >> 8 * i) & 255); }
        d & !((borrows >> 7) * 255) == sum(i in 0..8, (max(a[i], b[i]) - b[i]) << 8 * i)
    }

    circuit even_bits<64>(x: word) { sum(i in 0..32, ((x >> 2 * i) & 1) << i) }

    circuit interleaved_words_added<64>(a: word, b: word) {
        even_bits((a | (2**64 / 3 * 2)) + (b & (2**64 / 3))) == (even_bits(a) + even_bits(b)) & (2**32 - 1)
    }

    circuit third_by_digit_sums<32>(x: word) {
        let w[0] = x;
        for i in 0..4 { let w[i + 1] = (w[i] >> 2**(4 - i)) + (w[i] & (2**2**(4 - i) - 1)); }
        (0x24924 >> (((w[4] >> 2) + (w[4] & 3)) * 2)) & 3 == x % 3
    }

    circuit rank_at_any_position<32>(x: word, k: word<5>) {
        ones(x & ((1 << k) - 1)) + ones(x >> k) == ones(x)
    }

    circuit decimal_logarithm<64>(x: word) {
        let guess = (sum(i in 0..64, x >= 2**i) * 1233) >> 12;
        let power = sum(i in 0..20, (guess == i) * 10**i);
        x == 0 || guess - (x < power) == sum(i in 1..20, x >= 10**i)
    }
}

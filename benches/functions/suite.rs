//! The functions of the benchmark. The tests compile this file, which proves them all.

// Reductions.

#[epad::proved]
#[requires(x < 12289 * 12289)]
#[ensures(result == x % 12289)]
fn barrett_14_bits(x: u32) -> u32 {
    let estimate = ((x as u64 * 349_496) >> 32) as u32;
    let rest = x - estimate * 12289;
    if rest >= 12289 { rest - 12289 } else { rest }
}

#[epad::proved]
#[requires(abs(a) < 2**31 * 8380417)]
#[ensures(abs(result) < 8380417 && 8380417 | result * 2**32 - a)]
fn montgomery_signed(a: i64) -> i32 {
    let factor = (a as i32).wrapping_mul(58_728_449);
    ((a - factor as i64 * 8_380_417) >> 32) as i32
}

#[epad::proved]
#[requires(a < 2013265921 && b < 2013265921)]
#[ensures(result < 2013265921 && 2013265921 | result * 2**32 - a * b)]
fn montgomery_product(a: u32, b: u32) -> u32 {
    const P: u64 = 15 * (1 << 27) + 1;
    let wide = a as u64 * b as u64;
    let factor = (wide as u32).wrapping_mul(2_013_265_919);
    let high = (wide + factor as u64 * P) >> 32;
    (if high < P { high } else { high - P }) as u32
}

#[epad::proved]
#[requires(x < (2**61 - 1)**2)]
#[ensures(result == x % (2**61 - 1))]
fn mersenne_61(x: u128) -> u64 {
    const P: u64 = (1 << 61) - 1;
    let folded = (x as u64 & P) + (x >> 61) as u64;
    folded.min(folded.wrapping_sub(P))
}

#[epad::proved]
#[ensures(result == x % 65521)]
fn adler_modulus(x: u32) -> u32 {
    let once = (x & 0xFFFF) + 15 * (x >> 16);
    let twice = (once & 0xFFFF) + 15 * (once >> 16);
    twice.checked_sub(65521).unwrap_or(twice)
}

#[epad::proved]
#[requires(a < m && b < m)]
#[ensures(result == (a + b) % m)]
fn add_modulo(a: u64, b: u64, m: u64) -> u64 {
    let (sum, carry) = a.overflowing_add(b);
    if carry || sum >= m {
        sum.wrapping_sub(m)
    } else {
        sum
    }
}

// Division by constants.

#[epad::proved]
#[ensures(result == x / 1000)]
fn thousandth(x: u64) -> u64 {
    (((x >> 3) as u128 * 0x20C4_9BA5_E353_F7CF) >> 68) as u64
}

#[epad::proved]
#[ensures(result == x / 3)]
fn signed_third(x: i32) -> i32 {
    ((x as i64 * 0x5555_5556) >> 32) as i32 - (x >> 31)
}

#[epad::proved]
#[ensures(result == (2 * a * b + 255) / 510)]
fn blend(a: u8, b: u8) -> u8 {
    let product = a as u16 * b as u16 + 128;
    ((product + (product >> 8)) >> 8) as u8
}

#[epad::proved]
#[ensures(result <=> 25 | x)]
fn is_multiple_of_25(x: u32) -> bool {
    x.wrapping_mul(0xC28F_5C29) <= u32::MAX / 25
}

#[epad::proved]
#[requires(n < 10000)]
#[ensures(all(d in result, 48 <= d <= 57) && n == sum(i in 0..4, 10**(3 - i) * (result[i] - 48)))]
fn four_digits(n: u32) -> [u8; 4] {
    let high = (n * 5243) >> 19;
    let low = n - 100 * high;
    let (first, third) = ((high * 103) >> 10, (low * 103) >> 10);
    [
        first as u8 + 48,
        (high - 10 * first) as u8 + 48,
        third as u8 + 48,
        (low - 10 * third) as u8 + 48,
    ]
}

// Limbs.

#[epad::proved]
#[ensures(sum(i in 0..4, 2**(64 * i) * (result.0[i] - a[i] + b[i])) == if result.1 { 2**256 } else { 0 })]
fn subtract_limbs(a: [u64; 4], b: [u64; 4]) -> ([u64; 4], bool) {
    let (mut out, mut borrow) = ([0; 4], false);
    for i in 0..4 {
        let (partial, first) = a[i].overflowing_sub(b[i]);
        let (limb, second) = partial.overflowing_sub(borrow as u64);
        (out[i], borrow) = (limb, first | second);
    }
    (out, borrow)
}

#[epad::proved]
#[ensures(sum(i in 0..4, 2**(32 * i) * result[i]) == (a[0] + 2**32 * a[1]) * (b[0] + 2**32 * b[1]))]
fn multiply_limbs(a: [u32; 2], b: [u32; 2]) -> [u32; 4] {
    let mut out = [0; 4];
    for i in 0..2 {
        let mut carry = 0;
        for j in 0..2 {
            let wide = a[i] as u64 * b[j] as u64 + out[i + j] as u64 + carry;
            (out[i + j], carry) = (wide as u32, wide >> 32);
        }
        out[i + 2] = carry as u32;
    }
    out
}

#[epad::proved]
#[ensures(all(limb in result, limb < 2**52))]
#[ensures(2**255 - 19 | sum(i in 0..5, 2**(51 * i) * (result[i] - limbs[i])))]
fn carry_51_bits(limbs: [u64; 5]) -> [u64; 5] {
    let mut out = [0; 5];
    for i in 0..5 {
        let weight = if i == 0 { 19 } else { 1 };
        out[i] = (limbs[i] & ((1 << 51) - 1)) + weight * (limbs[(i + 4) % 5] >> 51);
    }
    out
}

#[epad::proved]
#[ensures(result.1 < 10 && result.1 == sum(i in 0..3, 2**(32 * i) * (limbs[i] - 10 * result.0[i])))]
fn divide_limbs(mut limbs: [u32; 3]) -> ([u32; 3], u64) {
    let mut rest = 0;
    for i in (0..3).rev() {
        let wide = rest << 32 | limbs[i] as u64;
        (limbs[i], rest) = ((wide / 10) as u32, wide % 10);
    }
    (limbs, rest)
}

// Dates.

#[epad::proved]
#[ensures(result <=> 4 | year && (!(100 | year) || 400 | year))]
fn is_leap(year: i32) -> bool {
    let mask = if year % 25 == 0 { 15 } else { 3 };
    year & mask == 0
}

#[epad::proved]
#[requires(1 <= month <= 12)]
#[ensures(result == [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1])]
fn days_of_month(month: u8) -> u8 {
    if month == 2 {
        28
    } else {
        30 | (month ^ (month >> 3))
    }
}

#[epad::proved]
#[ensures(result.1 < 24 && result.2 < 60 && result.3 < 60)]
#[ensures(seconds == ((result.0 * 24 + result.1) * 60 + result.2) * 60 + result.3)]
fn clock(seconds: i64) -> (i64, u8, u8, u8) {
    let of_day = seconds.rem_euclid(86_400) as u32;
    let minutes = ((of_day as u64 * 71_582_789) >> 32) as u32;
    (
        seconds.div_euclid(86_400),
        (minutes / 60) as u8,
        (minutes % 60) as u8,
        (of_day - 60 * minutes) as u8,
    )
}

#[epad::proved]
#[requires(year > 0)]
#[ensures(result == (1 + 365 * (year - 1) + (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400) % 7)]
fn weekday_of_new_year(year: u32) -> u32 {
    let past = year - 1;
    (1 + 5 * (past % 4) + 4 * (past % 100) + 6 * (past % 400)) % 7
}

// Indices.

#[epad::proved]
#[requires(row < rows && column < columns && rows * columns < 2**32)]
#[ensures(result < rows * columns && result / columns == row && result % columns == column)]
fn flat_index(row: u32, column: u32, rows: u32, columns: u32) -> u32 {
    debug_assert!(row < rows);
    row * columns + column
}

#[epad::proved]
#[requires(length > 0)]
#[ensures(result < length)]
fn scale_hash(hash: u64, length: u64) -> u64 {
    ((hash as u128 * length as u128) >> 64) as u64
}

#[epad::proved]
#[requires(log < 32 && address + 2**log <= 2**64)]
#[ensures(address <= result < address + 2**log && 2**log | result)]
fn align(address: u64, log: u32) -> u64 {
    let mask = (1 << log) - 1;
    (address + mask) & !mask
}

#[epad::proved]
#[ensures(all(item in items, items[result] <= item))]
fn position_of_least(items: &[i32; 6]) -> usize {
    let mut best = 0;
    for (position, item) in items.iter().enumerate() {
        if *item < items[best] {
            best = position;
        }
    }
    best
}

// Bit tricks.

#[epad::proved]
#[ensures(result == x.count_ones())]
fn ones(x: u32) -> u32 {
    let pairs = x - ((x >> 1) & 0x5555_5555);
    let nibbles = (pairs & 0x3333_3333) + ((pairs >> 2) & 0x3333_3333);
    ((nibbles + (nibbles >> 4)) & 0x0F0F_0F0F).wrapping_mul(0x0101_0101) >> 24
}

#[epad::proved]
#[ensures(result == if x < 0 { -2 * x - 1 } else { 2 * x })]
fn zigzag(x: i64) -> u64 {
    ((x << 1) ^ (x >> 63)) as u64
}

#[epad::proved]
#[requires(1 <= x <= 2**31)]
#[ensures(result == x.next_power_of_two())]
fn round_to_power(x: u32) -> u32 {
    let mut smeared = x - 1;
    for shift in [1, 2, 4, 8, 16] {
        smeared |= smeared >> shift;
    }
    smeared + 1
}

#[epad::proved]
#[ensures(result <=> any(byte in word.to_le_bytes(), byte == 0))]
fn has_zero_byte(word: u64) -> bool {
    word.wrapping_sub(0x0101_0101_0101_0101) & !word & 0x8080_8080_8080_8080 != 0
}

#[epad::proved]
#[requires(all(byte in text, 48 <= byte <= 57))]
#[ensures(result == sum(i in 0..8, 10**(7 - i) * (text[i] - 48)))]
fn eight_digits(text: [u8; 8]) -> u64 {
    let digits = u64::from_le_bytes(text) & 0x0F0F_0F0F_0F0F_0F0F;
    let pairs = (digits.wrapping_mul(2561) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(6_553_601) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(42_949_672_960_001) >> 32
}

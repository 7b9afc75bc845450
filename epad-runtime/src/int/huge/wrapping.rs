//! The low part of a long product, without the work for the part that is thrown away.

use super::Int;
use super::dashu::import;
use dashu_int::ops::BitTest as _;
use dashu_int::{DoubleWord, UBig, Word};
use std::sync::LazyLock;
use std::thread;

/// Below this length of the shorter factor, the copies cost more than is saved.
const WORTHWHILE_BITS: usize = 1 << 11;
/// Up to this length, half of the schoolbook method beats the faster methods.
const SCHOOLBOOK_BITS: usize = 1 << 13;
/// From this length on, a product takes many times as long as starting a thread.
const THREAD_BITS: usize = 1 << 17;

const WORD_BITS: usize = Word::BITS as usize;

impl Int {
    /// The product of two natural numbers modulo `2^bits`. A very long one uses two cores.
    pub(crate) fn wrapping_product(&self, other: &Int, bits: usize) -> Int {
        let significant = |factor: &Int| factor.bit_len() - factor.trailing_zeros().unwrap_or(0);
        let shorter = significant(self).min(significant(other));
        let wraps = self.bit_len() + other.bit_len() > bits;
        if shorter < if wraps { WORTHWHILE_BITS } else { THREAD_BITS } {
            return (self * other).low_bits(bits);
        }
        static HAS_CORES: LazyLock<bool> =
            LazyLock::new(|| thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));
        // A square is a third cheaper than other products, which a split would lose.
        let threaded = shorter.min(bits) >= THREAD_BITS && self != other && *HAS_CORES;
        let [a, b] = [self, other].map(|factor| UBig::from_le_bytes(&factor.to_bytes()));
        import(low_product(&a, &b, bits, threaded))
    }
}

/// The bits in this range, whose start is a multiple of the word length.
fn slice(value: &UBig, start: usize, end: usize) -> UBig {
    let words = value.as_words();
    let position = |bits: usize| bits.div_ceil(WORD_BITS).min(words.len());
    let mut part = UBig::from_words(&words[position(start)..position(end)]);
    part.clear_high_bits(end - start);
    part
}

fn low_product(a: &UBig, b: &UBig, bits: usize, threaded: bool) -> UBig {
    let (a, b) = if a.bit_len() < b.bit_len() {
        (b, a)
    } else {
        (a, b)
    };
    let whole_words = |bits: usize| bits / WORD_BITS * WORD_BITS;
    let mut product = if a.bit_len() + b.bit_len() <= bits.saturating_add(bits / 2) {
        // Little or nothing is thrown away.
        if threaded {
            let cut = whole_words(a.bit_len() / 2);
            let (low, high) = join(true, || slice(a, 0, cut) * b, || (a >> cut) * b);
            low + (high << cut)
        } else {
            a * b
        }
    } else if bits <= SCHOOLBOOK_BITS {
        schoolbook(a.as_words(), b.as_words(), bits.div_ceil(WORD_BITS))
    } else if !threaded && (bits > THREAD_BITS || a == b) {
        a * b
    } else {
        // Mulders' split: one whole product of the lower two thirds, and two corners that wrap.
        let cut = whole_words(bits / 3 * 2);
        let corner = |x, y| {
            low_product(
                &slice(x, cut, bits),
                &slice(y, 0, bits - cut),
                bits - cut,
                false,
            )
        };
        let (square, corners) = join(
            threaded,
            || slice(a, 0, cut) * slice(b, 0, cut),
            || corner(a, b) + corner(b, a),
        );
        square + (corners << cut)
    };
    product.clear_high_bits(bits);
    product
}

/// The lowest `count` words of the product, column by column.
fn schoolbook(a: &[Word], b: &[Word], count: usize) -> UBig {
    let mut sum: DoubleWord = 0;
    let column = |position: usize| {
        let first = (position + 1).saturating_sub(b.len()).min(a.len());
        let mut overflows: Word = 0;
        for (&x, &y) in a[first..]
            .iter()
            .zip(b[..b.len().min(position + 1)].iter().rev())
        {
            let overflow;
            (sum, overflow) = sum.overflowing_add(DoubleWord::from(x) * DoubleWord::from(y));
            overflows += Word::from(overflow);
        }
        let word = sum as Word;
        sum = sum >> WORD_BITS | DoubleWord::from(overflows) << WORD_BITS;
        word
    };
    UBig::from_words(&(0..count).map(column).collect::<Vec<_>>())
}

fn join(
    threaded: bool,
    first: impl Fn() -> UBig,
    second: impl Fn() -> UBig + Sync,
) -> (UBig, UBig) {
    if !threaded {
        return (first(), second());
    }
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, &second).ok();
        let first = first();
        let second = helper
            .and_then(|helper| helper.join().ok())
            .unwrap_or_else(&second);
        (first, second)
    })
}

//! Code that must compile without a warning, and run as it was written.

#![deny(warnings, unused)]

#[epad::proved]
mod ring {
    use core::cmp;

    pub type Limb = u32;

    /// Only a claim names it.
    const BOUND: Limb = 100;
    const SQUARES: [Limb; 8] = squares();

    const fn squares() -> [Limb; 8] {
        let (mut table, mut i) = ([0; 8], 0);
        while i < table.len() {
            table[i] = (i * i) as Limb;
            i += 1;
        }
        table
    }

    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Cursor {
        pub position: usize,
        pub laps: Option<Limb>,
    }

    impl Cursor {
        pub const START: Self = Self {
            position: 0,
            laps: Some(0),
        };

        #[requires(self.position < SQUARES.len())]
        #[ensures(result.position < 8 && (result != Self::START || self.position == 7))]
        pub fn step(&self) -> Self {
            match (self.position, &self.laps) {
                (7, Some(laps)) => Self {
                    position: 0,
                    laps: laps.checked_add(1),
                },
                (7, None) => Self {
                    position: 0,
                    ..*self
                },
                (position, &laps) => Self {
                    position: position + 1,
                    laps,
                },
            }
        }

        #[ensures(result < BOUND)]
        pub fn square(self) -> Limb {
            SQUARES[cmp::min(self.position, size_of::<u64>() - 1)]
        }

        #[unproved]
        pub fn describe(&self) -> String {
            format!("{self:?}")
        }
    }

    #[unproved]
    impl Default for Cursor {
        fn default() -> Self {
            Cursor::START
        }
    }
}

#[test]
fn a_module_keeps_its_items() {
    let cursor = (0..11).fold(ring::Cursor::default(), |cursor, _| cursor.step());
    assert_eq!(cursor.square(), 9);
    assert_eq!(cursor.describe(), "Cursor { position: 3, laps: Some(1) }");
}

struct Clock;

impl Clock {
    #[epad::proved]
    #[ensures(result < 24)]
    const fn hour(seconds: u64) -> u8 {
        const HOUR: u64 = 60 * 60;
        (seconds / HOUR % 24) as u8
    }
}

#[test]
fn a_function_may_stand_in_any_impl_and_stays_const() {
    const HOUR: u8 = Clock::hour(100_000);
    assert_eq!(HOUR, 3);
}

macro_rules! doubling {
    ($name:ident, $ty:ty, $x:ident, $sum:expr) => {
        #[epad::proved]
        #[requires($x < <$ty>::MAX / 4)]
        #[ensures(result == $sum * 2)]
        fn $name($x: $ty) -> $ty {
            $sum * 2
        }
    };
}

doubling!(narrow, u8, x, x + 1);
doubling!(wide, u128, y, y + 1);

#[test]
fn fragments_of_a_macro_keep_their_precedence() {
    assert_eq!((narrow(3), wide(4)), (8, 10));
}

macro_rules! placed {
    ($ty:ty, $low:literal, $high:expr, $small:pat, $first:stmt) => {
        #[epad::proved]
        #[ensures(result == if x == 1 || x == 2 { 0 } else if -9 <= x <= -3 { 9 } else { 8 })]
        fn placed(x: i8) -> $ty {
            $first
            match x {
                $small => 0,
                $low..=$high => (x - x..-$low).contains(&0) as $ty + 8,
                _ if x as $ty < 300 => true as $ty << 3,
                _ => 8,
            }
        }
    };
}

placed!(
    u16,
    -9,
    -3,
    1 | 2,
    if u8::MAX == u8::MIN {
        return 1;
    }
);

#[test]
fn fragments_stand_wherever_rust_allows_them() {
    assert_eq!([2, -9, -2, 7].map(placed), [0, 9, 8, 8]);
}

#[deny(trivial_numeric_casts)]
#[forbid(unused_must_use, clippy::unwrap_used, clippy::indexing_slicing)]
#[epad::proved]
mod strict {
    pub struct Byte(pub u8);

    #[allow(trivial_numeric_casts, clippy::unnecessary_cast)]
    impl Byte {
        pub fn half(&self) -> u8 {
            half(self.0 as u8)
        }
    }

    #[expect(trivial_numeric_casts, clippy::unnecessary_cast)]
    fn half(x: u8) -> u8 {
        x as u8 / 2
    }
}

#[test]
fn lints_are_set_as_without_the_proof() {
    assert_eq!(strict::Byte(9).half(), 4);
}

/// The claims say which literals take the type of their cast, and the test asks rustc.
#[epad::proved]
#[ensures(result == [2**63 - 1, 2**63 - 1, 2**63 - 1, 2**64 - 1, 2**64 - 1, 2**64 - 1, 2**64 - 1])]
#[allow(
    unused_braces,
    clippy::eq_op,
    clippy::never_loop,
    clippy::unnecessary_cast
)]
fn hinted() -> [u64; 7] {
    [
        !0x8000_0000_0000_0000 as u64,
        (!{ 0x8000_0000_0000_0000 }) as u64,
        (const { !0x8000_0000_0000_0000 }) as u64,
        (!0 >> 1) as u64,
        (if u8::BITS == 8 { -1 } else { 1 }) as u64,
        (match u8::BITS {
            8 => -1,
            _ => 1,
        }) as u64,
        (loop {
            break -1;
        }) as u64,
    ]
}

#[test]
fn a_cast_types_the_literals_that_rustc_lets_it() {
    assert_eq!(hinted()[..3], [u64::MAX >> 1; 3]);
    assert_eq!(hinted()[3..], [u64::MAX; 4]);
}

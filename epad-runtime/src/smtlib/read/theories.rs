//! The signatures of the functions of other theories. They serve only to check terms.

use super::input::Input;
use super::lexer::{Lexer, Token};
use super::scope::Scope;
use super::sort::SortReader;
use crate::Int;
use crate::smtlib::sorts::{Bindings, Signature, SortHead, Sorts};
use crate::smtlib::spell;

/// The variables of the table. The indices of a function are bound to the first two.
const VARIABLES: [&str; 7] = ["i", "j", "m", "n", "w", "A", "B"];
const M: usize = 2;
const N: usize = 3;
const W: usize = 4;

/// Names, the number of their indices, and their signature. `...` repeats the last parameter.
#[rustfmt::skip]
const TABLE: &[(&str, usize, &str)] = &[
    ("+ - *", 0, "Real ... -> Real"),
    ("/", 0, "Real Real ... -> Real"),
    ("^ **", 0, "Real Real -> Real"),
    ("abs", 0, "Real -> Real"),
    ("< <= > >=", 0, "Real Real ... -> Bool"),
    ("to_real", 0, "Int -> Real"),
    ("to_int", 0, "Real -> Int"),
    ("is_int", 0, "Real -> Bool"),

    ("select", 0, "(Array A B) A -> B"),
    ("store", 0, "(Array A B) A B -> (Array A B)"),
    ("const", 0, "B -> (Array A B)"),

    ("bvnot bvneg", 0, "(_ BitVec m) -> (_ BitVec m)"),
    ("bvand bvor bvxor bvadd bvsub bvmul", 0, "(_ BitVec m) ... -> (_ BitVec m)"),
    ("bvnand bvnor bvxnor bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr ext_rotate_left ext_rotate_right",
        0, "(_ BitVec m) (_ BitVec m) -> (_ BitVec m)"),
    ("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo",
        0, "(_ BitVec m) (_ BitVec m) -> Bool"),
    ("bvnego", 0, "(_ BitVec m) -> Bool"),
    ("bvcomp", 0, "(_ BitVec m) (_ BitVec m) -> (_ BitVec 1)"),
    ("concat", 0, "(_ BitVec m) (_ BitVec n) -> (_ BitVec w)"),
    ("extract", 2, "(_ BitVec m) -> (_ BitVec w)"),
    ("zero_extend sign_extend repeat", 1, "(_ BitVec m) -> (_ BitVec w)"),
    ("rotate_left rotate_right", 1, "(_ BitVec m) -> (_ BitVec m)"),
    ("bv", 1, "-> (_ BitVec i)"),
    ("int2bv nat2bv int_to_bv", 1, "Int -> (_ BitVec i)"),
    ("bv2int bv2nat ubv_to_int sbv_to_int", 0, "(_ BitVec m) -> Int"),

    ("RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive roundTowardNegative roundTowardZero",
        0, "-> RoundingMode"),
    ("+oo -oo +zero -zero NaN", 2, "-> (_ FloatingPoint i j)"),
    ("fp", 0, "(_ BitVec 1) (_ BitVec n) (_ BitVec m) -> (_ FloatingPoint n w)"),
    ("fp.abs fp.neg", 0, "(_ FloatingPoint m n) -> (_ FloatingPoint m n)"),
    ("fp.rem fp.min fp.max", 0, "(_ FloatingPoint m n) (_ FloatingPoint m n) -> (_ FloatingPoint m n)"),
    ("fp.sqrt fp.roundToIntegral", 0, "RoundingMode (_ FloatingPoint m n) -> (_ FloatingPoint m n)"),
    ("fp.add fp.sub fp.mul fp.div", 0, "RoundingMode (_ FloatingPoint m n) (_ FloatingPoint m n) -> (_ FloatingPoint m n)"),
    ("fp.fma", 0, "RoundingMode (_ FloatingPoint m n) (_ FloatingPoint m n) (_ FloatingPoint m n) -> (_ FloatingPoint m n)"),
    ("fp.leq fp.lt fp.geq fp.gt fp.eq", 0, "(_ FloatingPoint m n) (_ FloatingPoint m n) ... -> Bool"),
    ("fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN fp.isNegative fp.isPositive",
        0, "(_ FloatingPoint m n) -> Bool"),
    ("fp.to_real", 0, "(_ FloatingPoint m n) -> Real"),
    ("fp.to_ubv fp.to_sbv", 1, "RoundingMode (_ FloatingPoint m n) -> (_ BitVec i)"),
    ("to_fp", 2, "(_ BitVec m) -> (_ FloatingPoint i j)"),
    ("to_fp", 2, "RoundingMode Real -> (_ FloatingPoint i j)"),
    ("to_fp", 2, "RoundingMode (_ FloatingPoint m n) -> (_ FloatingPoint i j)"),
    ("to_fp to_fp_unsigned", 2, "RoundingMode (_ BitVec m) -> (_ FloatingPoint i j)"),

    ("str.++", 0, "String ... -> String"),
    ("str.len str.to_int str.to.int str.to_code", 0, "String -> Int"),
    ("str.from_int int.to.str str.from_code", 0, "Int -> String"),
    ("str.< str.<= str.prefixof str.suffixof str.contains", 0, "String String -> Bool"),
    ("str.is_digit", 0, "String -> Bool"),
    ("str.at", 0, "String Int -> String"),
    ("str.substr", 0, "String Int Int -> String"),
    ("str.indexof", 0, "String String Int -> Int"),
    ("str.replace str.replace_all", 0, "String String String -> String"),
    ("str.replace_re str.replace_re_all", 0, "String RegLan String -> String"),
    ("str.to_re str.to.re", 0, "String -> RegLan"),
    ("str.in_re str.in.re", 0, "String RegLan -> Bool"),
    ("re.none re.nostr re.all re.allchar", 0, "-> RegLan"),
    ("re.++ re.union re.inter re.diff", 0, "RegLan ... -> RegLan"),
    ("re.* re.+ re.opt re.comp", 0, "RegLan -> RegLan"),
    ("re.range", 0, "String String -> RegLan"),
    ("re.^", 1, "RegLan -> RegLan"),
    ("re.loop", 2, "RegLan -> RegLan"),

    ("seq.empty", 0, "-> (Seq A)"),
    ("seq.unit", 0, "A -> (Seq A)"),
    ("seq.++", 0, "(Seq A) ... -> (Seq A)"),
    ("seq.len", 0, "(Seq A) -> Int"),
    ("seq.nth", 0, "(Seq A) Int -> A"),
    ("seq.extract", 0, "(Seq A) Int Int -> (Seq A)"),
    ("seq.contains seq.prefixof seq.suffixof", 0, "(Seq A) (Seq A) -> Bool"),
];

/// Each signature that a function with this name and so many indices has.
pub(super) fn signatures(sorts: &mut Sorts, name: &str, indices: usize) -> Vec<Signature> {
    // The constant `(_ bv5 8)` has its value in its name.
    let is_constant = name.strip_prefix("bv").is_some_and(spell::is_number);
    let name = if is_constant { "bv" } else { name };
    let rows = (TABLE.iter()).filter(|row| row.1 == indices && row.0.split(' ').any(|n| n == name));
    rows.map(|row| signature(sorts, row.2)).collect()
}

fn signature(sorts: &mut Sorts, text: &str) -> Signature {
    let input = Input::closed("", text).expect("a row is short");
    let mut reader = SortReader {
        lexer: &mut Lexer::new(&input, 0..text.len()),
        sorts,
        scope: &Scope::default(),
        variables: &VARIABLES,
        implicit: &[],
    };
    let (mut parameters, mut is_variadic) = (Vec::new(), false);
    while !reader.lexer.accept(Token::Word("->")) {
        parameters.push(reader.read().expect("a row holds sorts"));
        is_variadic = reader.lexer.accept(Token::Word("..."));
    }
    Signature {
        parameters,
        is_variadic,
        result: reader.read().expect("a row ends in a sort"),
    }
}

/// Binds `w`, the width of a result, once the arguments have bound the other variables. It stays
/// unbound if the indices do not fit the arguments.
pub(super) fn bind_width(sorts: &mut Sorts, name: &str, bindings: &mut Bindings) {
    let value = |variable| bindings.get(&variable).and_then(|&sort| sorts.index(sort));
    let width: Int = match (name, value(0), value(1), value(M), value(N)) {
        ("concat", _, _, Some(m), Some(n)) => m + n,
        ("extract", Some(i), Some(j), Some(m), _) if i < m => i - j + 1,
        ("zero_extend" | "sign_extend", Some(i), _, Some(m), _) => m + i,
        ("repeat", Some(i), _, Some(m), _) => m * i,
        ("fp", _, _, Some(m), _) => m + 1,
        _ => return,
    };
    if width.is_positive() {
        bindings.insert(W, sorts.leaf(SortHead::Index(width)));
    }
}

#[test]
fn each_row_can_be_read() {
    for &(names, indices, _) in TABLE {
        for name in names.split(' ') {
            assert!(!signatures(&mut Sorts::default(), name, indices).is_empty());
        }
    }
}

//! The known name that an unknown one most likely means.

/// Only this many characters of a name are compared.
const COMPARED: usize = 64;

/// The known name with the fewest edits from `name`; the first of them at a tie.
fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    known
        .into_iter()
        .min_by_key(|candidate| distance(name, candidate))
}

/// The end of a message on an unknown name, or nothing if no name is known.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    match nearest(name, known) {
        None => String::new(),
        Some(near) if is_misspelling(name, near) => format!("; did you mean `{near}`?"),
        Some(near) => format!("; the nearest known name is `{near}`"),
    }
}

/// Whether `name` is so near `meant` that it is most likely a slip of the hand.
pub fn is_misspelling(name: &str, meant: &str) -> bool {
    distance(name, meant) <= name.chars().count().div_ceil(3)
}

/// Counts insertions, deletions, replacements and swaps of neighbours, and ignores case.
fn distance(a: &str, b: &str) -> usize {
    let letters = |name: &str| -> Vec<char> {
        name.chars()
            .take(COMPARED)
            .flat_map(char::to_lowercase)
            .collect()
    };
    let (a, b) = (letters(a), letters(b));
    let mut rows: [Vec<usize>; 3] = std::array::from_fn(|_| (0..=b.len()).collect());
    for i in 0..a.len() {
        rows.rotate_left(1);
        let [older, above, row] = &mut rows;
        row[0] = i + 1;
        for j in 0..b.len() {
            row[j + 1] = (above[j] + usize::from(a[i] != b[j])).min(above[j + 1].min(row[j]) + 1);
            if i > 0 && j > 0 && (a[i], a[i - 1]) == (b[j - 1], b[j]) {
                row[j + 1] = row[j + 1].min(older[j - 1] + 1);
            }
        }
    }
    rows[2][b.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_close_name_is_a_guess_and_a_far_one_is_not() {
        let known = ["sum", "product", "carry"];
        assert_eq!(distance("kitten", "sitting"), 3);
        assert_eq!(suggestion("prodcut", known), "; did you mean `product`?");
        assert_eq!(suggestion("SUM", known), "; did you mean `sum`?");
        assert_eq!(
            suggestion("total", ["x"]),
            "; the nearest known name is `x`"
        );
        assert_eq!(suggestion("x", []), "");
    }
}

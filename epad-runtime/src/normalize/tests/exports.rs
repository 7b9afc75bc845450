use super::{ladder, system};
use crate::formula::Sort;
use crate::scaling::Exclusions;
use crate::{Budget, Formula, Int};
use serde_json::{Value, json};

#[test]
fn the_outline_indents_only_where_the_tree_forks() {
    let tree = system("0 < z; z < x; x <= y; y <= 3x; x | y; x + y | 4y; z + x | 3x")
        .normalize()
        .unwrap();
    let expected = "\
3 variables, 3 atoms, 2 leaves; merge-absorptive, not increasing
replace x + z | 3*x
quotients 2
└─ q = 2: x = 2*z (2-bit coefficients)
replace x + y | 4*y
quotients 2..3
├─ q = 2: y = x (1-bit coefficients)
│  ray x = 2, y = 2, z = 1
│  leaf x = 2*z, y = 2*z
└─ q = 3: y = 3*x (2-bit coefficients)
   ray x = 2, y = 6, z = 1
   leaf x = 2*z, y = 6*z";
    assert_eq!(tree.to_string(), expected);
    assert!(
        ladder(4, Exclusions::Written)
            .normalize()
            .unwrap()
            .to_string()
            .ends_with("r = 65535*x")
    );
}

#[test]
fn json_has_the_promised_keys() {
    let formula = system("0 < c; c < b; b < a; 2a + b | 5a; a | b + 3c");
    let parse = |budget| {
        serde_json::from_str::<Value>(&formula.normalize_with(&budget).unwrap().to_json()).unwrap()
    };
    let whole = parse(Budget::new());
    assert_eq!(
        json!([
            whole["version"],
            whole["merge_absorptive"],
            whole["complete"]
        ]),
        json!([1, true, true])
    );
    assert_eq!(
        whole["leaves"][0]["ray"],
        json!({"a": "6", "b": "3", "c": "1"})
    );
    assert_eq!(
        whole["nodes"][1]["equations"],
        json!([{"coefficients": {"a": "1", "b": "-2"}, "constant": "0"}])
    );
    let cut = parse(Budget::new().steps(0));
    assert_eq!(
        json!([cut["merge_absorptive"], cut["complete"], cut["leaves"]]),
        json!([null, false, []])
    );
}

#[test]
fn pictures_shorten_long_numbers_and_json_does_not() {
    let tree = ladder(8, Exclusions::Written).normalize().unwrap();
    for picture in [tree.to_svg(), tree.to_dot()] {
        assert!(picture.contains("leaf r = [256 bits]*x"));
        assert!(
            picture
                .split(|c: char| !c.is_ascii_digit())
                .all(|digits| digits.len() < 14)
        );
    }
    assert!(tree.to_json().contains(&(Int::pow2(256) - 1).to_string()));
}

/// The left, top, right and bottom of each rectangle of a picture. The first is the whole.
fn rectangles(svg: &str) -> Vec<[usize; 4]> {
    let corners = |line: &str| {
        let [x, y, width, height] = [" x=\"", " y=\"", " width=\"", " height=\""].map(|key| {
            let value = line
                .split_once(key)
                .and_then(|(_, rest)| rest.split('"').next());
            value.map_or(0, |digits| digits.parse().unwrap())
        });
        [x, y, x + width, y + height]
    };
    svg.lines()
        .filter(|line| line.starts_with("<rect"))
        .map(corners)
        .collect()
}

#[test]
fn a_picture_fits_one_screen_and_accounts_for_every_leaf() {
    let fan = |size| system(&format!("0 < x; x <= y; y <= {size}x; x | y"));
    let grid = |size| {
        system(&format!(
            "0 < x; x <= y; y <= {size}x; x | y; y <= z; z <= {size}y; y | z"
        ))
    };
    for (formula, is_whole) in [
        (fan(1), true),
        (fan(20), true),
        (fan(500), false),
        (grid(3), true),
        (grid(30), false),
        (ladder(5, Exclusions::Written), true),
        (ladder(12, Exclusions::Written), false),
    ] {
        let tree = formula.normalize().unwrap();
        let svg = tree.to_svg();
        let boxes = rectangles(&svg);
        let [_, _, width, height] = boxes[0];
        assert!(width <= 1400 && height <= 900);
        for (index, a) in boxes.iter().enumerate().skip(1) {
            assert!(a[2] <= width && a[3] <= height);
            let is_apart =
                |b: &[usize; 4]| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1];
            assert!(boxes[1..index].iter().all(is_apart));
        }
        let count = |rest: &str| rest.split(' ').next().unwrap().parse::<usize>().unwrap();
        let folded: usize = svg.split(">with ").skip(1).map(count).sum();
        let drawn = svg.matches(">leaf ").count();
        assert!(drawn > 0 && drawn + folded == tree.leaves().count());
        assert_eq!(svg.contains(" more"), !is_whole);
    }
}

#[test]
fn each_form_names_the_obstacle() {
    let tree = system("7 <= x; x <= y; y <= 2x; x | y")
        .normalize()
        .unwrap();
    for form in [
        tree.to_string(),
        tree.to_svg(),
        tree.to_dot(),
        tree.to_json(),
    ] {
        assert!(form.contains("= x` is not homogeneous"), "{form}");
    }
}

#[test]
fn odd_names_stay_text() {
    let name = "<a>&\"\\\n\u{1}é";
    let mut builder = Formula::builder();
    let odd = builder.declare(name, Sort::Pos);
    builder.demand(|b| b.divides(odd, 1));
    let tree = builder.finish().unwrap().normalize().unwrap();
    let json: Value = serde_json::from_str(&tree.to_json()).unwrap();
    assert_eq!(json["leaves"][0]["point"][name], "1");
    assert!(
        tree.to_svg()
            .contains(r#">leaf &lt;a&gt;&amp;"\\n\u{1}é = 1<"#)
    );
    assert!(
        tree.to_dot()
            .contains(r#"leaf <a>&amp;\"\\\\n\\u{1}é = 1\l"#)
    );
}

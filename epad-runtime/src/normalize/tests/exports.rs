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
    let wide = system("0 < x; x <= y; y <= 50x; x | y")
        .normalize()
        .unwrap();
    assert!(wide.to_svg().contains(">38 more<"));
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

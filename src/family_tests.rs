//! One test for each case of a suite.

/// Makes one `#[test]` for each case of a suite that the build script wrote with
/// [`Suite::write_to_out_dir`](crate::families::Suite::write_to_out_dir).
///
/// The closure gets a [`&Case`](crate::families::Case), and may return `()` or a `Result`. The
/// tests stand in a module named after the suite, with `_` for `-`: the case `ladder-4` of the
/// suite `divisibility` is `divisibility::ladder_4`, so `cargo test ladder` selects it.
///
/// ```ignore
/// epad::family_tests!("divisibility", |case| {
///     assert!(case.expected().agrees_with(&case.formula().solve()));
/// });
/// ```
///
/// If the compiler cannot read `epad-families/NAME/tests.rs`, the build script wrote no suite of
/// that name.
#[macro_export]
macro_rules! family_tests {
    ($suite:literal, $test:expr $(,)?) => {
        #[allow(unused_macros)]
        macro_rules! __epad_case {
            ($function:ident, $name:literal) => {
                #[test]
                fn $function() -> ::std::process::ExitCode {
                    let folder =
                        ::core::concat!(::core::env!("OUT_DIR"), "/epad-families/", $suite);
                    $crate::__private::run_test(folder, $name, $test)
                }
            };
        }

        ::core::include!(::core::concat!(
            ::core::env!(
                "OUT_DIR",
                "`family_tests!` needs a build script that calls `Suite::write_to_out_dir`"
            ),
            "/epad-families/",
            $suite,
            "/tests.rs"
        ));
    };
}

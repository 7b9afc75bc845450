// One #[test] for each of the seven cases.
epad::family_tests!("divisibility", |case| {
    assert!(case.smtlib().contains("(check-sat)"));
    assert!(case.expected().agrees_with(&case.formula().solve()));
});

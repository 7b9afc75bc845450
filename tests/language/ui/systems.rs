use epad::epad;

epad! {
    gadget square(x: int, y: int) { y == x * x; }

    gadget even(x: int) { exists half: int; x == 2 * half; }
    gadget odd(x: int) { !even(x); }
    gadget implied(x: int) { even(x) => x > 0; }

    gadget definitions(x: int) {
        let a = abs(b);
        let b = a + x;
    }

    #[ensures(r == 3 * x)]
    gadget false_claim(x: pos, r: pos) { x == 2; r == x + 3; }

    #[determines(r)]
    gadget two_answers(x: nat, r: pos) { x == 2; r | x; r < 3; }

    #[ensures(x == 7)]
    gadget no_solution(x: pos) { 2 | x; 2 | x + 1; }

    #[check(K = 1..=3)]
    #[ensures(r < 3)]
    gadget false_at_three<K>(r: int) { r == K; }

    #[ensures(r == K)]
    gadget no_values<K>(r: int) { r == K; }

    #[budget(steps = 1)]
    #[ensures(r == 3 * x)]
    gadget small_budget(x: pos, r: pos) { x < r; r + x | 4 * r; }
}

epad! {
    #[ensures(2 | x)]
    gadget out_of_sight(x: int) { even(x); }
}

fn main() -> Result<(), epad::Error> {
    square()?.verify()?;
    epad! { exists x: int; odd(x); false_claim(x, y); }?.solve().is_sat();
    Ok(())
}

epad! {
    #[merge_absorptive]
    gadget unbounded(x: pos, y: pos) { x | y; }
}

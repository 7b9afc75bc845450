//! Two whole programs that must keep working as they are written.

mod circuits {
    use epad::alc;

    alc! {
        /// Multiplies and accumulates.
        pub circuit mac<64>(a: word<32>, b: word<32>, carry: bit) {
            let sum = product + carry;       // wires may come in any order
            let product: word<64> = a * b;   // proved at compile time: it fits in 64 bits
            sum
        }

        /// The `D` bits of `x` that start at position `H`.
        pub circuit block<W, H, D>(x: word<W>) where H + D <= W {
            ((x >> H) << (W - D)) >> (W - D)
        }

        #[check(W = 8, N = 1..=8)]
        pub circuit pack<W, N>(bits: [bit; N]) {
            let acc[0] = 0;
            for i in 0..N {
                let acc[i + 1] = acc[i] + (bits[i] << i);
            }
            acc[N]
        }

        pub circuit middle<64>(a: word<32>, b: word<32>) {
            block::<64, 16, 32>(mac(a, b, 0))
        }
    }

    #[test]
    fn runs() -> Result<(), epad::Error> {
        let circuit = mac()?;
        assert_eq!(circuit.eval([6, 7, 1])?, 43);
        assert_eq!(block(16, 4, 8)?.eval([0xABCD])?, 0xBC);
        assert_eq!(pack(8, 3)?.eval([1, 0, 1])?, 5);

        let compiled = circuit.compile()?; // a formula whose only output is the circuit's
        let model = compiled.witness([6, 7, 1])?; // a value for every variable, hidden ones too
        compiled.formula().check(&model)?; // an error would name the constraint that fails
        println!("{}\n{}", compiled.formula().to_smtlib(), model.to_smtlib());

        let offset = 3;
        let inline = alc! { <8>(x: word<8>) { (x << #offset) + 1 } }?;
        assert_eq!(inline.eval([255])?, 249);

        let wide = alc! { <2**100>(x: bit) { (x << 2**99) >> (2**99 - 2) } }?;
        assert_eq!(wide.eval([1])?, 4);
        Ok(())
    }
}

mod systems {
    use epad::{Verdict, epad};

    epad! {
        /// Forces `r = 3x`.
        #[ensures(r == 3 * x)]
        #[determines(r)]
        pub gadget triple(x: pos, r: pos) {
            x < r;
            r + x | 4 * r;
        }

        /// A Fermat ladder that writes every exclusion out.
        #[check(T = 0..=4)]
        #[ensures(r == (2**(2**T) - 1) * x)]
        pub gadget ladder<T>(x: pos, r: pos) {
            exists y: [pos; T + 1];
            y[0] == x;
            y[T] == r;
            for i in 1..=T {
                y[i - 1] < y[i];
                y[i] + y[i - 1] | r + 3 * y[i];
                y[i - 1] | y[i];
                y[i] - y[i - 1] | r + y[i];
                y[i] - 2 * y[i - 1] | r;
                for q in 0..T - i {
                    const F = 2**(2**q);
                    y[i] - (F + 1) * y[i - 1] | r + (1 - F) * y[i];
                }
            }
        }
    }

    #[test]
    fn runs() -> Result<(), epad::Error> {
        let least = 7;
        let formula = epad! {
            exists x, r, s: int;
            #least <= x < #(least + 1);
            ladder::<2>(x, r);
            triple(r, s);
            !(x | s + 1) || s == 0;
        }?;
        match formula.solve() {
            Verdict::Sat(model) => assert_eq!(model["s"], 315),
            Verdict::Unsat(core) => panic!("these constraints clash: {core}"),
            Verdict::Unknown(reason) => panic!("stopped: {reason}"),
        }
        println!("{}", ladder(3)?.formula().normalize()?);
        Ok(())
    }
}

/// That block needs a build script, so the example crate compiles it in place of a doc test.
#[test]
fn the_manual_shows_the_family_tests_of_the_example_crate() {
    let read = |path: &str| {
        std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let page = read("docs/families.md");
    let block = page
        .split("```")
        .find_map(|block| block.strip_prefix("rust,ignore"))
        .unwrap();
    assert!(read("examples/solver-tests/tests/solver.rs").contains(block.trim()));
}

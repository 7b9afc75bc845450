use epad::alc;

alc! {
    circuit wires<8>(x: bit) {
        let a = b + x;
        let b = a;
        a
    }

    circuit elements<8>(x: bit) {
        for i in 0..3 {
            let t[i] = t[(i + 1) % 3] + x;
        }
        t[0]
    }

    circuit ping<8>(x: bit) { pong(x) }
    circuit pong<8>(x: bit) { ping(x) }

    circuit empty<0>() { 0 }
    circuit literal<8>(x: bit) { x + 256 }
    circuit input<8>(x: word<9>) { x }

    circuit block<W, H, D>(x: word<W>) where H + D <= W { (x >> H) % 2**D }
    circuit condition<8>(x: word<8>) { block::<8, 5, 4>(x) }

    circuit wire<16>(a: word<8>) {
        let square: word<15> = a * a;
        square
    }

    circuit nibble<8>(x: word<4>) { x }
    circuit argument<8>(x: word<4>) { nibble(x + 1) }

    #[exact]
    circuit wraps<16>(a: word<8>, b: word<8>, c: word<9>) { a * b + c }

    circuit other_width<16>(x: bit) { nibble(x) }
    circuit arity<8>(x: bit) { nibble(x, x) }

    #[check(N = 0..=8)]
    circuit overshift<8, N>(x: bit) { x << N }

    circuit names<8>(carry: bit, bits: [bit; 4]) {
        let twice = cary;
        let twice = bits[4];
        twice
    }

    circuit undriven<8>(x: bit) {
        let acc[0] = x;
        acc[1]
    }

    circuit unreadable<W>(x: u8) { x }

    circuit tower<2**2**2**99>() { 0 }
    circuit endless<8>(x: bit) { sum(i in 0..10**12, x) }
}

// The stubs keep these from being errors.
fn main() -> Result<(), epad::Error> {
    wires()?.eval([1])?;
    unreadable(8)?.eval([1])?;
    alc! { <8>() { ping(1) + unreadable::<8>(2) } }?.eval([])?;
    let offset = 1;
    alc! { <8>(x: bit) { (x << #offset) + 256 } }?.eval([1])?;
    Ok(())
}

//! FNV-1a and SplitMix64 as circuits, against their published test values.

use epad::alc;

alc! {
    const GOLDEN_GAMMA = 0x9e37_79b9_7f4a_7c15;

    /// The 64-bit FNV-1a hash of `N` bytes.
    #[check(N = 0..=6)]
    circuit fnv1a<64, N>(bytes: [word<8>; N]) {
        let hash[0] = 0xcbf2_9ce4_8422_2325;
        for i in 0..N {
            let hash[i + 1] = (hash[i] ^ bytes[i]) * 0x100_0000_01b3;
        }
        hash[N]
    }

    circuit mix<64>(z: word<64>) {
        let a = (z ^ (z >> 30)) * 0xbf58_476d_1ce4_e5b9;
        let b = (a ^ (a >> 27)) * 0x94d0_49bb_1331_11eb;
        b ^ (b >> 31)
    }

    /// The first `N` numbers that SplitMix64 draws from a seed.
    #[check(N = 5)]
    circuit splitmix64<64, N>(seed: word<64>) {
        let state[0] = seed;
        for i in 0..N {
            let state[i + 1] = state[i] + GOLDEN_GAMMA;
            let drawn[i] = mix(state[i + 1]);
        }
        drawn
    }
}

fn main() -> Result<(), epad::Error> {
    let vectors: [(&str, u64); 3] = [
        ("", 0xcbf2_9ce4_8422_2325),
        ("a", 0xaf63_dc4c_8601_ec8c),
        ("foobar", 0x8594_4171_f739_67e8),
    ];
    for (text, expected) in vectors {
        let hash = fnv1a(text.len())?.eval(text.as_bytes())?;
        assert_eq!(hash, expected);
        println!("fnv1a({text:?}) = {hash:#x}");
    }

    let expected: [u64; 5] = [
        6457827717110365317,
        3203168211198807973,
        9817491932198370423,
        4593380528125082431,
        16408922859458223821,
    ];
    let drawn = splitmix64(5)?.eval_all([1234567])?;
    assert_eq!(drawn, expected);
    println!("splitmix64(1234567) = {drawn:?}");
    Ok(())
}

//! Circuits beside plain Rust and GMP. GMP is reached through `gmpy2` in the Python named by
//! `$EPAD_PYTHON`, or else in `python3`.

mod support;

use epad::__private::Random;
use epad::circuit::{Circuit, CircuitBuilder, Wire};
use epad::compile::Style;
use epad::{Error, Int};
use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};
use support::{best_of, once, peak_megabytes, report};

/// Reads a job, and prints its least time and the low bits of its result. `witness` does what
/// making and checking the witness of `products` does, atom for atom.
const GMP: &str = r#"
import sys, time
from gmpy2 import mpz, f_mod_2exp, is_divisible
job, width, gates, runs, x, y = sys.stdin.read().split()
width, gates, runs, x, y = int(width), int(gates), int(runs), mpz(x, 16), mpz(y, 16)

def products():
    u, v = x, y
    for _ in range(gates):
        u, v = v, f_mod_2exp(u * v, width)
    return v

def ladder(first, t):
    ys = [first]
    for h in reversed(range(t)):
        ys.append((ys[-1] << (1 << h)) + ys[-1])
    r = ys[-1]
    for h in range(t):
        low, high = ys[t - h - 1], ys[t - h]
        assert low < high and is_divisible(r + 3 * high, high + low) and is_divisible(high, low)
        assert is_divisible(r + high, high - low) and is_divisible(r, high - 2 * low)
        run = next(m for m in range(64) if 2 ** (m + 1) > h * (m + 2))
        for q in range(min(h, run + 1)):
            f = mpz(1) << (1 << q)
            assert is_divisible(r + (1 - f) * high, high - (f + 1) * low)
    return r

def witness():
    t = (2 * width).bit_length()
    base = ladder(mpz(1), t) + 1
    ceiling = ladder(base, t)
    def lift(u):
        z = u << (1 << t)
        assert z < ceiling and is_divisible(z, base) and is_divisible(z - u, base - 1)
        return z
    def product(u, z, v):
        p = u * v
        assert p < base and is_divisible(z + p, base + v)
        return p
    modulus = mpz(1) << 512
    while modulus.bit_length() <= width:
        modulus = product(modulus, lift(modulus), modulus)
    u, v, z = x, y, lift(x)
    for gate in range(gates):
        # A lifted wire serves both products that it enters.
        if gate % 2:
            z = lift(v)
        p = product(v, z, u) if gate % 2 else product(u, z, v)
        u, v = v, f_mod_2exp(p, width)
        assert v < modulus and is_divisible(p - v, modulus)
    return v

work, best = globals()[job], float("inf")
for _ in range(runs):
    start = time.perf_counter()
    result = work()
    best = min(best, time.perf_counter() - start)
print(best, f_mod_2exp(result, 64))
"#;

type Part = fn() -> Result<(), Error>;

/// An argument picks one part by its name.
fn main() -> Result<(), Error> {
    let filter = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let parts: [(&str, Part); 5] = [
        ("chain", chain),
        ("atoms", atoms),
        ("batch", batch),
        ("products", wide_products),
        ("witness", witness),
    ];
    for (name, run) in parts {
        if filter.as_ref().is_none_or(|filter| filter == name) {
            run()?;
        }
    }
    Ok(())
}

fn primitive(builder: &mut CircuitBuilder, kind: usize, [a, b]: [Wire; 2], offset: usize) -> Wire {
    match kind % 4 {
        0 => builder.add(a, b),
        1 => builder.mul(a, b),
        2 => builder.shl(a, offset),
        _ => builder.shr(a, offset),
    }
}

fn chain() -> Result<(), Error> {
    for width in [64, 4096] {
        peak_megabytes();
        let (result, seconds) = once(|| {
            let mut builder = Circuit::builder(width);
            let x = builder.input("x", width);
            let last = (0..1_000_000).fold(x, |wire, gate| {
                primitive(&mut builder, gate, [wire, x], 1 + gate % 7)
            });
            builder.output(last);
            let circuit = builder.finish()?;
            circuit.eval([Random::new(3).bits(width)])?;
            circuit.compile().map(drop)
        });
        result?;
        let memory = peak_megabytes().map_or(String::new(), |peak| format!(", {peak} MB"));
        report(
            &format!("10^6 gates of width {width}: build, evaluate, compile, drop"),
            format!("{seconds:.2} s{memory}"),
        );
    }
    Ok(())
}

fn atoms() -> Result<(), Error> {
    const WIDTH: usize = 4096;
    let (mut builder, mut random) = (Circuit::builder(WIDTH), Random::new(1));
    let mut wires = builder.input_array("x", WIDTH, 4);
    for _ in 0..1000 {
        let operands = [(); 2].map(|()| wires[random.below(wires.len())]);
        let wire = primitive(&mut builder, random.below(4), operands, random.below(WIDTH));
        builder.output(wire);
        wires.push(wire);
    }
    let circuit = builder.finish()?;
    for style in [Style::Compact, Style::Paper] {
        let atoms = circuit.compile_as(style)?.formula().divisibility_count();
        report(
            &format!("1,000 random gates of width 4096, {style:?}"),
            format!("{atoms} divisibility atoms"),
        );
    }
    Ok(())
}

fn batch() -> Result<(), Error> {
    const STEP: u64 = 0x9E37_79B9_7F4A_7C15;
    const ROUNDS: [(u32, u64); 2] = [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB)];
    let split_mix = |x: &u64| {
        let mix = |z: u64, (offset, factor): (u32, u64)| (z ^ (z >> offset)).wrapping_mul(factor);
        let z = ROUNDS.into_iter().fold(x.wrapping_add(STEP), mix);
        z ^ (z >> 31)
    };
    let mut builder = Circuit::builder(64);
    let (x, step) = (builder.input("x", 64), builder.constant(STEP));
    let mut z = builder.add(x, step);
    for (offset, factor) in ROUNDS {
        let (high, factor) = (builder.shr(z, offset), builder.constant(factor));
        let mixed = builder.xor(z, high);
        z = builder.mul(mixed, factor);
    }
    let high = builder.shr(z, 31);
    let output = builder.xor(z, high);
    builder.output(output);
    let circuit = builder.finish()?;
    for count in [10_000, 1_000_000] {
        let rows: Vec<u64> = (0..count).collect();
        let plain = || black_box(&rows).iter().map(split_mix).collect::<Vec<u64>>();
        assert_eq!(circuit.eval_batch(&rows)?, plain());
        let (ours, theirs) = (
            best_of(50, || circuit.eval_batch(&rows)),
            best_of(50, plain),
        );
        let each = ours * 1e9 / count as f64;
        report(
            &format!("SplitMix64 on {count} inputs"),
            format!("{each:.2} ns each, {:.2} times plain Rust", ours / theirs),
        );
    }
    Ok(())
}

/// A chain in which each wire is the product of the two before it, with its odd inputs.
struct Products {
    width: usize,
    gates: usize,
    circuit: Circuit,
    inputs: [Int; 2],
}

impl Products {
    fn new(width: usize, gates: usize) -> Result<Products, Error> {
        let (mut builder, mut random) = (Circuit::builder(width), Random::new(2));
        let first = (builder.input("x", width), builder.input("y", width));
        let (_, last) = (0..gates).fold(first, |(u, v), _| (v, builder.mul(u, v)));
        builder.output(last);
        let inputs = [(); 2].map(|()| random.bits(width) | 1);
        Ok(Products {
            width,
            gates,
            circuit: builder.finish()?,
            inputs,
        })
    }

    /// Times `work`, which gives the circuit's output, beside the same job in GMP. They take
    /// turns, so that a change in the machine's load meets both.
    fn compare(&self, job: &str, work: impl Fn() -> Result<Int, Error>) -> Result<String, Error> {
        const TURNS: usize = 5;
        const SECONDS_PER_TURN: f64 = 0.1;
        let (output, mut ours) = once(&work);
        let (output, [x, y]) = (output? % Int::pow2(64), &self.inputs);
        let runs = (SECONDS_PER_TURN / ours).ceil() as usize;
        let request = format!("{job} {} {} {runs} {x:x} {y:x}", self.width, self.gates);
        let mut theirs = f64::INFINITY;
        for _ in 0..TURNS {
            ours = ours.min(best_of(runs, &work));
            if let Some((seconds, low)) = gmp(&request) {
                assert_eq!(output, low);
                theirs = theirs.min(seconds);
            }
        }
        Ok(match theirs.is_finite() {
            true => format!("{:.3} ms, {:.2} times GMP", ours * 1e3, ours / theirs),
            false => format!("{:.3} ms (no gmpy2, so GMP is skipped)", ours * 1e3),
        })
    }
}

fn gmp(request: &str) -> Option<(f64, u64)> {
    let python = support::python();
    let mut command = Command::new(python);
    command
        .args(["-c", GMP])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = command.spawn().ok()?;
    let sent = child.stdin.take()?.write_all(request.as_bytes());
    let output = String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?;
    let (seconds, low) = sent.ok().and(output.trim().split_once(' '))?;
    Some((seconds.parse().ok()?, low.parse().ok()?))
}

fn wide_products() -> Result<(), Error> {
    for exponent in 12..=24 {
        let products = Products::new(1 << exponent, if exponent < 16 { 16 } else { 4 })?;
        let figure = products.compare("products", || products.circuit.eval(&products.inputs))?;
        report(
            &format!("{} products of 2^{exponent} bits", products.gates),
            figure,
        );
    }
    Ok(())
}

fn witness() -> Result<(), Error> {
    for gates in [10, 200] {
        let products = Products::new(1 << 16, gates)?;
        let compiled = products.circuit.compile()?;
        let figure = products.compare("witness", || {
            let model = compiled.witness(&products.inputs)?;
            compiled.formula().check(&model)?;
            Ok(model["out"].clone())
        })?;
        report(
            &format!("make and check the witness of {gates} products of 2^16 bits"),
            figure,
        );
    }
    Ok(())
}

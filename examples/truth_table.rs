//! Evaluates a quantified Boolean formula at every index at once, by arithmetic alone.
//!
//! The formula asks whether the index, a number of four bits, is the product of two numbers of two
//! bits. Its circuit only adds, multiplies and shifts, on words far too wide to store.

use epad::boolean::{Qbf, QbfBuilder, Signal};

/// Schoolbook multiplication, lowest bit first.
fn product(builder: &mut QbfBuilder, a: [Signal; 2], b: [Signal; 2]) -> [Signal; 4] {
    let [low, left, right, high] =
        [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| builder.and(a[i], b[j]));
    let carry = builder.and(left, right);
    [
        low,
        builder.xor(left, right),
        builder.and(high, !carry),
        carry,
    ]
}

fn main() -> Result<(), epad::Error> {
    let mut builder = Qbf::builder();
    let index = [(); 4].map(|()| builder.index_bit());
    let [a, b] = [(); 2].map(|()| [builder.exists(), builder.exists()]);
    let digits = product(&mut builder, a, b);
    let agreements = [0, 1, 2, 3].map(|position| builder.iff(digits[position], index[position]));
    let matrix = builder.all(agreements);
    let formula = builder.finish(matrix)?;

    let circuit = formula.to_circuit()?;
    let table = circuit.eval([])?;
    assert_eq!(table, formula.eval(&[])?);

    let products: Vec<usize> = (0..16).filter(|&index| table.bit(index)).collect();
    println!("formula: there are a, b < 4 with a * b = i");
    println!("width:   2^{} bits", circuit.width().bit_len() - 1);
    println!("gates:   {}", circuit.gate_count());
    println!("output:  {table:016b}");
    println!("true at: i = {products:?}");
    Ok(())
}

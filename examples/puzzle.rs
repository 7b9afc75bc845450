//! A seating puzzle becomes one integer, and the integer becomes a seating again.
//!
//! Run it with `cargo run --example puzzle`.

use epad::boolean::Cnf;
use epad::reduce::{self, Constant, Definition};
use epad::{Error, Int};

const GUESTS: [&str; 3] = ["Ada", "Bo", "Cy"];
const SEATS: [&str; 3] = ["left", "middle", "right"];

/// The variable that is true if the guest has the seat.
fn sits(guest: usize, seat: usize) -> i32 {
    (3 * guest + seat + 1) as i32
}

fn puzzle() -> Result<Cnf, Error> {
    let mut clauses = Vec::new();
    for guest in 0..3 {
        clauses.push((0..3).map(|seat| sits(guest, seat)).collect());
        for other in 0..guest {
            clauses.extend((0..3).map(|seat| vec![-sits(guest, seat), -sits(other, seat)]));
        }
    }
    // Ada will not sit on the left, and neither she nor Bo will sit next to the other.
    clauses.extend([vec![-sits(0, 0)], vec![-sits(0, 1)], vec![-sits(1, 1)]]);
    Cnf::new(9, clauses)
}

fn abridged(number: &Int) -> String {
    let digits = number.to_string();
    let (head, tail) = (&digits[..12], &digits[digits.len() - 12..]);
    format!("{head}...{tail} ({} bits)", number.bit_len())
}

fn main() -> Result<(), Error> {
    let cnf = puzzle()?;
    println!(
        "The puzzle has {} clauses over {} variables.",
        cnf.clauses().len(),
        cnf.variable_count()
    );

    let exact = reduce::cnf_to_exact_two(&cnf)?;
    let (clauses, variables) = (
        exact.target().clause_count(),
        exact.target().variable_count(),
    );
    println!("As Exact-2-in-4 it has {clauses} clauses over {variables} variables.");

    let integer = exact.then(reduce::exact_two_to_integer)?;
    let problem = integer.target();
    println!("So is there an X with -H <= X <= H, M | X and K | H*H - X*X?");
    for constant in [Constant::M, Constant::H, Constant::K] {
        println!(
            "  {constant:?} = {}",
            abridged(&problem.constant(constant)?)
        );
    }

    let assignment = cnf.find_assignment()?.expect("the puzzle has a solution");
    let x = integer.encode(&assignment)?;
    problem.check(&x)?;
    println!("There is:\n  X = {}", abridged(&x));

    let sentence = reduce::integer_to_formula(problem, &Definition::Literals)?;
    sentence.target().check(&sentence.encode(&x)?)?;
    println!(
        "It extends to a model of a sentence of {} atoms.",
        sentence.target().atom_count()
    );

    println!("From X alone:");
    for (guest, seats) in GUESTS.iter().zip(integer.decode(&x)?.chunks(3)) {
        let seat = seats
            .iter()
            .position(|&taken| taken)
            .expect("every guest has a seat");
        println!("  {guest:<4}{}", SEATS[seat]);
    }
    Ok(())
}

//! Clauses that a circuit describes.

use super::from_cnf::with_gadgets;
use super::{ExactTwo, check_counts, check_index, upright, write_out};
use crate::boolean::Cnf;
use crate::budget::Meter;
use crate::circuit::{Circuit, CircuitBuilder, Gate, Op, Wire};
use crate::reduce::reduction::{Checked, Problem, Reduction, reduction};
use crate::{Budget, Error, ErrorKind, Int};

#[derive(Clone, Debug)]
pub(in crate::reduce) struct Description {
    pub(super) variables: Int,
    pub(super) count: Int,
    pub(in crate::reduce) circuit: Circuit,
}

impl Description {
    pub(super) fn new(
        variables: Int,
        count: Int,
        circuit: &Circuit,
        literals: usize,
    ) -> Result<Self, Error> {
        check_counts(&variables, &count)?;
        let index_bits = (&count - 1).bit_len();
        let (inputs, outputs) = (circuit.input_count(), circuit.output_count());
        let (kind, cause) = if inputs != 1 {
            (
                ErrorKind::Argument,
                format!("has {inputs} inputs, and needs one for the number of the clause"),
            )
        } else if outputs != 2 * literals {
            (
                ErrorKind::Argument,
                format!("has {outputs} outputs, and needs two for each of {literals} literals"),
            )
        } else if circuit.inputs().any(|(_, bits)| *bits < index_bits) {
            (
                ErrorKind::Width,
                format!(
                    "needs an input of {index_bits} bits for {} clauses",
                    count.brief()
                ),
            )
        } else {
            return Ok(Description {
                variables,
                count,
                circuit: circuit.clone(),
            });
        };
        Err(Error::new(kind, format!("`{circuit}` {cause}")))
    }

    pub(super) fn clause<const N: usize>(
        &self,
        index: Int,
        meter: &Meter,
    ) -> Result<[Int; N], Error> {
        let outputs = self.circuit.eval_metered(&[index], meter)?;
        Ok(std::array::from_fn(|literal| {
            let variable = &outputs[2 * literal] % &self.variables + 1;
            if outputs[2 * literal + 1].is_zero() {
                -variable
            } else {
                variable
            }
        }))
    }
}

/// Clauses of three literals that a circuit describes, so that they may be far too many to list.
///
/// ```
/// # use epad_runtime::{Circuit, Int, reduce::SuccinctCnf};
/// // Clause i says that one of the variables i + 1 and i + 2 is true.
/// let mut b = Circuit::builder(64);
/// let (i, one) = (b.input("i", 40), b.constant(1));
/// let next = b.add(i, one);
/// for output in [i, one, next, one, next, one] {
///     b.output(output);
/// }
/// let cnf = SuccinctCnf::new(Int::pow2(40), Int::pow2(40), &b.finish()?)?;
/// assert_eq!(cnf.clause(1000)?, [1001, 1002, 1002]);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SuccinctCnf(Description);

impl SuccinctCnf {
    /// The circuit has one input, the number of a clause from 0, and six outputs: for each
    /// literal a number `j` and then a sign. The variable is `j % variables + 1`, and it is
    /// negated if the sign is 0.
    pub fn new(
        variables: impl Into<Int>,
        clauses: impl Into<Int>,
        circuit: &Circuit,
    ) -> Result<SuccinctCnf, Error> {
        Description::new(variables.into(), clauses.into(), circuit, 3).map(SuccinctCnf)
    }

    /// The number of variables.
    pub fn variable_count(&self) -> &Int {
        &self.0.variables
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> &Int {
        &self.0.count
    }

    /// The literals of one clause, as in DIMACS. Clauses count from 0.
    pub fn clause(&self, index: impl Into<Int>) -> Result<[Int; 3], Error> {
        self.0.clause(
            check_index(index.into(), &self.0.count)?,
            &Budget::new().start(),
        )
    }

    /// Checks an assignment, as [`Cnf::check`] does.
    pub fn check(&self, assignment: &[bool]) -> Result<(), Error> {
        self.verify(assignment, &Budget::new().start())
    }

    fn written_out(&self, meter: &Meter) -> Result<Vec<[i32; 3]>, Error> {
        write_out(&self.0.variables, &self.0.count, meter, &|index| {
            self.0.clause(index, meter)
        })
    }
}

impl Problem for SuccinctCnf {
    type Solution = [bool];
}

impl Checked for SuccinctCnf {
    fn verify(&self, assignment: &[bool], meter: &Meter) -> Result<(), Error> {
        let clauses = self.written_out(meter)?;
        Cnf::new(usize::try_from(&self.0.variables)?, clauses)?.check(assignment)
    }
}

/// Gives the clauses of [`cnf_to_exact_two`](super::cnf_to_exact_two) without listing any. Their
/// circuit holds one copy of the source's, and about thirty more gates.
///
/// ```
/// # use epad_runtime::{Circuit, Int, reduce::{self, SuccinctCnf}};
/// // `cnf` has 2^40 clauses.
/// # let mut b = Circuit::builder(64);
/// # let (i, one) = (b.input("i", 40), b.constant(1));
/// # let next = b.add(i, one);
/// # for output in [i, one, next, one, next, one] {
/// #     b.output(output);
/// # }
/// # let cnf = SuccinctCnf::new(Int::pow2(40), Int::pow2(40), &b.finish()?)?;
/// let reduction = reduce::succinct_cnf_to_exact_two(&cnf)?;
/// assert_eq!(*reduction.target().clause_count(), Int::pow2(40) * 3);
/// # Ok::<(), epad_runtime::Error>(())
/// ```
pub fn succinct_cnf_to_exact_two(
    cnf: &SuccinctCnf,
) -> Result<Reduction<SuccinctCnf, ExactTwo>, Error> {
    let Description {
        variables,
        count,
        circuit,
    } = &cnf.0;
    let (all_variables, all_clauses) = (variables + count * 4 + 1, count * 3);
    let width = circuit.width().clone().max(all_variables.bit_len().into());
    let mut b = Circuit::builder(&width);
    let index = b.input("clause", (&all_clauses - 1).bit_len());
    let [zero, one, two, three, four] = [0, 1, 2, 3, 4].map(|value| b.constant(value));
    let reference = b.constant(variables);
    let (source_index, turn) = (b.div(index, three), b.rem(index, three));
    let source = Widening {
        builder: &mut b,
        circuit,
        width: &width,
    }
    .copy(source_index);

    let (mut variable, mut sign) = (zero, zero);
    for (literal, number) in source.chunks(2).zip([zero, one, two]) {
        let is_turn = b.eq(turn, number);
        let own_variable = b.rem(literal[0], reference);
        let own_sign = if number == one {
            b.ne(literal[1], zero)
        } else {
            b.eq(literal[1], zero)
        };
        for (sum, own) in [(&mut variable, own_variable), (&mut sign, own_sign)] {
            let chosen = b.mul(is_turn, own);
            *sum = b.add(*sum, chosen);
        }
    }
    let block = b.mul(source_index, four);
    let second = [reference, one, turn]
        .into_iter()
        .fold(block, |sum, part| b.add(sum, part));
    let third = b.add(second, one);
    for output in [variable, sign, second, one, third, one, reference, one] {
        b.output(output);
    }
    let target = ExactTwo::succinct(all_variables, all_clauses, &b.finish()?)?;
    let (source, variables) = (cnf.clone(), variables.clone());
    Ok(reduction(
        cnf,
        target,
        move |assignment, meter| {
            Ok(with_gadgets(
                assignment.to_vec(),
                &source.written_out(meter)?,
            ))
        },
        move |assignment, _| {
            let count = usize::try_from(&variables)?;
            Ok(upright(assignment, count, count))
        },
    ))
}

/// Copies a circuit of one input into a builder that may be wider, and keeps its values.
struct Widening<'a> {
    builder: &'a mut CircuitBuilder,
    circuit: &'a Circuit,
    width: &'a Int,
}

impl Widening<'_> {
    fn copy(mut self, input: Wire) -> Vec<Wire> {
        let mut images = vec![input];
        for gate in &self.circuit.gates()[1..] {
            let gate = gate.rewired(|operand| images[operand.index()]);
            images.push(self.gate(gate));
        }
        self.circuit
            .outputs()
            .iter()
            .map(|output| images[output.index()])
            .collect()
    }

    fn gate(&mut self, gate: Gate) -> Wire {
        let b = &mut *self.builder;
        let Some(narrow) = self
            .circuit
            .width()
            .to_usize()
            .filter(|narrow| self.width != narrow)
        else {
            return b.gate(gate);
        };
        let (size, mask) = (b.constant(narrow), b.constant(Int::pow2(narrow) - 1));
        let rotate = |b: &mut CircuitBuilder, word, offset, is_left| {
            let offset = b.rem(offset, size);
            let rest = b.sub(size, offset);
            let (up, down) = if is_left {
                (offset, rest)
            } else {
                (rest, offset)
            };
            let (high, low) = (b.shl_by(word, up), b.shr_by(word, down));
            b.or(high, low)
        };
        let unmasked = match gate {
            Gate::RotateLeft(word, offset) => {
                let offset = b.constant(offset);
                rotate(b, word, offset, true)
            }
            Gate::Binary(Op::RotateLeft, word, offset) => rotate(b, word, offset, true),
            Gate::Binary(Op::RotateRight, word, offset) => rotate(b, word, offset, false),
            gate => b.gate(gate),
        };
        b.and(unmasked, mask)
    }
}

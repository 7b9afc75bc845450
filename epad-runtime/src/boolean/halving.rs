//! The run of a machine as a quantified formula, by repeated halving.
//!
//! This is Savitch's recursion, in the form by which Stockmeyer and Meyer show QBF to be
//! PSPACE-hard. After each round, `from` and `to` are the ends of the piece of the run that the
//! universal variables have picked.

use super::builder::too_large;
use super::{Qbf, QbfBuilder, Signal};
use crate::{Error, ErrorKind, limits};

impl QbfBuilder {
    /// The formula that says: after exactly `2^halvings` steps from `start`, the machine accepts.
    ///
    /// `step` builds the Boolean circuit from a state to the next, and `accepts` the test on the
    /// last state. Each is called once, and may read inputs and index bits. A machine that halts
    /// should stay in its last state; then as many halvings as state bits always suffice.
    ///
    /// A run is there if some middle state splits it so that both halves are. One universal
    /// variable picks the half, so each halving adds only one state's worth of variables.
    ///
    /// ```
    /// # use epad_runtime::boolean::Qbf;
    /// // A counter of two bits starts at the index. Where is its high bit set after two steps?
    /// let mut builder = Qbf::builder();
    /// let start = [builder.index_bit(), builder.index_bit()];
    /// let qbf = builder.finish_machine(
    ///     &start,
    ///     1,
    ///     |builder, state| vec![!state[0], builder.xor(state[0], state[1])],
    ///     |_, state| state[1],
    /// )?;
    /// assert_eq!(qbf.to_circuit()?.eval([])?, 0b0011);
    /// # Ok::<(), epad_runtime::Error>(())
    /// ```
    pub fn finish_machine(
        mut self,
        start: &[Signal],
        halvings: usize,
        step: impl FnOnce(&mut QbfBuilder, &[Signal]) -> Vec<Signal>,
        accepts: impl FnOnce(&mut QbfBuilder, &[Signal]) -> Signal,
    ) -> Result<Qbf, Error> {
        if halvings.saturating_mul(start.len() + 1) > limits::GATES {
            return Err(too_large());
        }
        let last = self.some_state(start.len());
        let (mut from, mut to) = (start.to_vec(), last.clone());
        for _ in 0..halvings {
            let (middle, second_half) = (self.some_state(start.len()), self.forall());
            for ((from, to), middle) in from.iter_mut().zip(&mut to).zip(middle) {
                *from = self.select(second_half, middle, *from);
                *to = self.select(second_half, *to, middle);
            }
        }
        let quantifiers = self.draft.prefix.len();
        let (next, accepted) = (step(&mut self, &from), accepts(&mut self, &last));
        if next.len() != start.len() {
            let (given, needed) = (next.len(), start.len());
            let message = format!("the step gives {given} bits, and a state has {needed}");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        if self.draft.prefix.len() != quantifiers {
            let message =
                "a machine's step and test are plain circuits, and cannot add quantifiers";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let agreements: Vec<Signal> = next
            .into_iter()
            .zip(to)
            .map(|(a, b)| self.iff(a, b))
            .collect();
        let matrix = self.all(agreements.into_iter().chain([accepted]));
        self.finish(matrix)
    }

    fn some_state(&mut self, bits: usize) -> Vec<Signal> {
        (0..bits).map(|_| self.exists()).collect()
    }
}

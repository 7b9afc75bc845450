//! The odd primes, by a segmented sieve of Eratosthenes that holds one short block at a time.

/// The most odd numbers in a block.
const BLOCK: u64 = 1 << 11;

/// The primes from an odd number on, which is at least 3.
pub(in crate::reduce) fn odd_primes_from(first: u64) -> impl Iterator<Item = u64> {
    let length = |start: u64| start.isqrt().clamp(16, BLOCK);
    let starts = std::iter::successors(Some(first), move |&start| Some(start + 2 * length(start)));
    starts.flat_map(move |start| {
        let mut is_prime = vec![true; length(start) as usize];
        for divisor in (3..=(start + 2 * length(start)).isqrt()).step_by(2) {
            let multiple = (start.div_ceil(divisor) | 1).max(divisor) * divisor;
            let marks = is_prime.iter_mut().skip(((multiple - start) / 2) as usize);
            marks
                .step_by(divisor as usize)
                .for_each(|mark| *mark = false);
        }
        let numbers = (start..).step_by(2).zip(is_prime);
        numbers.filter_map(|(number, is_prime)| is_prime.then_some(number))
    })
}

pub(super) fn odd_primes(count: usize) -> Vec<u64> {
    odd_primes_from(3).take(count).collect()
}

//! Cycles among definitions.

use crate::{Error, ErrorKind, Source};

/// The most steps of a cycle that a message lists.
const LISTED_STEPS: usize = 1000;

/// Cycles that share no node, each from its least node; and all nodes, each after its successors
/// except where a cycle closes.
pub fn cycles<'a>(
    count: usize,
    successors: impl Fn(usize) -> &'a [usize],
) -> (Vec<Vec<usize>>, Vec<usize>) {
    let (mut found, mut order) = (Vec::new(), Vec::with_capacity(count));
    let (mut seen, mut depths) = (vec![false; count], vec![None; count]);
    // Each node with its next successor, and the least depth at which a new cycle may start.
    let mut path: Vec<(usize, usize, usize)> = Vec::new();
    for root in 0..count {
        let mut entering = Some((root, 0)).filter(|_| !seen[root]);
        loop {
            if let Some((node, floor)) = entering.take() {
                (seen[node], depths[node]) = (true, Some(path.len()));
                path.push((node, 0, floor));
            }
            let Some((node, next, floor)) = path.last_mut() else {
                break;
            };
            let (node, successor, floor) = (*node, successors(*node).get(*next), *floor);
            *next += 1;
            match successor.map(|&successor| (successor, depths[successor])) {
                None => {
                    depths[node] = None;
                    order.push(node);
                    path.pop();
                }
                Some((successor, _)) if !seen[successor] => entering = Some((successor, floor)),
                Some((_, Some(depth))) if depth >= floor => {
                    let mut cycle: Vec<usize> = path[depth..].iter().map(|step| step.0).collect();
                    let least = (0..cycle.len()).min_by_key(|&position| cycle[position]);
                    cycle.rotate_left(least.unwrap_or(0));
                    found.push(cycle);
                    path.iter_mut()
                        .enumerate()
                        .skip(depth)
                        .for_each(|(depth, step)| step.2 = depth + 1);
                }
                Some(_) => {}
            }
        }
    }
    (found, order)
}

/// The error for a cycle through these names, each with the place where it needs the next.
pub fn cycle_error(plural: &str, steps: &[(&str, Source)]) -> Error {
    let listed = &steps[..steps.len().min(LISTED_STEPS)];
    let mut path: Vec<String> = listed.iter().map(|step| step.0.into()).collect();
    if steps.len() > listed.len() {
        path.push(format!("({} more)", steps.len() - listed.len()));
    }
    let message = format!(
        "the {plural} form a cycle: {} -> {}",
        path.join(" -> "),
        steps[0].0
    );
    let error = Error::new(ErrorKind::Cycle, message).at(&steps[0].1);
    listed
        .iter()
        .enumerate()
        .fold(error, |error, (position, (name, source))| {
            error.label(
                source,
                format!(
                    "`{name}` depends on `{}`",
                    steps[(position + 1) % steps.len()].0
                ),
            )
        })
}

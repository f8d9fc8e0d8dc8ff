//! Putting named formulas in an order in which each comes after those it uses.

use super::code::Body;
use super::names::Names;
use super::{Fault, MAX_CHAIN};
use crate::wording::excerpt;

#[derive(Clone, Copy)]
enum Visit {
    NotYet,
    OnPath,
    /// Holds the length of the longest chain that starts at the formula.
    Done(usize),
}

/// Every formula, each after those that it uses. A cycle is reported as the results first meet it.
pub(super) fn sorted(
    bodies: &[Body],
    first_result: usize,
    names: &Names<'_>,
) -> Result<Vec<usize>, (usize, Fault)> {
    let mut visits = vec![Visit::NotYet; bodies.len()];
    let mut order = Vec::new();
    for root in (first_result..bodies.len()).chain(0..first_result) {
        visit(root, bodies, names, &mut visits, &mut order)?;
    }
    Ok(order)
}

/// Of the `sorted` formulas, the `roots` and all that they use.
pub(super) fn needed(
    bodies: &[Body],
    sorted: &[usize],
    roots: impl IntoIterator<Item = usize>,
) -> Vec<usize> {
    let mut is_needed = vec![false; bodies.len()];
    roots.into_iter().for_each(|root| is_needed[root] = true);
    for &formula in sorted.iter().rev() {
        if is_needed[formula] {
            (bodies[formula].uses.iter()).for_each(|&(used, _)| is_needed[used] = true);
        }
    }
    sorted.iter().copied().filter(|&it| is_needed[it]).collect()
}

struct Step {
    formula: usize,
    uses_done: usize,
    chain: usize,
}

/// Searches depth first, with a path of its own rather than the call stack.
fn visit(
    root: usize,
    bodies: &[Body],
    names: &Names<'_>,
    visits: &mut [Visit],
    order: &mut Vec<usize>,
) -> Result<(), (usize, Fault)> {
    let start = |formula| Step {
        formula,
        uses_done: 0,
        chain: 1,
    };
    if matches!(visits[root], Visit::Done(_)) {
        return Ok(());
    }
    let mut path = vec![start(root)];
    while let Some(step) = path.last_mut() {
        let formula = step.formula;
        visits[formula] = Visit::OnPath;
        let Some((used, range)) = bodies[formula].uses.get(step.uses_done) else {
            visits[formula] = Visit::Done(step.chain);
            order.push(formula);
            path.pop();
            continue;
        };
        let refusal = |message| Err((formula, Fault::new(range.clone(), message)));
        match visits[*used] {
            Visit::NotYet => path.push(start(*used)),
            Visit::OnPath => return refusal(describe_cycle(&path, *used, names)),
            Visit::Done(MAX_CHAIN) => {
                return refusal(format!(
                    "formulas that use one another nest deeper than the limit of {MAX_CHAIN}"
                ));
            }
            Visit::Done(chain) => {
                step.chain = step.chain.max(chain + 1);
                step.uses_done += 1;
            }
        }
    }
    Ok(())
}

fn describe_cycle(path: &[Step], repeated: usize, names: &Names<'_>) -> String {
    const SHOWN: usize = 10;
    let name = |formula| excerpt(names.of_formula(formula));
    let cycle = path.iter().skip_while(|step| step.formula != repeated);
    let mut links: Vec<String> = cycle.take(SHOWN + 1).map(|it| name(it.formula)).collect();
    if let Some(last) = links.get_mut(SHOWN) {
        *last = "…".into();
    }
    let (links, repeated) = (links.join(" → "), name(repeated));
    format!("{repeated} depends on itself, in a cycle: {links} → {repeated}")
}

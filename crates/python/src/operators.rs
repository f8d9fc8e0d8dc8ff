//! Python functions as the engine's variation operator and survival rule.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use emo::{Optimizer, Random, SurvivalRule, Variation};
use optimize::internal::DELIVERED;
use pyo3::prelude::*;

use crate::error::Pending;
use crate::values::{Signature, matrix};

/// The names that `Operators.plugin` may have, and that of a setting which is a function.
const PLUGINS: [&str; 4] = [
    "python variation",
    "python survival",
    "python variation and survival",
    DELIVERED,
];

/// A runner for reading configs, whose plugins do nothing.
pub(crate) fn reader() -> optimize::Runner {
    let add = |runner: optimize::Runner, name| runner.plugin(name, |_| {});
    PLUGINS.into_iter().fold(optimize::Runner::new(), add)
}

/// The attributes of `Operators` in `_operators.py`, which says what each does.
#[derive(FromPyObject)]
pub(crate) struct Operators {
    pub(crate) plugin: Option<String>,
    parents: usize,
    vary: Option<Py<PyAny>>,
    worst: Option<Py<PyAny>>,
    is_repaired: bool,
}

impl Operators {
    /// Gives a function that sets them on an optimizer. What they raise is kept in `pending`.
    pub(crate) fn attacher(self, pending: &Pending) -> impl Fn(&mut Optimizer) + Clone + use<> {
        let (operators, pending) = (Arc::new(self), pending.clone());
        move |optimizer| {
            let attached = Attached {
                operators: Arc::clone(&operators),
                signature: Signature::of(optimizer.problem()),
                pending: pending.clone(),
                has_raised: Arc::default(),
            };
            if operators.vary.is_some() {
                optimizer.set_variation(attached.clone());
            }
            if operators.worst.is_some() {
                optimizer.set_survival_rule(attached);
            }
        }
    }
}

#[derive(Clone)]
struct Attached {
    operators: Arc<Operators>,
    signature: Signature,
    pending: Pending,
    /// Whether the survival rule has ever raised.
    has_raised: Arc<AtomicBool>,
}

impl Attached {
    fn child(&self, py: Python<'_>, parents: &[&[f64]], seed: u64) -> PyResult<Vec<f64>> {
        let (operators, signature) = (&*self.operators, &self.signature);
        let vary = operators.vary.as_ref().expect("it was attached");
        let parents = signature.points(py, parents.iter().copied())?;
        let child = vary
            .bind(py)
            .call1((parents, seed, signature.bounds(py)?))?;
        let refusal = "variation returned a point that is not valid";
        // A repair step may still bring it within its bounds.
        let keep = |problem: &emo::Problem, point: &mut [f64]| match point.len() == problem.width()
            && !point.iter().any(|it| it.is_nan())
        {
            true => Ok(()),
            false => problem.normalize(point),
        };
        match operators.is_repaired {
            true => signature.read_by(keep, &child, refusal),
            false => signature.read(&child, refusal),
        }
    }
}

// After an exception, each gives what the engine refuses. That ends the run with its state saved.

impl Variation for Attached {
    fn parents(&self) -> usize {
        self.operators.parents
    }

    fn vary(&self, parents: &[&[f64]], child: &mut [f64], random: &mut Random) {
        let seed = (random.uniform() * (1_u64 << 52) as f64) as u64;
        match Python::attach(|py| self.child(py, parents, seed)) {
            Ok(bred) => child.copy_from_slice(&bred),
            Err(error) => {
                self.pending.keep(error);
                child.fill(f64::NAN);
            }
        }
    }
}

impl SurvivalRule for Attached {
    fn worst(&self, last_front: &[&[f64]]) -> usize {
        let worst = self.operators.worst.as_ref().expect("it was attached");
        // An exception that came while the front was only looked at has yet to end the run.
        if self.has_raised.load(Relaxed) && self.pending.is_kept() {
            return usize::MAX;
        }
        let chosen = Python::attach(|py| {
            let front = matrix(py, last_front[0].len(), last_front.iter().copied())?;
            worst.call1(py, (front,))?.extract(py)
        });
        chosen.unwrap_or_else(|error| {
            self.pending.keep(error);
            self.has_raised.store(true, Relaxed);
            usize::MAX
        })
    }
}

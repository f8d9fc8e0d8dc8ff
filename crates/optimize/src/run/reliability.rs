//! How reliable a run's front is, for `summary.json`, `status` and the closing summary.

use emo::{Member, Problem};
use serde::{Deserialize, Serialize};

use crate::numbers::percent;

/// The shares of parts as made that meet every constraint, in a run with tolerances.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reliabilities {
    /// What a feasible design must reach: `problem.reliability`.
    pub target: f64,
    /// The least on the front; `None` while none there is known.
    pub least: Option<f64>,
    /// The greatest on the front.
    pub most: Option<f64>,
}

impl Reliabilities {
    /// `None` without tolerances.
    pub(super) fn of(problem: &Problem, front: &[Member<'_>]) -> Option<Self> {
        let shares = || {
            front
                .iter()
                .filter_map(Member::reliability)
                .filter(|it| it.is_finite())
        };
        problem.has_tolerances().then(|| Self {
            target: problem.reliability(),
            least: shares().reduce(f64::min),
            most: shares().reduce(f64::max),
        })
    }

    pub(crate) fn in_words(&self) -> String {
        let target = percent(self.target);
        let Some([least, most]) = self
            .least
            .zip(self.most)
            .map(|it| [it.0, it.1].map(percent))
        else {
            return format!("not known; {target} of parts as made must meet every constraint");
        };
        let from = String::from_iter((least != most).then(|| format!("{least} to ")));
        format!("{from}{most} of parts as made meet every constraint; {target} must")
    }
}

/// Says so, if the front of a run without a feasible design lacks only reliability.
pub(crate) fn unreliability(problem: &Problem, front: &[Member<'_>]) -> Option<String> {
    let holds_as_drawn = |it: &&Member<'_>| {
        problem.violation(&[it.objectives(), it.constraints(), it.records()].concat()) == 0.0
    };
    let best = front
        .iter()
        .filter(holds_as_drawn)
        .filter_map(Member::reliability);
    let best = best.reduce(f64::max)?;
    if best.is_nan() {
        return Some("no design is known to be reliable: too few parts have been evaluated".into());
    } else if best >= problem.reliability() {
        return None;
    }
    let [best, target] = [best, problem.reliability()].map(percent);
    Some(format!(
        "no design is reliable enough: {best} of the best one's parts meet every constraint, and {target} must"
    ))
}

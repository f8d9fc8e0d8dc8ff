//! Survival by exclusive hypervolume: the volume that a member alone dominates within its front.
//!
//! Of equal contributions the newest goes. The order of contributions does not depend on the
//! objectives' units, because the reference point moves with the front's ranges. Penalties
//! and poles have no part in those, so a member with a penalty contributes nothing.

mod boxes;
mod frame;
mod neighbourhood;
mod steps;
#[cfg(test)]
mod tests;

use ndlu_core::Id;

use boxes::Boxes;
use steps::Steps;

use super::Fence;
use super::ranked::Ranked;

/// The contributions of a set of mutually non-dominated members.
#[derive(Debug, Clone)]
enum Contributions {
    Two(Steps),
    More(Box<Boxes>),
}

impl Contributions {
    fn least(&mut self, fence: &Fence) -> Option<Id> {
        match self {
            Self::Two(steps) => steps.least(),
            Self::More(boxes) => boxes.least(fence),
        }
    }
}

macro_rules! either {
    ($contributions:expr, $set:ident => $action:expr) => {
        match $contributions {
            Contributions::Two($set) => $action,
            Contributions::More($set) => $action,
        }
    };
}

#[derive(Debug, Clone)]
pub(super) struct LeastContribution {
    /// Follows the first front at every step: for most of a run it is the last front too.
    first: Contributions,
    /// A later front, brought up to date only when it is the last and has to lose a member.
    later: Contributions,
    leaving: Vec<Id>,
}

impl LeastContribution {
    pub(super) fn new(objectives: usize, population: usize) -> Self {
        let empty = match objectives {
            2 => Contributions::Two(Steps::default()),
            _ => Contributions::More(Box::new(Boxes::new(objectives, population))),
        };
        Self {
            first: empty.clone(),
            later: empty,
            leaving: Vec::new(),
        }
    }

    pub(super) fn inserted(&mut self, ranked: &Ranked, id: Id) {
        if ranked.rank(id) > 0 {
            return;
        }
        let vector = ranked.vector(id);
        either!(&mut self.first, first => {
            first.remove_dominated_by(vector);
            first.insert(id, vector, ranked.birth(id));
        });
    }

    /// `id` is a copy or of the last front, so its going promotes nobody into the first.
    pub(super) fn removed(&mut self, id: Id) {
        either!(&mut self.first, first => first.remove(id));
        either!(&mut self.later, later => later.remove(id));
    }

    pub(super) fn worst(&mut self, ranked: &Ranked, fence: &Fence) -> Id {
        let last = ranked.last_rank();
        let worst = if last == 0 {
            self.first.least(fence)
        } else if ranked.fronts.front_len(last) == 1 {
            ranked.last_front().next()
        } else {
            either!(&mut self.later, later => {
                self.leaving.extend(later.ids().filter(|&id| ranked.rank(id) != last));
                self.leaving.drain(..).for_each(|id| later.remove(id));
                for id in ranked.last_front() {
                    if !later.contains(id) {
                        later.insert(id, ranked.vector(id), ranked.birth(id));
                    }
                }
            });
            self.later.least(fence)
        };
        worst.expect("a front has a member")
    }
}

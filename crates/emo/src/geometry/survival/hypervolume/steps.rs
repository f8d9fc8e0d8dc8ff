//! Contributions with two objectives.
//!
//! The members form a staircase, sorted by the first objective with copies oldest first. Each one
//! alone dominates the rectangle up to its neighbours, so a change touches only those. The two ends
//! count as infinite, which needs no reference point.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use ndlu_core::Id;

use super::Contributions;
use crate::geometry::survival::ranked::Ranked;
use crate::geometry::survival::{ById, Fence};
use crate::lanes::ordinal;

#[derive(Debug, Clone, Copy)]
struct Step {
    id: Id,
    x: f64,
    y: f64,
    birth: u64,
    left: Option<Id>,
    right: Option<Id>,
    area: f64,
}

/// The greatest is the least area, then the newest. Areas are not negative, so their bits order.
type Claim = (Reverse<u64>, u64, usize);

impl Step {
    fn claim(&self) -> Claim {
        (Reverse(self.area.to_bits()), self.birth, self.id.index())
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Steps {
    steps: ById<Option<Step>>,
    /// By `x`, and then by birth.
    order: BTreeMap<(u64, u64), Id>,
    /// Holds for every member a claim to an area no larger than its own. Claims that have become
    /// too small, or have outlived their member, are dealt with when they come to the top.
    claims: BinaryHeap<Claim>,
}

impl Contributions for Steps {
    fn fill(&mut self, ranked: &Ranked) {
        self.order.clear();
        self.claims.clear();
        ranked.last_front().for_each(|id| self.insert(ranked, id));
    }

    fn insert(&mut self, ranked: &Ranked, id: Id) {
        let (vector, birth) = (ranked.vector(id), ranked.birth(id));
        let key = (ordinal(vector[0]), birth);
        let right = self.order.range(key..).next().map(|(_, &id)| id);
        let left = match self.step(right) {
            Some(right) => right.left,
            None => self.order.values().next_back().copied(),
        };
        self.order.insert(key, id);
        let mut step = Step {
            id,
            x: vector[0],
            y: vector[1],
            birth,
            left,
            right,
            area: 0.0,
        };
        step.area = self.area(&step);
        self.steps.set(id, Some(step));
        self.claims.push(step.claim());
        self.relink(left, |left| left.right = Some(id));
        self.relink(right, |right| right.left = Some(id));
        if self.claims.len() > 2 * self.order.len() + 16 {
            self.renew_claims();
        }
    }

    fn remove(&mut self, id: Id) {
        let Some(step) = self.steps.get(id) else {
            return;
        };
        self.steps.set(id, None);
        self.order.remove(&(ordinal(step.x), step.birth));
        self.relink(step.left, |left| left.right = step.right);
        self.relink(step.right, |right| right.left = step.left);
    }

    fn push_out(&mut self, id: Id) {
        self.remove(id);
    }

    fn least(&mut self, _: &Ranked, _: &Fence) -> Option<Id> {
        loop {
            let claim @ (_, birth, index) = *self.claims.peek()?;
            let step = self.steps.at(index).filter(|step| step.birth == birth);
            if let Some(step) = step.filter(|step| step.claim() == claim) {
                return Some(step.id);
            }
            self.claims.pop();
            self.claims.extend(step.map(|step| step.claim()));
        }
    }
}

impl Steps {
    fn step(&self, id: Option<Id>) -> Option<Step> {
        self.steps.get(id?)
    }

    fn area(&self, step: &Step) -> f64 {
        match (self.step(step.left), self.step(step.right)) {
            (Some(left), _) if left.x == step.x => 0.0,
            // A later copy has area 0 and goes first, so any larger area serves for the earlier.
            (Some(left), Some(right)) if right.x > step.x => (right.x - step.x) * (left.y - step.y),
            _ => f64::INFINITY,
        }
    }

    fn relink(&mut self, id: Option<Id>, change: impl FnOnce(&mut Step)) {
        let Some(mut step) = self.step(id) else {
            return;
        };
        change(&mut step);
        let before = step.area;
        step.area = self.area(&step);
        self.steps.set(step.id, Some(step));
        if step.area < before {
            self.claims.push(step.claim());
        }
    }

    fn renew_claims(&mut self) {
        let mut claims = std::mem::take(&mut self.claims).into_vec();
        claims.clear();
        let steps = self.order.values().filter_map(|&id| self.steps.get(id));
        claims.extend(steps.map(|step| step.claim()));
        self.claims = claims.into();
    }
}

//! The feasible members in their fronts, and the rules for which of them is the worst.
//!
//! Every rule's choice is a function of the members' objectives and births and of what is saved with
//! them (whether copies go first, the fence, and the directions' normalization), so that a restored run
//! continues exactly.

mod copies;
mod directions;
mod fence;
mod followed;
mod hypervolume;
mod ranked;
#[cfg(test)]
mod samples;
mod tournament;
mod truncation;

use std::cmp::Ordering;

use ndlu_core::{Fronts, Id};

use directions::Niches;
pub(crate) use directions::{Normalization, weights as spread_weights};
pub(crate) use fence::Fence;
use hypervolume::LeastContribution;
pub(crate) use ranked::ById;
use ranked::{KNOWN, Ranked};

use crate::error::Error;
use crate::plugin::{SURVIVAL_RULE, SurvivalRule};
use crate::settings::{Settings, Survival};

#[derive(Debug, Clone)]
enum Rule {
    Crowding,
    Hypervolume(Box<LeastContribution>),
    Directions(Box<Niches>),
}

/// Vectors are finite and minimized, and ids are of present members.
#[derive(Debug, Clone)]
pub(crate) struct Feasible {
    ranked: Ranked,
    rule: Rule,
    /// Copies are counted at each birth that has none of these bits set: about eight times while
    /// the population turns over once.
    census_mask: u64,
    /// Once copies go first: those that are left, oldest first.
    copies: Option<Vec<Id>>,
    /// Set when a rule that scales the objectives first deletes a member.
    fence: Option<Fence>,
}

impl Feasible {
    pub(crate) fn new(objectives: usize, settings: &Settings) -> Self {
        let population = settings.population;
        let rule = match settings.survival_rule(objectives) {
            // With one objective a front holds only copies, and every rule deletes the newest.
            _ if objectives == 1 => Rule::Crowding,
            Survival::Crowding => Rule::Crowding,
            Survival::Hypervolume => {
                Rule::Hypervolume(Box::new(LeastContribution::new(objectives, population)))
            }
            Survival::Directions => Rule::Directions(Box::new(Niches::new(objectives, population))),
        };
        let ranked = Ranked::new(
            objectives,
            settings.ranking,
            !matches!(rule, Rule::Crowding),
        );
        Self {
            ranked,
            rule,
            census_mask: (population as u64 / 8).next_power_of_two() - 1,
            copies: None,
            fence: None,
        }
    }

    /// `Less` if `a` is the better parent: by rank and then crowding, under every rule.
    #[inline]
    pub(crate) fn compare(&self, a: Id, b: Id) -> Ordering {
        self.ranked.fronts.compare(a, b).expect(KNOWN)
    }

    #[inline(always)]
    pub(crate) fn fronts(&self) -> &Fronts {
        &self.ranked.fronts
    }

    /// Whether [`offer`](Self::offer), without a custom rule, is sure to change nothing for a vector
    /// that a member dominates.
    #[inline]
    pub(crate) fn ignores_the_dominated(&self) -> bool {
        let learns_nothing = match self.rule {
            Rule::Crowding => true,
            Rule::Hypervolume(_) => self.fence.is_some(),
            Rule::Directions(_) => false,
        };
        learns_nothing && self.copies.is_none() && self.fronts().front_count() == 1
    }

    pub(crate) fn insert(&mut self, vector: &[f64], birth: u64) -> Id {
        let id = self.ranked.insert(vector, birth);
        match &mut self.rule {
            Rule::Crowding => {}
            Rule::Hypervolume(rule) => rule.inserted(&self.ranked),
            Rule::Directions(rule) => rule.inserted(&self.ranked, id),
        }
        id
    }

    /// Inserts one of the first members, before any other kind of insertion and before a rule has
    /// chosen. They may come in any order, but copies oldest first.
    pub(crate) fn insert_founder(&mut self, vector: &[f64], birth: u64) -> Id {
        self.ranked.insert_founder(vector, birth)
    }

    /// Takes out a founder that is not in the first front, if there is one.
    pub(crate) fn take_dominated_founder(&mut self) -> Option<Id> {
        let has_later = self.front_count() > 1;
        let id = has_later.then(|| self.ranked.last_front().next())??;
        self.ranked.fronts.remove(id).expect(KNOWN);
        Some(id)
    }

    /// Inserts a newcomer and deletes the worst member. Returns the two, unless they are the same.
    #[inline(always)]
    pub(crate) fn offer(
        &mut self,
        vector: &[f64],
        birth: u64,
        custom: Option<&dyn SurvivalRule>,
    ) -> Result<Option<(Id, Id)>, Error> {
        if let Some(copies) = &mut self.copies {
            if self.ranked.fronts.find(vector).expect(KNOWN).is_some() {
                return Ok(None);
            }
            if let Some(copy) = copies.pop() {
                let id = self.insert(vector, birth);
                self.remove(copy);
                return Ok(Some((id, copy)));
            }
        }
        let swap = self.offer_to_rule(vector, birth, custom)?;
        if birth & self.census_mask == 0 && swap.is_some() && self.copies.is_none() {
            self.count_copies(custom.is_some());
        }
        Ok(swap)
    }

    /// Deletes the worst member by the rule, and returns it. There must be a member.
    pub(crate) fn delete_worst(&mut self) -> Id {
        let worst = self.worst();
        self.remove(worst);
        worst
    }

    pub(crate) fn deletes_copies_first(&self) -> bool {
        self.copies.is_some()
    }

    pub(crate) fn delete_copies_first(&mut self) {
        self.copies = Some(copies::by_age(&self.ranked));
    }

    /// Removes a member of any front. Others may then move up, so the rule starts its fronts afresh.
    pub(crate) fn withdraw(&mut self, id: Id) {
        match &mut self.rule {
            Rule::Crowding => {}
            Rule::Hypervolume(rule) => rule.followed.forget_all(),
            Rule::Directions(rule) => rule.followed.forget_all(),
        }
        self.remove(id);
        self.relist_copies();
    }

    /// Must follow an [`insert`](Self::insert) from outside.
    pub(crate) fn relist_copies(&mut self) {
        if self.deletes_copies_first() {
            self.delete_copies_first();
        }
    }

    #[inline(never)]
    fn count_copies(&mut self, has_custom_rule: bool) {
        // Crowding and hypervolume delete the last front's copies first as it is.
        let sees_copies = !has_custom_rule && !matches!(self.rule, Rule::Directions(_));
        let ranks = self.ranked.last_rank().max(usize::from(!sees_copies));
        // With one objective, equal values are how a run converges, and there is no front to lose.
        if self.ranked.fronts.objectives() > 1 && copies::are_taking_over(&self.ranked, ranks) {
            self.delete_copies_first();
        }
    }

    #[inline(always)]
    fn offer_to_rule(
        &mut self,
        vector: &[f64],
        birth: u64,
        custom: Option<&dyn SurvivalRule>,
    ) -> Result<Option<(Id, Id)>, Error> {
        if matches!(self.rule, Rule::Crowding) && custom.is_none() {
            return Ok(self.ranked.offer(vector, birth));
        }
        let id = self.insert(vector, birth);
        let worst = match custom {
            Some(rule) => ask_rule(rule, &self.ranked),
            None => Ok(self.worst()),
        };
        self.remove(*worst.as_ref().unwrap_or(&id));
        worst.map(|worst| (worst != id).then_some((id, worst)))
    }

    fn worst(&mut self) -> Id {
        let first_fence = || Fence::new(&self.ranked.vectors(), self.ranked.fronts.objectives());
        match &mut self.rule {
            Rule::Crowding => (self.ranked.fronts.most_crowded()).expect("there is a member"),
            Rule::Hypervolume(rule) => {
                rule.worst(&self.ranked, self.fence.get_or_insert_with(first_fence))
            }
            Rule::Directions(rule) => {
                rule.worst(&self.ranked, self.fence.get_or_insert_with(first_fence))
            }
        }
    }

    fn remove(&mut self, id: Id) {
        match &mut self.rule {
            Rule::Crowding => {}
            Rule::Hypervolume(rule) => rule.removed(id),
            Rule::Directions(rule) => rule.removed(id),
        }
        self.ranked.fronts.remove(id).expect(KNOWN);
    }

    pub(crate) fn front_count(&self) -> usize {
        self.ranked.fronts.front_count()
    }

    pub(crate) fn front(&self, rank: usize) -> impl Iterator<Item = Id> {
        self.ranked.fronts.front(rank)
    }

    pub(crate) fn rank(&self, id: Id) -> usize {
        self.ranked.rank(id)
    }

    pub(crate) fn crowding(&self, id: Id) -> f64 {
        self.ranked.fronts.crowding(id).expect(KNOWN)
    }

    pub(crate) fn fence(&self) -> Option<&Fence> {
        self.fence.as_ref()
    }

    pub(crate) fn restore_fence(&mut self, saved: Fence) -> Result<(), String> {
        if !saved.fits(self.ranked.fronts.objectives()) {
            return Err("the limits for outliers do not fit the objectives".into());
        }
        self.fence = Some(saved);
        Ok(())
    }

    pub(crate) fn normalization(&self) -> Option<&Normalization> {
        match &self.rule {
            Rule::Directions(rule) => rule.normalization(),
            _ => None,
        }
    }

    pub(crate) fn restore_normalization(&mut self, saved: Normalization) -> Result<(), String> {
        match &mut self.rule {
            Rule::Directions(rule) if saved.fits(self.ranked.fronts.objectives()) => {
                rule.adopt(saved, &self.ranked);
                Ok(())
            }
            _ => Err("the normalization does not fit the survival rule".into()),
        }
    }
}

fn ask_rule(rule: &dyn SurvivalRule, ranked: &Ranked) -> Result<Id, Error> {
    let mut members: Vec<Id> = ranked.last_front().collect();
    if let [only] = members[..] {
        return Ok(only);
    }
    ranked.put_oldest_first(&mut members);
    let vectors: Vec<&[f64]> = members.iter().map(|&id| ranked.vector(id)).collect();
    let index = rule.worst(&vectors);
    members.get(index).copied().ok_or_else(|| Error::Plugin {
        part: SURVIVAL_RULE,
        message: format!("chose index {index} in a front of {}", members.len()),
    })
}

//! Follows who is in the fronts that have lately been the last, for a rule that keeps a structure
//! over the last front's members.
//!
//! While a run converges, small fronts keep opening behind a large one and being used up. So several
//! fronts are followed at once, each at a *desk*, where the rule has its structure for it.
//!
//! Invariant: a member is in a desk's front exactly if it has that desk's ticket.

use ndlu_core::Id;

use super::ranked::{ById, Ranked};

pub(super) const DESKS: usize = 4;
/// After this many changes for each member, following a front has cost more than starting afresh.
const PATIENCE: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    /// It is dominated by a member that is about to join.
    PushedOut,
    Joined,
}

#[derive(Debug, Clone, Copy)]
struct Desk {
    label: u32,
    /// Never 0, and never used again.
    ticket: u64,
    members: usize,
    /// Since the front was last asked for.
    changes: usize,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Followed {
    desks: [Option<Desk>; DESKS],
    tickets: ById<u64>,
    issued: u64,
}

impl Followed {
    /// Reports what the latest insertion changed at each desk, those pushed out first.
    #[inline]
    pub(super) fn inserted(&mut self, ranked: &Ranked, mut report: impl FnMut(usize, Id, Change)) {
        if self.desks.iter().all(Option::is_none) {
            return;
        }
        for &id in ranked.moved() {
            if let Some(desk) = self.removed(id) {
                report(desk, id, Change::PushedOut);
            }
        }
        for &id in ranked.moved() {
            let label = ranked.label(ranked.rank(id));
            if let Some((index, desk)) = self.find(|desk| desk.label == label) {
                desk.members += 1;
                desk.changes += 1;
                let (ticket, is_idle) = (desk.ticket, desk.changes > PATIENCE * (desk.members + 8));
                self.tickets.set(id, ticket);
                report(index, id, Change::Joined);
                if is_idle {
                    self.desks[index] = None;
                }
            }
        }
    }

    /// The desk that the member leaves, if its front is followed.
    #[inline]
    pub(super) fn removed(&mut self, id: Id) -> Option<usize> {
        let ticket = self.tickets.get(id);
        let (index, desk) = self.find(|desk| desk.ticket == ticket)?;
        desk.members -= 1;
        if desk.members == 0 {
            self.desks[index] = None;
        }
        self.tickets.set(id, 0);
        Some(index)
    }

    /// The last front's desk, and whether it is new there: then the caller has to fill it.
    #[inline]
    pub(super) fn last(&mut self, ranked: &Ranked) -> (usize, bool) {
        let label = ranked.label(ranked.last_rank());
        if let Some((index, desk)) = self.find(|desk| desk.label == label) {
            desk.changes = 0;
            return (index, false);
        }
        self.issued += 1;
        let mut desk = Desk {
            label,
            ticket: self.issued,
            members: 0,
            changes: 0,
        };
        for id in ranked.last_front() {
            self.tickets.set(id, desk.ticket);
            desk.members += 1;
        }
        let members = |&index: &usize| self.desks[index].map_or(0, |desk| desk.members);
        let emptiest = (0..DESKS).min_by_key(members).unwrap_or(0);
        self.desks[emptiest] = Some(desk);
        (emptiest, true)
    }

    /// The desks that have a front.
    #[inline]
    pub(super) fn busy(&self) -> impl Iterator<Item = usize> {
        (0..DESKS).filter(|&index| self.desks[index].is_some())
    }

    pub(super) fn forget_all(&mut self) {
        self.desks = [None; DESKS];
    }

    #[inline]
    fn find(&mut self, is_wanted: impl Fn(&Desk) -> bool) -> Option<(usize, &mut Desk)> {
        let mut desks = self.desks.iter_mut().enumerate();
        desks.find_map(|(index, desk)| Some((index, desk.as_mut().filter(|it| is_wanted(it))?)))
    }
}

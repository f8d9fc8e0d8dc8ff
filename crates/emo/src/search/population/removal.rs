//! Takes a member out whose results no longer hold, which leaves its seat for the next newcomer.

use super::{Population, Standing};
use crate::lanes::LANES;
use crate::study::Design;

impl Population {
    /// Removes `design`, if it is a member, as [`vacate`](Self::vacate) does. It costs a look at every member.
    pub(crate) fn remove(&mut self, design: Design<'_>) -> Option<usize> {
        let results = design.results?;
        // Records may be NaN, which is not equal to itself.
        let is_same = |(a, b): (&f64, &f64)| a.to_bits() == b.to_bits();
        let seat = (0..self.len()).find(|&seat| {
            self.point(seat) == design.point && self.results(seat).iter().zip(results).all(is_same)
        })?;
        self.vacate(seat)
    }

    /// Removes the member in `seat`. Returns the seat if the last member has moved into it.
    pub(crate) fn vacate(&mut self, seat: usize) -> Option<usize> {
        self.clear_backlog();
        if let Standing::Feasible(id) = self.ranks.standings.swap_remove(seat) {
            self.ranks.feasible.withdraw(id);
        }
        self.births.swap_remove(seat);
        let last = self.len();
        let last_row = last * self.stride..(last + 1) * self.stride;
        self.rows.copy_within(last_row, seat * self.stride);
        self.rows.truncate(last * self.stride + LANES);

        let others = self.infeasible.drain().filter(|it| it.seat != seat);
        let mut others = Vec::from_iter(others);
        (others.iter_mut().filter(|it| it.seat == last)).for_each(|it| it.seat = seat);
        self.infeasible = others.into();
        if let Standing::Feasible(id) = *self.ranks.standings.get(seat)? {
            self.ranks.seat_feasible(seat, id);
        }
        Some(seat)
    }
}

//! Comments that say how many columns are variables, objectives and constraints, as at the top of
//! MOEA Framework's result files.

use std::collections::BTreeSet;
use std::iter::repeat_n;

use emo::Goal;

use super::raw_rows::leading_comments;
use super::roles::Role;
use crate::wording::counted;

#[derive(Debug, Default)]
pub(super) struct Declaration {
    variables: usize,
    objectives: usize,
    constraints: usize,
    /// The numbers, from 1, of the objectives that it says are maximized.
    maximized: BTreeSet<usize>,
}

impl Declaration {
    /// Reads `# NumberOfObjectives=2`, which was `# Objectives = 2` before MOEA Framework 5.
    pub(super) fn find(text: &str) -> Option<Self> {
        let mut found = Self::default();
        for (key, value) in leading_comments(text, 0).filter_map(|it| it.1.split_once('=')) {
            let value = value.trim_matches([' ', '\t', ',', ';']);
            let count = value.parse::<u32>().unwrap_or(0) as usize;
            let maximizes = value.starts_with("Maximize");
            match key.trim().trim_start_matches("NumberOf") {
                "Variables" => found.variables = count,
                "Objectives" => found.objectives = count,
                "Constraints" => found.constraints = count,
                key if maximizes => found.maximized.extend(defined_objective(key)),
                _ => {}
            }
        }
        (found.objectives > 0).then_some(found)
    }

    /// The counts of variables and of constraints that a row may have: a file may omit either.
    fn forms(&self) -> [(usize, usize); 3] {
        let (variables, constraints) = (self.variables, self.constraints);
        [(variables, constraints), (variables, 0), (0, 0)]
    }

    pub(super) fn widths(&self) -> [usize; 3] {
        self.forms()
            .map(|(variables, constraints)| variables + self.objectives + constraints)
    }

    /// The role of each of `width` columns, or why the declaration does not fit them.
    pub(super) fn roles(&self, width: usize) -> Result<Vec<Role>, String> {
        let Some(form) = self.widths().iter().position(|&it| it == width) else {
            return Err(format!(
                "its comments declare {}, {} and {}, but its rows have {}",
                counted(self.variables, "variable"),
                counted(self.objectives, "objective"),
                counted(self.constraints, "constraint"),
                counted(width, "cell"),
            ));
        };
        let (variables, constraints) = self.forms()[form];
        let objective = |number| match self.maximized.contains(&number) {
            true => Role::Objective(Some(Goal::Maximize)),
            false => Role::Objective(Some(Goal::Minimize)),
        };
        let roles = repeat_n(Role::Variable, variables)
            .chain((1..=self.objectives).map(objective))
            .chain(repeat_n(Role::Constraint, constraints));
        Ok(roles.collect())
    }
}

/// The number in a key such as `Objective.2.Definition`.
fn defined_objective(key: &str) -> Option<usize> {
    let rest = key.strip_prefix("Objective.")?;
    rest.strip_suffix(".Definition")?.parse().ok()
}

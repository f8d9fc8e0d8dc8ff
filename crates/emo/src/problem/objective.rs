use serde::{Deserialize, Serialize};

/// Which way an [`Objective`] improves.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    /// Smaller is better.
    #[default]
    Minimize,
    /// Larger is better.
    Maximize,
}

impl Goal {
    /// The factor that turns a value into one to minimize, and back.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }
}

/// A named result to make as small, or as large, as possible.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Objective {
    name: String,
    goal: Goal,
}

impl Objective {
    /// A result to make small.
    pub fn minimize(name: impl Into<String>) -> Self {
        let (name, goal) = (name.into(), Goal::Minimize);
        Self { name, goal }
    }

    /// A result to make large.
    pub fn maximize(name: impl Into<String>) -> Self {
        let (name, goal) = (name.into(), Goal::Maximize);
        Self { name, goal }
    }

    /// The objective's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Which way it improves.
    pub fn goal(&self) -> Goal {
        self.goal
    }
}

//! The list of built-in problems.

use std::sync::LazyLock;

use crate::definition::Definition;
use crate::suites::{classics, ctp, das_cmop, dtlz, engineering, mw, wfg, zdt};

/// A built-in problem's name, summary and standard size.
#[derive(Debug)]
pub struct Entry {
    name: &'static str,
    summary: &'static str,
    pub(crate) definition: &'static dyn Definition,
}

impl Entry {
    /// The name, in lower case.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on its front, and what makes it hard.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The standard number of variables, with the standard number of objectives.
    pub fn variables(&self) -> usize {
        let position = self.definition.position(self.objectives()).unwrap_or(0);
        self.definition.widths(self.objectives(), position).standard
    }

    /// The standard number of objectives. DTLZ, WFG, MW4, MW8 and MW14 take others.
    pub fn objectives(&self) -> usize {
        self.definition.objectives()
    }

    /// The number of constraints.
    pub fn constraints(&self) -> usize {
        self.definition.constraints()
    }
}

/// Every built-in problem.
pub fn catalog() -> &'static [Entry] {
    static CATALOG: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        #[rustfmt::skip]
        let suites = [
            zdt::ROWS, dtlz::ROWS, wfg::ROWS, classics::ROWS, ctp::ROWS, mw::ROWS, das_cmop::ROWS,
            engineering::ROWS,
        ];
        let entry = |&(name, summary, definition)| Entry {
            name,
            summary,
            definition,
        };
        suites.into_iter().flatten().map(entry).collect()
    });
    &CATALOG
}

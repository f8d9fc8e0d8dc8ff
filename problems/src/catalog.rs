//! The list of built-in problems.

use crate::constrained::{self, Constrained};
use crate::dtlz::Dtlz;
use crate::zdt::Zdt;

/// A built-in problem's name, summary and standard size.
#[derive(Debug)]
pub struct Entry {
    name: &'static str,
    summary: &'static str,
    pub(crate) family: Family,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Family {
    Zdt(Zdt),
    Dtlz(Dtlz),
    Constrained(&'static Constrained),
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
        match self.family {
            Family::Zdt(zdt) => zdt.standard_variables(),
            Family::Dtlz(dtlz) => self.objectives() - 1 + dtlz.standard_distance_variables(),
            Family::Constrained(problem) => problem.bounds.len(),
        }
    }

    /// The standard number of objectives. Only the DTLZ problems take another.
    pub fn objectives(&self) -> usize {
        if matches!(self.family, Family::Dtlz(_)) {
            3
        } else {
            2
        }
    }

    /// The number of constraints.
    pub fn constraints(&self) -> usize {
        match self.family {
            Family::Constrained(problem) => problem.constraints,
            _ => 0,
        }
    }
}

/// Every built-in problem.
pub fn catalog() -> &'static [Entry] {
    &CATALOG
}

const fn entry(name: &'static str, family: Family, summary: &'static str) -> Entry {
    Entry {
        name,
        summary,
        family,
    }
}

#[rustfmt::skip]
static CATALOG: [Entry; 18] = [
    entry("zdt1", Family::Zdt(Zdt::One), "convex front"),
    entry("zdt2", Family::Zdt(Zdt::Two), "concave front"),
    entry("zdt3", Family::Zdt(Zdt::Three), "front in five pieces"),
    entry("zdt4", Family::Zdt(Zdt::Four), "convex front behind many local ones"),
    entry("zdt5", Family::Zdt(Zdt::Five), "boolean variables; deceptive"),
    entry("zdt6", Family::Zdt(Zdt::Six), "concave front, unevenly reached"),
    entry("dtlz1", Family::Dtlz(Dtlz::One), "flat front behind many local ones"),
    entry("dtlz2", Family::Dtlz(Dtlz::Two), "spherical front"),
    entry("dtlz3", Family::Dtlz(Dtlz::Three), "spherical front behind many local ones"),
    entry("dtlz4", Family::Dtlz(Dtlz::Four), "spherical front, unevenly reached"),
    entry("dtlz5", Family::Dtlz(Dtlz::Five), "front that is a curve"),
    entry("dtlz6", Family::Dtlz(Dtlz::Six), "front that is a curve, hard to approach"),
    entry("dtlz7", Family::Dtlz(Dtlz::Seven), "front in disconnected patches"),
    entry("bnh", Family::Constrained(&constrained::BNH), "Binh and Korn: convex front"),
    entry("srn", Family::Constrained(&constrained::SRN), "Srinivas and Deb: front cut by both constraints"),
    entry("tnk", Family::Constrained(&constrained::TNK), "Tanaka: broken front along a wavy constraint"),
    entry("osy", Family::Constrained(&constrained::OSY), "Osyczka and Kundu: front along five sets of constraints"),
    entry("welded_beam", Family::Constrained(&constrained::WELDED_BEAM), "a beam's cost against its deflection"),
];

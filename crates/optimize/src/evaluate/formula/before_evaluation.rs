//! The formulas that are of use before a program or a function is asked: the variables' conditions, and
//! the objectives and constraints that can be computed from a point and from guesses of other results.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use emo::Problem;

use super::code::{self, Instruction};
use super::names::Names;
use super::{Fault, Parsed, Texts, order};
use crate::evaluate::scenario_values;
use crate::wording::excerpt;

#[derive(Debug)]
pub(crate) struct BeforeEvaluation {
    /// One for each of [`Texts::conditions`].
    pub(crate) conditions: Vec<PointFormula>,
    /// By objective and constraint, its formula. There are none if every result has a formula, since
    /// computing one is then an evaluation, and has to count as one. One that uses a scenario's value
    /// is left out too.
    pub(crate) results: Vec<Option<PointFormula>>,
}

/// One formula of a point, and perhaps of results that have no formula.
#[derive(Clone, Debug)]
pub(crate) struct PointFormula {
    group: Arc<Group>,
    register: usize,
    /// For each such result that it uses, its place among the results and its register.
    given: Vec<(usize, usize)>,
}

/// Formulas that are computed together. They are asked for one by one, mostly for the same point,
/// so the registers keep the values of the latest.
#[derive(Debug)]
struct Group {
    instructions: Vec<Instruction>,
    /// The places in a point that the instructions read.
    inputs: Vec<usize>,
    width: usize,
    registers: Mutex<Vec<f64>>,
}

/// What a formula uses, itself or through others.
#[derive(Clone, Copy, Default)]
struct Needs {
    /// A result that has no formula, by its index among the formulas.
    given: Option<usize>,
    /// The last of the variables that have a condition.
    conditional: Option<usize>,
    /// A value of the scenarios, by its place among them.
    scenario_value: Option<usize>,
}

impl BeforeEvaluation {
    pub(super) fn new(
        problem: &Problem,
        texts: Texts<'_>,
        parsed: &Parsed,
        names: &Names<'_>,
    ) -> Result<Self, (usize, Fault)> {
        let owners = super::owners(problem);
        let needs = needs(problem, texts, parsed, &owners);

        let first_condition = texts.lets.len() + texts.results.len();
        for (formula, (own, text)) in (first_condition..).zip(texts.conditions) {
            if let Some(message) = condition_fault(needs[formula], own, problem, names) {
                return Err((formula, Fault::new(0..text.len(), message)));
            }
        }
        let conditions = first_condition..parsed.bodies.len();
        let of_conditions = Group::new(parsed, conditions.clone(), &owners);

        let (first, has_evaluator) = (texts.lets.len(), texts.results.contains(&None));
        let results = first..first + problem.objectives().len() + problem.constraints().len();
        let is_known = |&formula: &usize| {
            has_evaluator
                && texts.results[formula - first].is_some()
                && needs[formula].scenario_value.is_none()
        };
        // Constraints of the point alone are checked often, so they do not pay for the others.
        let is_check = |&formula: &usize| {
            formula - first >= problem.objectives().len() && needs[formula].given.is_none()
        };
        let (checks, others): (Vec<_>, Vec<_>) =
            results.clone().filter(is_known).partition(is_check);
        let [of_checks, of_others] = [checks, others].map(|it| Group::new(parsed, it, &owners));

        let register = |formula| parsed.assembler.register_of(formula) as usize;
        let member = |group: &Arc<Group>, formula: usize| {
            let used = needs[formula]
                .given
                .map(|_| order::needed(&parsed.bodies, &parsed.order, [formula]));
            let given = (used.into_iter().flatten())
                .filter(|&it| parsed.bodies[it].instructions.is_empty());
            PointFormula {
                group: Arc::clone(group),
                register: register(formula),
                given: given.map(|it| (it - first, register(it))).collect(),
            }
        };
        let group = |formula| {
            if is_check(&formula) {
                &of_checks
            } else {
                &of_others
            }
        };
        Ok(Self {
            conditions: conditions.map(|it| member(&of_conditions, it)).collect(),
            results: results
                .map(|it| is_known(&it).then(|| member(group(it), it)))
                .collect(),
        })
    }
}

/// By formula. `owners` has the variable of each place in a point.
fn needs(problem: &Problem, texts: Texts<'_>, parsed: &Parsed, owners: &[usize]) -> Vec<Needs> {
    let mut is_conditional = vec![false; problem.variables().len()];
    for (variables, _) in texts.conditions {
        is_conditional[variables.clone()].fill(true);
    }
    let mut needs = vec![Needs::default(); parsed.bodies.len()];
    for &formula in &parsed.order {
        let body = &parsed.bodies[formula];
        let read = body.instructions.iter().flat_map(Instruction::operands);
        let of_scenario = &parsed.scenario.range;
        let scenario_value = read.clone().find(|it| of_scenario.contains(it));
        let variables = read.filter_map(|register| owners.get(register).copied());
        let own = Needs {
            given: body.instructions.is_empty().then_some(formula),
            conditional: variables.filter(|&it| is_conditional[it]).max(),
            scenario_value: scenario_value.map(|it| it - of_scenario.start),
        };
        needs[formula] = body.uses.iter().fold(own, |all, &(used, _)| Needs {
            given: all.given.or(needs[used].given),
            conditional: all.conditional.max(needs[used].conditional),
            scenario_value: all.scenario_value.or(needs[used].scenario_value),
        });
    }
    needs
}

/// Inactive variables get their fixed values in order, so a condition must not look ahead.
fn condition_fault(
    needs: Needs,
    own: &Range<usize>,
    problem: &Problem,
    names: &Names<'_>,
) -> Option<String> {
    if let Some(result) = needs.given {
        let name = excerpt(names.of_formula(result));
        return Some(format!(
            "`when` is decided before an evaluation, so it cannot use the result {name}"
        ));
    }
    if let Some(place) = needs.scenario_value {
        let name = excerpt(scenario_values::names(problem).nth(place)?);
        return Some(format!(
            "a design is the same in every scenario, so `when` cannot use the scenarios' value {name}"
        ));
    }
    let used = needs.conditional.filter(|&it| it >= own.start)?;
    let name = excerpt(problem.variables()[used].name());
    Some(match own.contains(&used) {
        true => format!("the `when` of {name} cannot use that variable itself"),
        false => format!(
            "{name} has a `when` too, so it must come before the variable that depends on it"
        ),
    })
}

impl Group {
    fn new(parsed: &Parsed, roots: impl IntoIterator<Item = usize>, owners: &[usize]) -> Arc<Self> {
        let (instructions, initial) = parsed.program(roots);
        let read = instructions.iter().flat_map(Instruction::operands);
        let variables: BTreeSet<_> = read.filter_map(|register| owners.get(register)).collect();
        let inputs = (0..owners.len()).filter(|&place| variables.contains(&owners[place]));
        let mut registers = [vec![0.0; owners.len()], initial].concat();
        code::execute(&instructions, &mut registers);
        Arc::new(Self {
            inputs: inputs.collect(),
            width: owners.len(),
            registers: Mutex::new(registers),
            instructions,
        })
    }
}

impl PointFormula {
    /// The places, among the results, of those without a formula that it uses.
    pub(crate) fn inputs(&self) -> impl ExactSizeIterator<Item = usize> {
        self.given.iter().map(|it| it.0)
    }

    /// `arguments` are a point, and then a value for each of the [`inputs`](Self::inputs).
    pub(crate) fn value(&self, arguments: &[f64]) -> f64 {
        let group = &*self.group;
        let mut registers = (group.registers.lock()).unwrap_or_else(PoisonError::into_inner);
        let of_point = group.inputs.iter().map(|&place| (place, arguments[place]));
        let given = self.given.iter().zip(&arguments[group.width..]);
        let mut is_new = false;
        for (register, value) in of_point.chain(given.map(|(it, &value)| (it.1, value))) {
            is_new |= registers[register].to_bits() != value.to_bits();
            registers[register] = value;
        }
        if is_new {
            code::execute(&group.instructions, &mut registers);
        }
        registers[self.register]
    }

    /// Whether it, or a formula that is computed with it, reads this place in a point.
    pub(super) fn may_read(&self, place: usize) -> bool {
        self.group.inputs.binary_search(&place).is_ok()
    }

    /// A condition that is undefined does not hold.
    pub(crate) fn holds(&self, point: &[f64]) -> bool {
        self.value(point).abs() > 0.0
    }
}

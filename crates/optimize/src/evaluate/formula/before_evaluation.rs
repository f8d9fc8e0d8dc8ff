//! The formulas that need only a point: the variables' conditions, and the constraints that can be
//! checked before a program or a function is asked.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use emo::Problem;

use super::code::{self, Instruction};
use super::names::Names;
use super::{Fault, Parsed, Texts};
use crate::wording::excerpt;

#[derive(Debug)]
pub(crate) struct BeforeEvaluation {
    /// One for each of [`Texts::conditions`].
    pub(crate) conditions: Vec<PointFormula>,
    /// By constraint, its formula if that uses only variables. There are none if every result has a
    /// formula, since an evaluation then costs no more than a check.
    pub(crate) constraints: Vec<Option<PointFormula>>,
}

/// One formula of a point.
#[derive(Clone, Debug)]
pub(crate) struct PointFormula {
    group: Arc<Group>,
    register: usize,
}

/// Formulas that are computed together. They are asked for one by one, mostly for the same point,
/// so the registers keep the values of the latest.
#[derive(Debug)]
struct Group {
    instructions: Vec<Instruction>,
    /// The places in a point that the instructions read.
    inputs: Vec<usize>,
    registers: Mutex<Vec<f64>>,
}

/// What a formula uses, itself or through others.
#[derive(Clone, Copy, Default)]
struct Needs {
    /// A result that has no formula, by its index among the formulas.
    given: Option<usize>,
    /// The last of the variables that have a condition.
    conditional: Option<usize>,
}

impl BeforeEvaluation {
    pub(super) fn new(
        problem: &Problem,
        texts: Texts<'_>,
        parsed: &Parsed,
        names: &Names<'_>,
    ) -> Result<Self, (usize, Fault)> {
        let variables = problem.variables().iter().enumerate();
        let owners = variables.flat_map(|(index, it)| std::iter::repeat_n(index, it.width()));
        let owners: Vec<usize> = owners.collect();
        let needs = needs(problem, texts, parsed, &owners);

        let first_condition = texts.lets.len() + texts.results.len();
        for (formula, (own, text)) in (first_condition..).zip(texts.conditions) {
            if let Some(message) = condition_fault(needs[formula], own, problem, names) {
                return Err((formula, Fault::new(0..text.len(), message)));
            }
        }
        let conditions = first_condition..parsed.bodies.len();
        let of_conditions = Group::new(parsed, conditions.clone(), &owners);

        let first_constraint = texts.lets.len() + problem.objectives().len();
        let constraints = first_constraint..first_constraint + problem.constraints().len();
        let has_evaluator = texts.results.contains(&None);
        let is_early = |&formula: &usize| has_evaluator && needs[formula].given.is_none();
        let of_constraints = Group::new(parsed, constraints.clone().filter(is_early), &owners);

        let member = |group: &Arc<Group>, formula| PointFormula {
            group: Arc::clone(group),
            register: parsed.assembler.register_of(formula) as usize,
        };
        Ok(Self {
            conditions: conditions.map(|it| member(&of_conditions, it)).collect(),
            constraints: constraints
                .map(|it| is_early(&it).then(|| member(&of_constraints, it)))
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
        let variables = read.filter_map(|register| owners.get(register).copied());
        let own = Needs {
            given: body.instructions.is_empty().then_some(formula),
            conditional: variables.filter(|&it| is_conditional[it]).max(),
        };
        needs[formula] = body.uses.iter().fold(own, |all, &(used, _)| Needs {
            given: all.given.or(needs[used].given),
            conditional: all.conditional.max(needs[used].conditional),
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
            registers: Mutex::new(registers),
            instructions,
        })
    }
}

impl PointFormula {
    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        let group = &*self.group;
        let mut registers = (group.registers.lock()).unwrap_or_else(PoisonError::into_inner);
        let mut is_new = false;
        for &place in &group.inputs {
            is_new |= registers[place].to_bits() != point[place].to_bits();
            registers[place] = point[place];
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

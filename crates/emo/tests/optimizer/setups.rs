//! Problems and settings that several tests share.

use emo::{
    Constraint, Crossover, Failure, Objective, Optimizer, Problem, Search, Settings, Stop,
    Survival, Variable,
};

pub(crate) const RULES: [Survival; 3] = [
    Survival::Crowding,
    Survival::Hypervolume,
    Survival::Directions,
];

pub(crate) fn budget(evaluations: u64) -> Settings {
    Settings::default().stop(Stop::default().evaluations(evaluations))
}

/// Every survival rule with every kind of crossover.
pub(crate) fn searches(base: &Settings) -> Vec<Settings> {
    let kinds = [Crossover::sbx(), Crossover::de(), Crossover::adaptive()];
    let with = |rule| kinds.map(|kind| base.clone().survival(rule).crossover(kind));
    RULES.into_iter().flat_map(with).collect()
}

/// NSGA-II with a small population, and the search that needs no settings.
pub(crate) fn both_searches(evaluations: u64) -> [Settings; 2] {
    let settings = budget(evaluations).population(20).archive(true);
    [settings.clone(), settings.search(Search::Auto)]
}

/// Runs to the end by hand, and gives every point that was evaluated. Each is one of the problem's.
pub(crate) fn evaluated_points(
    optimizer: &mut Optimizer,
    function: impl Fn(&[f64]) -> Vec<f64>,
) -> Vec<Vec<f64>> {
    let mut points = Vec::new();
    while let Some(job) = optimizer.ask().unwrap() {
        let (id, point) = (job.id(), job.variables().to_vec());
        optimizer.problem().check(&point).unwrap();
        optimizer.tell(id, &function(&point)).unwrap();
        points.push(point);
    }
    points
}

/// These variables, with two objectives to minimize.
pub(crate) fn with_variables(variables: impl IntoIterator<Item = Variable>) -> Problem {
    let objectives = [Objective::minimize("a"), Objective::minimize("b")];
    Problem::new(variables, objectives, []).unwrap()
}

/// Two variables in the unit square and two objectives, for [`trade_off`].
pub(crate) fn square(settings: Settings) -> Optimizer {
    Optimizer::new(Problem::real(&[(0.0, 1.0); 2], 2).unwrap(), settings).unwrap()
}

pub(crate) fn trade_off(x: &[f64], f: &mut [f64]) -> Result<(), Failure> {
    f.copy_from_slice(&[x[0], 1.0 - x[0] + (x[1] - 0.3).abs()]);
    Ok(())
}

/// Every kind of variable, both goals and a constraint, for [`design`].
pub(crate) fn mixed(settings: Settings) -> Optimizer {
    let problem = Problem::new(
        [
            Variable::real("width", -1.0, 2.0),
            Variable::integer("ribs", -2, 5),
            Variable::boolean("coated"),
            Variable::choice("metal", ["steel", "brass", "tin"]),
            Variable::permutation("order", 4),
        ],
        [
            Objective::minimize("cost"),
            Objective::maximize("strength"),
            Objective::minimize("noise"),
        ],
        [Constraint::at_most("mass", 4.0)],
    );
    Optimizer::new(problem.unwrap(), settings).unwrap()
}

/// Fails for about one random point in ten.
pub(crate) fn design(x: &[f64], f: &mut [f64]) -> Result<(), Failure> {
    if x[0] < -0.7 {
        return Err("too narrow".into());
    }
    f[0] = x[0] * x[0] + x[1] + x[2] + 0.1 * x[4];
    f[1] = x[0] + 0.5 * x[1] + x[3] - 0.1 * x[5];
    f[2] = (x[0] - 1.0).abs() + x[3] - x[2];
    f[3] = x[0] + x[1];
    Ok(())
}

/// All that can be seen of the members, to the bit.
pub(crate) fn fingerprint(optimizer: &Optimizer) -> Vec<Vec<u64>> {
    let bits = |member: &emo::Member<'_>| {
        let standing = [member.rank() as f64, member.crowding()];
        let parts = [
            member.variables(),
            member.objectives(),
            member.constraints(),
            &standing,
        ];
        parts.concat().iter().map(|value| value.to_bits()).collect()
    };
    optimizer.population().iter().map(bits).collect()
}

pub(crate) fn objectives(optimizer: &Optimizer) -> Vec<Vec<f64>> {
    let members = optimizer.population();
    members.iter().map(|it| it.objectives().to_vec()).collect()
}

pub(crate) fn ask(optimizer: &mut Optimizer) -> u64 {
    optimizer.ask().unwrap().unwrap().id()
}

pub(crate) fn tell_all<const N: usize>(optimizer: &mut Optimizer, results: &[[f64; N]]) {
    for results in results {
        let id = ask(optimizer);
        optimizer.tell(id, results).unwrap();
    }
}

pub(crate) fn restored(optimizer: &Optimizer) -> Optimizer {
    serde_json::from_str(&serde_json::to_string(optimizer).unwrap()).unwrap()
}

/// The saved fields, as text in format 2 has them. An optimizer is restored from these too.
pub(crate) fn saved_fields(optimizer: &Optimizer) -> serde_json::Value {
    let fields = ciborium::Value::serialized(optimizer).unwrap();
    let mut fields = serde_json::to_value(fields).unwrap();
    let state: Vec<u8> = serde_json::from_value(fields["search"].take()).unwrap();
    let state: ciborium::Value = ciborium::from_reader(&state[..]).unwrap();
    let name = if state.is_map() { "auto" } else { "rates" };
    fields[name] = serde_json::to_value(state).unwrap();
    if let Some(rows) = fields.pointer_mut("/archive/rows") {
        let bytes: Vec<u8> = serde_json::from_value(rows.take()).unwrap();
        let numbers = bytes.as_chunks().0.iter();
        *rows = numbers.map(|&it| f64::from_le_bytes(it)).collect();
    }
    fields
}

//! A portfolio whose shares sum to 1, with its own variation, repair step and survival rule.

use emo::{Objective, Optimizer, Problem, Random, Settings, SurvivalRule, Variable, Variation};

/// Each asset's name, return and variance.
const ASSETS: [(&str, f64, f64); 3] = [
    ("bonds", 2.0, 1.0),
    ("land", 5.0, 9.0),
    ("shares", 8.0, 36.0),
];

/// Moves part of one holding into another.
struct Rebalance;

impl Variation for Rebalance {
    fn parents(&self) -> usize {
        1
    }

    fn vary(&self, _parents: &[&[f64]], child: &mut [f64], random: &mut Random) {
        let (from, to) = (random.below(child.len()), random.below(child.len()));
        let amount = child[from] * random.uniform();
        child[from] -= amount;
        child[to] += amount;
    }
}

fn normalize(shares: &mut [f64]) {
    let total: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= total);
}

/// Keeps the returns evenly spaced, whatever the risk: of the closest pair, the newer goes.
struct EvenReturns;

impl SurvivalRule for EvenReturns {
    fn worst(&self, last_front: &[&[f64]]) -> usize {
        let gap = |&newer: &usize| {
            let gaps = last_front[..newer]
                .iter()
                .map(|it| (it[0] - last_front[newer][0]).abs());
            gaps.fold(f64::INFINITY, f64::min)
        };
        (1..last_front.len())
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
            .unwrap_or(0)
    }
}

fn main() -> Result<(), emo::Error> {
    let problem = Problem::new(
        ASSETS.map(|(name, ..)| Variable::real(name, 0.0, 1.0)),
        [Objective::maximize("return"), Objective::minimize("risk")],
        [],
    )?;
    let mut optimizer = Optimizer::new(problem, Settings::default().population(8))?;
    optimizer.set_variation(Rebalance);
    optimizer.set_repair(normalize);
    optimizer.set_survival_rule(EvenReturns);
    optimizer.run(|shares, results| {
        let holdings = || shares.iter().zip(ASSETS);
        results[0] = holdings().map(|(share, (_, gain, _))| share * gain).sum();
        results[1] = holdings()
            .map(|(share, (.., variance))| share * share * variance)
            .sum();
        Ok(())
    })?;
    for portfolio in optimizer.front() {
        println!(
            "{:.2?} gives {:.2?}",
            portfolio.variables(),
            portfolio.objectives()
        );
        assert!((portfolio.variables().iter().sum::<f64>() - 1.0).abs() < 1e-12);
    }
    Ok(())
}

#[test]
fn runs() -> Result<(), emo::Error> {
    main()
}

use super::*;
use crate::lanes::padded;
use crate::problem::encoding::{Description, Gene, Mapping};
use crate::settings::Crossover;

/// Users see the negative of the gene, which converts exactly both ways.
#[derive(Debug)]
struct Negated;

impl Mapping for Negated {
    fn encode(&self, values: &mut [f64]) {
        values[0] = -values[0];
    }

    fn decode(&self, values: &mut [f64]) {
        values[0] = -values[0];
    }
}

/// The user's points of 500 steps. Half-way, the search is made anew, as on a resume.
fn proposals(problem: &Problem, encoding: &Encoding) -> Vec<Vec<f64>> {
    let settings = (Settings::default().population(10)).crossover(Crossover::adaptive());
    let population = Population::new(problem, &settings);
    let mut search = Nsga2::new(problem, &settings, encoding, population);
    let mut random = Random::new(1);
    let step = |number| {
        if number == 250 {
            let saved = search.save();
            search = Nsga2::new(problem, &settings, encoding, search.population.clone());
            search.restore(&saved).unwrap();
        }
        let request = Request {
            problem,
            id: number,
            in_flight: 0,
            refusals: 0,
        };
        let mut point = vec![0.0; padded(3)];
        let operator = search.propose(request, &mut point, &mut random);
        point.truncate(3);
        encoding.decode(&mut point);
        let size = point[0].abs();
        let results = [size, (point[1] - point[2]).abs() - size];
        let observation = Observation {
            problem,
            design: Design {
                is_part: false,
                scenario: 0,
                id: Some(number),
                point: &point,
                results: Some(&results),
            },
            operator,
            violation: 0.0,
            survival_rule: None,
        };
        search.observe(observation).unwrap();
        point
    };
    (0..500).map(step).collect()
}

#[test]
fn operators_work_on_the_encoded_point_and_users_get_their_own_values() {
    let plain = Problem::real(&[(1.0, 2.0); 3], 2).unwrap();
    let mirrored = Problem::real(&[(-2.0, -1.0); 3], 2).unwrap();
    let encoding = Encoding::described_by(&mirrored, |_| {
        Description::mapped((Gene::Real { min: 1.0, max: 2.0 }, Negated))
    });
    let mut expected = proposals(&plain, &Encoding::new(&plain));
    expected.iter_mut().flatten().for_each(|it| *it = -*it);
    assert_eq!(proposals(&mirrored, &encoding), expected);
}

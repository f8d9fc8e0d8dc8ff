//! Random sequences of commands and kills, checked against a lab's own notebook.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Write;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{rows, started};
use crate::harness::{Sandbox, wait_until};

/// The cells of `heat`, `time` and `scenario`.
type Point = [String; 3];

/// A row of the sheet. No two have the same `gain`, and one without has failed.
struct Measured {
    id: Option<u64>,
    point: Point,
    gain: Option<u32>,
}

struct Lab {
    sandbox: Sandbox,
    random: Xoshiro256PlusPlus,
    has_scenarios: bool,
    open: BTreeMap<u64, Point>,
    /// The ids that have been told or withdrawn.
    closed: BTreeSet<u64>,
    sheet: Vec<Measured>,
    gains: u32,
    corrections: usize,
}

impl Lab {
    /// Runs a command, and perhaps kills it once it has begun to write. Says whether it did.
    fn run(&mut self, arguments: &[&str]) -> bool {
        if self.random.random_bool(0.5) {
            self.sandbox.run(arguments).succeeds();
            return false;
        }
        let names = ["run/asked.csv", "run/evaluations.csv", "run/checkpoint"];
        let path = self.sandbox.path(names[self.random.random_range(0..3)]);
        let length = || path.metadata().map_or(0, |it| it.len());
        let (before, mut child) = (length(), self.sandbox.command(arguments).spawn().unwrap());
        wait_until(|| length() != before || child.try_wait().unwrap().is_some());
        child.kill().unwrap();
        assert!(matches!(child.wait().unwrap().code(), None | Some(0)) || cfg!(windows));
        true
    }

    fn insist(&mut self, arguments: &[&str]) {
        while self.run(arguments) {}
    }

    fn listed(&self) -> BTreeMap<u64, Point> {
        let point = |row: &[String]| match self.has_scenarios {
            true => [row[1].clone(), row[2].clone(), row[3].clone()],
            false => [row[1].clone(), row[2].clone(), String::new()],
        };
        let rows = rows(&self.sandbox.run(&["ask", "run", "--open"]).succeeds());
        rows.iter()
            .map(|it| (it[0].parse().unwrap(), point(it)))
            .collect()
    }

    fn ask(&mut self) {
        let was_killed = self.run(&["ask", "run", "--count", "3"]);
        let listed = self.listed();
        assert!(
            self.open
                .iter()
                .all(|(id, point)| listed.get(id) == Some(point))
        );
        assert!(listed.keys().all(|id| !self.closed.contains(id)));
        assert!(
            listed.len() == self.open.len() + 3
                || (was_killed && listed.len() < self.open.len() + 3)
        );
        self.open = listed;
    }

    fn close_one(&mut self) -> Option<(u64, Point)> {
        let place = self.random.random_range(0..self.open.len().max(1));
        let id = *self.open.keys().nth(place)?;
        self.closed.insert(id);
        self.open.remove_entry(&id)
    }

    fn gain(&mut self) -> Option<u32> {
        self.gains += 1;
        Some(self.gains * 37 % 1009)
    }

    fn measure(&mut self) {
        for _ in 0..3 {
            let Some((id, mut point)) = self.close_one() else {
                break;
            };
            if self.random.random_bool(0.3) {
                point[0] = self.random.random_range(100..200).to_string();
            }
            let gain = self.gain().filter(|_| self.random.random_bool(0.85));
            self.sheet.push(Measured {
                id: Some(id),
                point,
                gain,
            });
        }
        let (gain, scenario) = (self.gain(), if self.has_scenarios { "wet" } else { "" });
        let point = ["151".into(), format!("0.{}1", self.gains), scenario.into()];
        self.sheet.push(Measured {
            id: None,
            point,
            gain,
        });
    }

    fn correct(&mut self) {
        let (place, gain) = (
            self.random.random_range(0..self.sheet.len().max(1)),
            self.gain(),
        );
        if let Some(row) = self.sheet.get_mut(place).filter(|it| it.id.is_some()) {
            row.gain = gain;
            self.corrections += 1;
        }
    }

    /// Tells the whole sheet, as often as it takes.
    fn tell(&mut self) {
        let mut text = "id,heat,time,scenario,gain,warp\n".to_owned();
        for Measured { id, point, gain } in self.sheet.iter().rev() {
            let id = String::from_iter(id.map(|it| it.to_string()));
            let results = gain.map_or("failed,".into(), |it| format!("{it},{}", it % 10));
            text += &format!("{id},{},{results}\n", point.join(","));
        }
        self.sandbox.write("sheet.csv", text);
        self.insist(&["tell", "run", "sheet.csv"]);
    }

    /// What a power cut may leave: no checkpoint, and half a line.
    fn cut_the_power(&mut self) {
        for name in [
            "run/checkpoint",
            "run/checkpoint.previous",
            "run/summary.json",
        ] {
            _ = fs::remove_file(self.sandbox.path(name));
        }
        let path = self
            .sandbox
            .path(["run/asked.csv", "run/evaluations.csv"][self.random.random_range(0..2)]);
        fs::File::options()
            .append(true)
            .open(path)
            .unwrap()
            .write_all(b"99,")
            .unwrap();
    }

    fn assert_the_run_has_the_sheet(&self, is_exact: bool) {
        let log = self
            .sandbox
            .columns("run/evaluations.csv", ["id", "heat", "time", "gain"]);
        assert_eq!(log.len(), self.sheet.len() + self.corrections);
        let standing = BTreeMap::from_iter(
            log.iter()
                .map(|it| (it[0].parse::<u64>().unwrap(), &it[1..])),
        );
        assert_eq!(standing.len(), self.sheet.len());
        for Measured { id, point, gain } in &self.sheet {
            let cells = [
                &*point[0],
                &point[1],
                &String::from_iter(gain.map(|it| it.to_string())),
            ];
            let is_its =
                |(its, row): (&u64, &&[String])| id.is_none_or(|id| id == *its) && **row == cells;
            assert!(standing.iter().any(is_its), "{id:?} {cells:?}");
        }
        let (summary, gains) = (
            self.sandbox.json("run/summary.json"),
            self.sheet.iter().filter_map(|it| it.gain),
        );
        assert_eq!(summary["evaluations"], self.sheet.len());
        assert_eq!(summary["failed"], self.sheet.len() - gains.clone().count());
        if is_exact {
            let is_best = |&it: &u32| {
                !gains
                    .clone()
                    .any(|other| other > it && other % 10 <= it % 10)
            };
            let archive = self.sandbox.columns("run/archive.csv", ["gain"]);
            let archive = BTreeSet::from_iter(archive.iter().map(|[it]| it.parse().unwrap()));
            assert_eq!(archive, BTreeSet::from_iter(gains.clone().filter(is_best)));
        }
    }
}

#[test]
fn no_sequence_of_commands_and_kills_loses_or_doubles_anything() {
    let scenarios = "scenario=[{ name = 'dry' }, { name = 'wet' }]";
    let nsga2 = "algorithm={ search = 'nsga2', population = 6 }";
    let setups: [&[&str]; 6] = [
        &["evaluation.noise=false", "algorithm.model=false"],
        &["evaluation.noise=false", "evaluation.workers=3", nsga2],
        &[],
        &[
            "variable.time.tolerance=0.5",
            "constraint=[{ name = 'c', formula = 'gain - time', min = 0 }]",
        ],
        &[scenarios, "algorithm.model=false"],
        &[scenarios, "evaluation.noise=true", nsga2],
    ];
    for (seed, overrides) in setups.into_iter().enumerate() {
        let mut lab = Lab {
            sandbox: started(overrides, 2).0,
            random: Xoshiro256PlusPlus::seed_from_u64(seed as u64),
            has_scenarios: overrides.contains(&scenarios),
            open: BTreeMap::new(),
            closed: BTreeSet::new(),
            sheet: Vec::new(),
            gains: 0,
            corrections: 0,
        };
        lab.open = lab.listed();
        for _ in 0..8 {
            lab.ask();
            if lab.random.random_bool(0.3) {
                lab.cut_the_power();
            }
            if lab.random.random_bool(0.5)
                && let Some((id, _)) = lab.close_one()
            {
                lab.insist(&["ask", "run", "--withdraw", &id.to_string()]);
            }
            lab.correct();
            lab.measure();
            lab.tell();
            assert_eq!(lab.listed(), lab.open, "{overrides:?}");
            lab.assert_the_run_has_the_sheet(overrides.contains(&"evaluation.noise=false"));
        }
    }
}

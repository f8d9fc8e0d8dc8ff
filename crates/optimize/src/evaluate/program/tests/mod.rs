mod faults;
mod protocols;

use std::fs;

use emo::{Objective, Problem, Variable};
use tempfile::TempDir;

use super::*;
use crate::evaluate::formula::Scope;

/// A shell script as a program, in a folder of its own.
struct Bench {
    program: Program,
    folder: TempDir,
    hints: Arc<Mutex<Vec<String>>>,
}

impl Bench {
    /// For a problem with one variable, `x1`, and two objectives.
    fn new(protocol: Protocol, script: &str) -> Self {
        let problem = Problem::real(&[(0.0, 100.0)], 2).unwrap();
        Self::with(&problem, protocol, &["sh", "-c", script])
    }

    fn with(problem: &Problem, protocol: Protocol, arguments: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let arguments = arguments.iter().map(|&it| it.into()).collect();
        let timeout = Some(Duration::from_secs(60));
        let (mut scope, start) = (Scope::new(problem, &[]), folder.path().into());
        let mut command = Command::new(&mut scope, arguments, protocol, start, timeout).unwrap();
        command.formulas = Arc::new(scope.compiled());
        let hints = Arc::new(Mutex::new(Vec::new()));
        let heard = Arc::clone(&hints);
        let options = Options {
            workers: 2,
            run: HeldFolder::new(folder.path()),
            interrupt: Arc::default(),
            notify: Some(Box::new(move |hint| lock(&heard).push(hint.into()))),
        };
        Self {
            program: Program::new(command, options).unwrap(),
            folder,
            hints,
        }
    }

    fn ask(&self, x: f64) -> Result<[f64; 2], Failure> {
        let (mut results, point) = ([0.0; 2], [x]);
        let outcome = self.program.evaluate(&Job::new(7, 1, &point), &mut results);
        outcome.map(|()| results)
    }

    #[track_caller]
    fn fails(&self, x: f64, phrase: &str) -> Failure {
        let failure = self.ask(x).unwrap_err();
        assert!(failure.cause().contains(phrase), "{}", failure.cause());
        failure
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }
}

fn mixed(label: &str) -> Problem {
    let variables = [
        Variable::real("width", 0.0, 5.0),
        Variable::integer("ribs", 1, 8),
        Variable::boolean("coated"),
        Variable::choice("alloy", ["steel", label]),
        Variable::permutation("order", 3),
    ];
    let objectives = [Objective::minimize("cost"), Objective::maximize("error")];
    Problem::new(variables, objectives, []).unwrap()
}

const MIXED_POINT: [f64; 7] = [2.0, 3.0, 1.0, 1.0, 2.0, 0.0, 1.0];

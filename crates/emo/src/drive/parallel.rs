//! Several workers: a thread for each, with the calling thread asking and telling.

use std::sync::mpsc;
use std::time::Instant;

use super::{Evaluation, Observer, TICK, Trial, outcome};
use crate::drive::Failure;
use crate::error::Error;
use crate::optimizer::Optimizer;
use crate::study::Job;

/// What a worker sends back for one candidate.
struct Reply {
    id: u64,
    worker: usize,
    variables: Vec<f64>,
    results: Vec<f64>,
    status: Result<(), Failure>,
    seconds: f64,
}

pub(super) fn run(
    optimizer: &mut Optimizer,
    trial: Trial<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Error> {
    let workers = optimizer.settings.workers;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(workers)
        .thread_name(|index| format!("ndlu-worker-{index}"))
        .build()
        .map_err(|error| Error::Threads(error.to_string()))?;
    let mut coordinator = Coordinator::new(optimizer, observer);
    let (sender, receiver) = mpsc::channel();
    let mut idle: Vec<usize> = (0..workers).rev().collect();
    pool.in_place_scope(|scope| {
        loop {
            while let Some(&worker) = idle.last()
                && let Some((id, variables)) = coordinator.ask()
            {
                idle.pop();
                let sender = sender.clone();
                // The receiver outlives the scope, so sending cannot fail.
                scope.spawn(move |_| drop(sender.send(evaluate(trial, id, worker, variables))));
            }
            if idle.len() == workers {
                break;
            }
            if let Ok(reply) = receiver.recv_timeout(TICK) {
                idle.push(reply.worker);
                coordinator.tell(&reply);
            }
            coordinator.tick();
        }
    });
    coordinator.error.map_or(Ok(()), Err)
}

fn evaluate(trial: Trial<'_>, id: u64, worker: usize, variables: Vec<f64>) -> Reply {
    let mut results = vec![0.0; trial.problem.result_count()];
    let start = Instant::now();
    let status = trial.evaluate(&Job::new(id, worker, &variables), &mut results);
    Reply {
        id,
        worker,
        variables,
        results,
        status,
        seconds: start.elapsed().as_secs_f64(),
    }
}

/// After an interruption or an error it asks no more, but still takes the results that come in.
struct Coordinator<'a> {
    optimizer: &'a mut Optimizer,
    observer: &'a mut dyn Observer,
    wants_evaluations: bool,
    interrupted: bool,
    error: Option<Error>,
    last_tick: Instant,
    last_result: Instant,
}

impl<'a> Coordinator<'a> {
    fn new(optimizer: &'a mut Optimizer, observer: &'a mut dyn Observer) -> Self {
        let mut interrupted = false;
        let resumed = optimizer.use_held_results(&mut |optimizer| {
            interrupted |= observer.stepped(optimizer).is_break();
        });
        Self {
            wants_evaluations: observer.wants_evaluations(),
            optimizer,
            observer,
            interrupted,
            error: resumed.err(),
            last_tick: Instant::now(),
            last_result: Instant::now(),
        }
    }

    fn ask(&mut self) -> Option<(u64, Vec<f64>)> {
        if self.interrupted || self.error.is_some() {
            return None;
        }
        match self.optimizer.ask() {
            Ok(job) => job.map(|job| (job.id(), job.variables().to_vec())),
            Err(error) => {
                self.error = Some(error);
                None
            }
        }
    }

    fn tell(&mut self, reply: &Reply) {
        let since = std::mem::replace(&mut self.last_result, Instant::now());
        let workers = self.optimizer.settings.workers as f64;
        let worker_seconds = workers * (self.last_result - since).as_secs_f64();
        (self.optimizer.clock).add_work(worker_seconds, reply.seconds);
        if let Err(error) = self.report(reply) {
            self.error.get_or_insert(error);
        }
    }

    fn report(&mut self, reply: &Reply) -> Result<(), Error> {
        let evaluation = Evaluation {
            id: reply.id,
            variables: &reply.variables,
            outcome: outcome(&reply.status, &reply.results)?,
            seconds: reply.seconds,
        };
        if self.wants_evaluations && self.observer.evaluated(&evaluation).is_break() {
            self.interrupted = true;
            return Ok(());
        }
        (self.optimizer).report(evaluation.id, evaluation.outcome, &mut |optimizer| {
            self.interrupted |= self.observer.stepped(optimizer).is_break();
        })
    }

    fn tick(&mut self) {
        if self.last_tick.elapsed() >= TICK {
            self.last_tick = Instant::now();
            self.interrupted |= self.observer.tick(self.optimizer).is_break();
        }
    }
}

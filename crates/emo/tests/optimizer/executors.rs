//! Runs on an executor of the caller's own.

use std::ops::ControlFlow;
use std::time::Duration;

use emo::{Error, Executor, Failure, Job, Observer, Optimizer, Stop, StopReason, Task};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::setups::*;

/// Finishes its tasks in a random order, and often has none to give.
struct Shuffler<F> {
    batch_size: Option<usize>,
    evaluate: F,
    out: Vec<Task>,
    most_out: usize,
    submitted: usize,
    random: Xoshiro256PlusPlus,
}

fn shuffler<F>(batch_size: Option<usize>, evaluate: F) -> Shuffler<F>
where
    F: FnMut(Job<'_>) -> Result<Vec<f64>, Failure>,
{
    Shuffler {
        batch_size,
        evaluate,
        out: Vec::new(),
        most_out: 0,
        submitted: 0,
        random: Xoshiro256PlusPlus::seed_from_u64(1),
    }
}

impl<F: FnMut(Job<'_>) -> Result<Vec<f64>, Failure>> Executor for Shuffler<F> {
    fn batch_size(&self) -> Option<usize> {
        self.batch_size
    }

    fn submit(&mut self, task: Task) {
        assert!(self.out.iter().all(|it| it.worker() != task.worker()));
        self.out.push(task);
        self.submitted += 1;
        self.most_out = self.most_out.max(self.out.len());
    }

    fn poll(&mut self, _: Duration) -> Option<Task> {
        let place = self.random.random_range(0..2 * self.out.len());
        let mut task = (place < self.out.len()).then(|| self.out.swap_remove(place))?;
        let outcomes = Vec::from_iter(task.jobs().map(&mut self.evaluate));
        task.finish(outcomes, 0.0);
        Some(task)
    }
}

fn results_of(job: Job<'_>) -> Result<Vec<f64>, Failure> {
    let mut results = vec![0.0; 4];
    design(job.variables(), &mut results).map(|()| results)
}

#[test]
fn any_executor_gives_the_run_that_threads_give() {
    for settings in both_searches(90).map(|it| it.workers(6)) {
        let mut threaded = mixed(settings.clone());
        threaded.run(design).unwrap();
        for (batch_size, tasks) in [(None, 6), (Some(2), 3), (Some(6), 1)] {
            let (mut optimizer, mut executor) =
                (mixed(settings.clone()), shuffler(batch_size, results_of));
            optimizer.run_on(&mut executor, &mut ()).unwrap();
            assert_eq!(fingerprint(&optimizer), fingerprint(&threaded));
            assert_eq!(executor.most_out, tasks);
        }
    }
}

#[test]
fn only_the_jobs_of_a_batch_that_failed_are_tried_again() {
    let mut calls = Vec::new();
    let mut executor = shuffler(Some(3), |job| {
        calls.push(job.id());
        match job.id() {
            0 if calls.len() == 1 => Ok(vec![f64::NAN; 2]),
            2 => Ok(vec![1.0]),
            _ => Ok(vec![1.0; 2]),
        }
    });
    let mut optimizer = square(budget(3).workers(3).retries(2));
    optimizer.run_on(&mut executor, &mut ()).unwrap();
    assert_eq!(calls, [0, 1, 2, 0, 2, 2]);
    assert_eq!(optimizer.failed(), 1);
    assert!(optimizer.last_failure().unwrap().contains("got 1"));
}

#[test]
fn after_a_fatal_failure_the_other_tasks_come_in_and_the_run_can_go_on() {
    let settings = budget(40).population(10).workers(4);
    let (mut whole, mut part) = (mixed(settings.clone()), mixed(settings));
    let mut executor = shuffler(None, |job| match job.id() {
        20 => Err(Failure::fatal("the cluster is down")),
        _ => results_of(job),
    });
    let ended = part.run_on(&mut executor, &mut ());
    assert!(matches!(ended, Err(Error::Fatal { .. })) && executor.out.is_empty());
    assert_eq!(part.evaluations(), 20);
    for optimizer in [&mut part, &mut whole] {
        optimizer.run(design).unwrap();
    }
    assert_eq!(fingerprint(&part), fingerprint(&whole));
}

#[test]
fn the_points_of_a_failed_batch_are_retried_singly_and_once_and_a_stop_is_heeded_after_them() {
    struct UntilNoneFails;

    impl Observer for UntilNoneFails {
        fn tick(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
            match optimizer.failed() {
                0 => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        }
    }

    let mut optimizer = square(budget(4).workers(4));
    let mut failing = shuffler(Some(2), |_| Err(Failure::new("no licence")));
    optimizer.run_on(&mut failing, &mut ()).unwrap_err();
    optimizer.set_stop(Stop::default().evaluations(9)).unwrap();
    for id in [0, 1, 1, 2, 3] {
        optimizer.retry(id, &[0.5, 0.5]).unwrap();
    }
    let mut executor = shuffler(Some(2), |_| Ok(vec![1.0; 2]));
    let ended = optimizer.run_on(&mut executor, &mut UntilNoneFails);
    assert_eq!(ended, Ok(StopReason::Interrupted));
    assert_eq!((optimizer.evaluations(), executor.submitted), (4, 4));
}

//! A log and checkpoints, kept in memory.

use std::ops::ControlFlow;

use emo::{Error, Evaluation, Observer, Optimizer};

use crate::setups::restored;

pub(crate) type Row = (u64, Vec<f64>, Result<Vec<f64>, String>);

/// Logs every evaluation, and saves the optimizer after every 37th step.
#[derive(Default)]
pub(crate) struct Recorder {
    pub(crate) log: Vec<Row>,
    pub(crate) saves: Vec<Optimizer>,
}

impl Observer for Recorder {
    fn evaluated(&mut self, it: &Evaluation<'_>) -> ControlFlow<()> {
        let outcome = it.outcome().map(Vec::from).map_err(String::from);
        self.log.push((it.id(), it.variables().to_vec(), outcome));
        ControlFlow::Continue(())
    }

    fn stepped(&mut self, optimizer: &Optimizer) -> ControlFlow<()> {
        if optimizer.evaluations() % 37 == 5 {
            self.saves.push(restored(optimizer));
        }
        ControlFlow::Continue(())
    }
}

pub(crate) fn replay(optimizer: &mut Optimizer, (id, point, outcome): &Row) -> Result<(), Error> {
    let outcome = outcome.as_deref().map_err(String::as_str);
    optimizer.replay(*id, point, outcome, &mut ())
}

pub(crate) fn adopt(optimizer: &mut Optimizer, (id, point, outcome): &Row) -> Result<(), Error> {
    let outcome = outcome.as_deref().map_err(String::as_str);
    optimizer.adopt(*id, point, outcome, &mut ())
}

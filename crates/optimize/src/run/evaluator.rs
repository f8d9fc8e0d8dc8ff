//! Putting a config's evaluator to work.

use std::sync::Arc;

use emo::Evaluator;

use crate::config::{Config, Source};
use crate::error::Error;
use crate::evaluate::program::{Options, Program};
use crate::held_folder::HeldFolder;
use crate::runner::Runner;

/// An evaluator that is ready for jobs. A program's processes end when it is dropped.
pub(crate) enum Ready<'a> {
    InProcess(&'a dyn Evaluator),
    /// The caller's evaluator, with the config's formulas.
    Caller(Box<dyn Evaluator + 'a>),
    Program(Box<Program>),
}

impl Config {
    /// `folder` is the run's, where a program's standard error and work folders go.
    pub(crate) fn evaluator<'a>(
        &'a self,
        runner: &'a Runner,
        folder: &HeldFolder,
    ) -> Result<Ready<'a>, Error> {
        Ok(Ready::InProcess(match &self.source {
            Source::BuiltIn(benchmark) => benchmark,
            Source::Registered(registered) => &*registered.evaluator,
            Source::Formulas(formulas) => formulas,
            Source::Caller(lack, wanted) => {
                let evaluator = runner.evaluator.as_deref().ok_or_else(|| lack.clone())?;
                return Ok(Ready::Caller(Box::new(wanted.completing(evaluator))));
            }
            Source::Program(command) => {
                let verbosity = runner.verbosity;
                let options = Options {
                    workers: self.workers.count,
                    run: folder.clone(),
                    interrupt: Arc::clone(&runner.interrupt),
                    notify: Some(Box::new(move |hint| verbosity.warn(hint))),
                };
                let program = Program::new(command.clone(), options).map_err(Error::input)?;
                return Ok(Ready::Program(Box::new(program)));
            }
        }))
    }
}

impl Ready<'_> {
    pub(crate) fn get(&self) -> &dyn Evaluator {
        match self {
            Self::InProcess(evaluator) => *evaluator,
            Self::Caller(evaluator) => &**evaluator,
            Self::Program(program) => &**program,
        }
    }

    /// The evaluations whose results have turned out not to be trusted.
    pub(super) fn doubted(&self) -> Vec<u64> {
        match self {
            Self::InProcess(_) | Self::Caller(_) => Vec::new(),
            Self::Program(program) => program.doubted(),
        }
    }

    /// Ends a program politely, and fails if it had a reply left over.
    pub(crate) fn finish(&self) -> Result<(), Error> {
        match self {
            Self::InProcess(_) | Self::Caller(_) => Ok(()),
            Self::Program(program) => program.finish().map_err(Error::failed),
        }
    }
}

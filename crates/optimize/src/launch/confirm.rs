//! Confirming designs of a run: by default, the one that `pick` suggests.

use std::path::Path;

use emo::{Member, Optimizer};

use crate::error::Error;
use crate::pick::Pick;
use crate::run::{self, Confirmed, Design, Finished, Request};
use crate::runner::Runner;
use crate::sweep;

pub(crate) fn confirm(
    runner: &Runner,
    folder: &Path,
    overrides: &[String],
    designs: &[Design],
    count: Option<usize>,
) -> Result<(Vec<Confirmed>, Finished), Error> {
    if sweep::is_folder(folder) {
        let folder = folder.display();
        return Err(Error::input(format!(
            "{folder} holds a sweep; name the folder of one of its runs"
        )));
    }
    run::refuse_by_hand(runner, folder)?;
    let choose = |optimizer: &Optimizer, best: &[Member<'_>]| {
        Ok(Pick::new().among(optimizer.problem(), best)?.rows[0])
    };
    let request = &Request {
        designs,
        count,
        choose,
    };
    match run::confirm_apart(runner, folder, overrides, request)? {
        Some(confirmed) => Ok(confirmed),
        None => run::confirm(runner, folder, overrides, request),
    }
}

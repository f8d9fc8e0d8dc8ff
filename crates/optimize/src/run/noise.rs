//! What a run knows of its noise, for `summary.json`, `status` and the closing summary.

use std::collections::BTreeMap;

use emo::Optimizer;
use serde::{Deserialize, Serialize};

use crate::config::Config;
use crate::numbers::at_most;
use crate::tables::cells;
use crate::wording::joined;

const MOST_RESULTS_SHOWN: usize = 10;

/// Whether a design's results differ from one evaluation to the next, and by how much.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Noise {
    /// `None` until a design has been evaluated twice.
    pub noisy: Option<bool>,
    /// Whether `evaluation.noise` says so. If not, the run finds out.
    pub set: bool,
    /// For each noisy result, the typical standard deviation of one evaluation on the front.
    pub deviations: BTreeMap<String, f64>,
}

impl Noise {
    /// `None` for a run that is taken to be exact, without a setting or a repeated call.
    pub(super) fn of(config: &Config, optimizer: &Optimizer) -> Option<Self> {
        let (noisy, set) = (optimizer.is_noisy(), config.workers.noise.is_some());
        let named = cells::result_names(config.problem()).zip(optimizer.noise());
        let deviations = named.filter(|(_, it)| it.is_normal());
        (set || noisy == Some(true) || config.looks_for_noise()).then(|| Self {
            noisy,
            set,
            deviations: deviations.map(|(name, &it)| (name.into(), it)).collect(),
        })
    }

    pub(crate) fn in_words(&self) -> String {
        let spelled = |(name, &value)| format!("{name} ±{}", at_most(value, 2));
        let mut sizes = joined(self.deviations.iter().take(MOST_RESULTS_SHOWN).map(spelled));
        sizes.extend((self.deviations.len() > MOST_RESULTS_SHOWN).then_some(" and more"));
        let how = if self.set { "as set" } else { "found" };
        match self.noisy {
            None => "not known yet: no design has been evaluated twice".into(),
            Some(false) if self.set => "none, as set".into(),
            Some(false) => "none found".into(),
            Some(true) if sizes.is_empty() => format!("{how}, but none is measured so far"),
            Some(true) => format!("{how}: one evaluation varies by {sizes}"),
        }
    }
}

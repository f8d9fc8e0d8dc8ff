//! `--shard I/N`.

use std::fmt::{self, Display};
use std::str::FromStr;

/// Every `count`th run, so that each shard gets its share of the slow points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    pub(super) const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    pub(super) fn among(self, runs: usize) -> impl Iterator<Item = usize> {
        (self.number - 1..runs).step_by(self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = || {
            let (number, count) = text.split_once('/')?;
            let (number, count) = (number.trim().parse().ok()?, count.trim().parse().ok()?);
            (1..=count)
                .contains(&number)
                .then_some(Self { number, count })
        };
        parsed().ok_or("a shard is I/N with I from 1 to N, such as 2/8")
    }
}

impl Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

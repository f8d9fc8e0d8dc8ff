//! `--from` and `--assume`, which are short for keys of the config.

use std::path::PathBuf;

use crate::error::Error;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Arguments {
    /// Start from the evaluations of earlier runs or tables, as algorithm.initial does
    #[arg(long, value_name = "DIR|TABLE", num_args = 1.., value_hint = clap::ValueHint::AnyPath)]
    from: Vec<PathBuf>,
    /// The value that a new variable had in those, such as taper=1
    #[arg(long, value_name = "NAME=VALUE")]
    assume: Vec<String>,
}

impl Arguments {
    /// The overrides of `set`, and then its own.
    pub(super) fn after(&self, set: &[String]) -> Result<Vec<String>, Error> {
        let mut overrides = set.to_vec();
        if !self.from.is_empty() {
            let absolute = |path: &PathBuf| match std::path::absolute(path) {
                Ok(path) => Ok(path.to_string_lossy().into_owned()),
                Err(cause) => Err(Error::reading(path, cause)),
            };
            let paths: Vec<_> = self.from.iter().map(absolute).collect::<Result<_, _>>()?;
            overrides.push(format!("algorithm.initial={}", toml::Value::from(paths)));
        }
        for assumption in &self.assume {
            let Some((name, value)) = assumption.split_once('=') else {
                return Err(Error::input(format!(
                    "--assume takes NAME=VALUE, such as taper=1, not {assumption}"
                )));
            };
            let quote = if name.contains(['.', '\'']) { "\"" } else { "" };
            overrides.push(format!("algorithm.assume.{quote}{name}{quote}={value}"));
        }
        Ok(overrides)
    }
}

//! The `[sweep]` table: which configs it stands for, and with which seeds.

use std::collections::BTreeSet;

use crate::config::{
    Average, DELIVERED, Document, Entry, LARGEST_COUNT, Node, Place, Value, key_names,
    key_that_chooses_search,
};
use crate::error::Error;
use crate::numbers::grouped;
use crate::shell;

pub(super) const MOST_RUNS: usize = 100_000;
const DEFAULT_SEEDS: u64 = 11;

/// A config key with the values that it takes. Those of a variant take one.
#[derive(Debug)]
pub(super) struct Axis {
    pub(super) key: String,
    /// Where the key is written.
    place: Place,
    pub(super) values: Vec<Node>,
}

/// A `[[sweep.variant]]` or a `[[sweep.problem]]`.
#[derive(Debug)]
pub(super) struct Variant {
    pub(super) name: String,
    pub(super) changes: Vec<Axis>,
}

/// A `[[sweep.outside]]`.
#[derive(Debug)]
pub(super) struct Tool {
    pub(super) name: String,
    /// A path with placeholders, and where it is written.
    pub(super) fronts: String,
    pub(super) place: Place,
    pub(super) negated: Option<bool>,
    pub(super) points: Option<usize>,
}

/// Its points are numbered by named problem, then by variant, then by each axis in turn, the last one fastest.
#[derive(Debug)]
pub(super) struct Grid {
    /// The config without `[sweep]`.
    pub(super) base: Document,
    pub(super) seeds: Vec<u64>,
    pub(super) axes: Vec<Axis>,
    pub(super) variants: Vec<Variant>,
    pub(super) problems: Vec<Variant>,
    pub(super) tools: Vec<Tool>,
    /// A setting's label, and where it is written.
    pub(super) baseline: Option<(String, Place)>,
    pub(super) average: Average,
    place: Place,
    /// Whether a point that names no search has `nsga2`, whatever its problem.
    defaults_to_nsga2: bool,
}

/// A key with the value that it has at one point.
pub(super) type Change<'a> = (&'a Axis, &'a Node);

impl Grid {
    /// `predates_auto` says that the sweep began when `nsga2` was every problem's default.
    pub(super) fn read(mut base: Document, predates_auto: bool) -> Result<Self, Error> {
        let Some(sweep) = base.take("sweep") else {
            return Err(base.root.error("this config has no [sweep] table"));
        };
        sweep.only_keys(&key_names("sweep"))?;
        let mut axes = sweep.get("grid").map_or(Ok(Vec::new()), read_axes)?;
        let listed = axes.iter().position(|axis| axis.key == "seed");
        let seeds = match (sweep.get("seeds"), listed.map(|index| axes.remove(index))) {
            (Some(_), Some(axis)) => {
                return Err(axis.place.error("sweep.seeds already gives the seeds"));
            }
            (Some(seeds), None) => read_seeds(seeds)?,
            (None, Some(axis)) => distinct_seeds(&axis.values)?,
            (None, None) => match base.root.get("seed") {
                Some(seed) => vec![seed.count(0..=LARGEST_COUNT)?],
                None => (1..=DEFAULT_SEEDS).collect(),
            },
        };
        if let Some(seed) = base.root.get("seed").filter(|it| it.place.is_argument())
            && (sweep.get("seeds").is_some() || listed.is_some())
        {
            let example = shell::word("sweep.seeds=[1, 2]");
            return Err(seed.error(format!(
                "a sweep has its own seeds; set them with --set {example}"
            )));
        }
        let named = |noun| sweep.get(noun).map(|list| read_named(list, noun, &axes));
        let variants = named("variant").transpose()?.unwrap_or_default();
        let problems = named("problem").transpose()?.unwrap_or_default();
        let tools = sweep.get("outside").map_or(Ok(Vec::new()), read_tools)?;
        let baseline = match sweep.get("baseline") {
            Some(node) => Some((node.text()?.to_owned(), node.place.clone())),
            None => None,
        };
        let average = Average::read(&sweep)?;
        let place = sweep.place;
        let mut grid = Self {
            base,
            seeds,
            axes,
            variants,
            problems,
            tools,
            baseline,
            average,
            place,
            defaults_to_nsga2: predates_auto,
        };
        grid.defaults_to_nsga2 |= grid.chooses_search();
        grid.check_size()?;
        grid.check_arguments()?;
        Ok(grid)
    }

    /// Whether any part of the file has a key that chooses the search. It then holds for all points:
    /// a variant with another crossover is meant to be compared with plain NSGA-II, and not with `auto`.
    fn chooses_search(&self) -> bool {
        let mut empty = self.base.clone();
        empty.root.value = Value::Table(Vec::new());
        let chooses = |axis: &Axis, value: &Node| {
            let mut alone = empty.clone();
            alone.set(&axis.key, &axis.place, value.clone()).is_ok()
                && key_that_chooses_search(&alone.root).is_some_and(|it| it.text() != Ok(DELIVERED))
        };
        key_that_chooses_search(&self.base.root).is_some()
            || (self.all_axes()).any(|axis| axis.values.iter().any(|value| chooses(axis, value)))
    }

    fn check_size(&self) -> Result<(), Error> {
        let counts = self.axes.iter().map(|axis| axis.values.len());
        let counts = counts.chain([self.variants.len(), self.problems.len(), self.seeds.len()]);
        let runs = counts.fold(1, |runs: u64, count| {
            runs.saturating_mul(count.max(1) as u64)
        });
        let size = match runs {
            u64::MAX => "too many".to_owned(),
            _ if runs > MOST_RUNS as u64 => grouped(runs),
            _ => return Ok(()),
        };
        let limit = grouped(MOST_RUNS as u64);
        let fault = format!("this sweep has {size} runs; the limit is {limit}");
        Err(self.place.error(fault))
    }

    /// A `--set` that the sweep would overwrite must not be ignored silently.
    fn check_arguments(&self) -> Result<(), Error> {
        for axis in self.all_axes() {
            if let Some(argument) = self.base_value(&axis.key).and_then(first_argument) {
                let key = &axis.key;
                // TOML takes either kind of quote, and the shell needs the other.
                let quote = if cfg!(windows) { '\'' } else { '"' };
                let example = shell::word(&format!("sweep.grid.{quote}{key}{quote}=[…]"));
                return Err(argument.error(format!(
                    "the sweep sets {key} itself, so this would have no effect\n\
                     a grid's list is changed like this: --set {example}"
                )));
            }
        }
        Ok(())
    }

    /// Those of the grid, then those of each variant.
    pub(super) fn varied_axes(&self) -> impl Iterator<Item = &Axis> {
        let of_variants = self.variants.iter().flat_map(|variant| &variant.changes);
        self.axes.iter().chain(of_variants)
    }

    fn all_axes(&self) -> impl Iterator<Item = &Axis> {
        let of_problems = self.problems.iter().flat_map(|problem| &problem.changes);
        self.varied_axes().chain(of_problems)
    }

    /// What the config says of `key` outside `[sweep]`.
    pub(super) fn base_value(&self, key: &str) -> Option<&Node> {
        key.split('.')
            .try_fold(&self.base.root, |node, part| match &node.value {
                Value::List(tables) => {
                    let is_named =
                        |table: &&Node| table.get("name").is_some_and(|it| it.text() == Ok(part));
                    tables.iter().find(is_named)
                }
                _ => node.get(part),
            })
    }

    /// The number of points that each variant has.
    pub(super) fn combinations(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    fn points_of_a_problem(&self) -> usize {
        self.combinations() * self.variants.len().max(1)
    }

    pub(super) fn points(&self) -> usize {
        self.points_of_a_problem() * self.problems.len().max(1)
    }

    pub(super) fn variant(&self, point: usize) -> Option<&Variant> {
        (self.variants).get(point % self.points_of_a_problem() / self.combinations())
    }

    /// Those of the point's `[[sweep.problem]]` and of its variant.
    pub(super) fn names(&self, point: usize) -> [Option<&str>; 2] {
        let problem = self.problems.get(point / self.points_of_a_problem());
        [problem, self.variant(point)].map(|it| Some(it?.name.as_str()))
    }

    /// What the point's `[[sweep.problem]]` sets.
    pub(super) fn definition(&self, point: usize) -> impl Iterator<Item = Change<'_>> {
        let problem = self.problems.get(point / self.points_of_a_problem());
        let axes = problem.into_iter().flat_map(|it| &it.changes);
        axes.map(|axis| (axis, &axis.values[0]))
    }

    /// The value of each of the grid's axes at `point`.
    pub(super) fn coordinates(&self, point: usize) -> impl Iterator<Item = Change<'_>> {
        let mut stride = self.combinations();
        self.axes.iter().map(move |axis| {
            stride /= axis.values.len();
            (axis, &axis.values[point / stride % axis.values.len()])
        })
    }

    /// The coordinates of `point`, and what its variant sets.
    pub(super) fn changes(&self, point: usize) -> impl Iterator<Item = Change<'_>> {
        let of_variant = self.variant(point).into_iter().flat_map(|it| &it.changes);
        self.coordinates(point)
            .chain(of_variant.map(|axis| (axis, &axis.values[0])))
    }

    /// The config of one run.
    pub(super) fn document(&self, point: usize, seed: u64) -> Result<Document, Error> {
        let mut document = self.base.clone();
        let layers = [
            Vec::from_iter(self.definition(point)),
            Vec::from_iter(self.changes(point)),
        ];
        for mut changes in layers {
            // A whole table is put in place before the keys inside it.
            changes.sort_by_key(|(axis, _)| axis.key.len());
            for (axis, value) in changes {
                document.set(&axis.key, &axis.place, value.clone())?;
            }
        }
        // An `algorithm` that is no table is refused when the config is read.
        let lacks_search = |it: &Node| it.entries().is_ok() && it.get("search").is_none();
        let needs_search =
            self.defaults_to_nsga2 && document.root.get("algorithm").is_none_or(lacks_search);
        let mut set = |key: &str, value| {
            let (place, name) = (self.place.clone(), key.into());
            document.set(
                key,
                &self.place,
                Node {
                    value,
                    place,
                    key: name,
                },
            )
        };
        set("seed", Value::Integer(seed as i64))?;
        if needs_search {
            set("algorithm.search", Value::Text("nsga2".into()))?;
        }
        Ok(document)
    }
}

fn first_argument(node: &Node) -> Option<&Node> {
    match &node.value {
        _ if node.place.is_argument() => Some(node),
        Value::Table(entries) => entries.iter().find_map(|entry| first_argument(&entry.node)),
        _ => None,
    }
}

fn read_seeds(node: &Node) -> Result<Vec<u64>, Error> {
    match &node.value {
        Value::List(seeds) if !seeds.is_empty() => distinct_seeds(seeds),
        Value::Integer(_) | Value::Float(_) => {
            Ok((1..=node.count(1..=MOST_RUNS as u64)?).collect())
        }
        _ => Err(node.must_be("a count, such as 11, or a list of seeds, such as [4, 7]")),
    }
}

fn distinct_seeds(nodes: &[Node]) -> Result<Vec<u64>, Error> {
    let mut seen = BTreeSet::new();
    let read = |node: &Node| match node.count(0..=LARGEST_COUNT)? {
        seed if seen.insert(seed) => Ok(seed),
        seed => Err(node.error(format!("seed {seed} is listed twice"))),
    };
    nodes.iter().map(read).collect()
}

fn read_axes(grid: &Node) -> Result<Vec<Axis>, Error> {
    let mut axes = Vec::new();
    for (key, entry) in dotted_keys(grid.entries()?)? {
        let values = entry.node.list().ok().filter(|values| !values.is_empty());
        let values =
            values.ok_or_else(|| entry.node.must_be("a list of one or more values to try"))?;
        let mut seen = BTreeSet::new();
        if let Some(value) = values.iter().find(|value| !seen.insert(value.to_string())) {
            return Err(value.error(format!("this value of {key} is listed twice")));
        }
        let (place, values) = (entry.place.clone(), values.to_vec());
        axes.push(Axis { key, place, values });
    }
    Ok(axes)
}

/// The tables of `[[sweep.<noun>]]`, each with its name.
fn named_tables<'a>(list: &'a Node, noun: &str) -> Result<Vec<(String, &'a Node)>, Error> {
    let tables = list.list().ok().filter(|tables| !tables.is_empty());
    let tables =
        tables.ok_or_else(|| list.must_be(format!("one or more [[sweep.{noun}]] tables")))?;
    let one = if noun == "outside" {
        "a tool"
    } else {
        &format!("a {noun}")
    };
    let mut names = BTreeSet::new();
    let named = |table: &'a Node| {
        table.entries()?;
        let lack = || table.error(format!("{one} needs a `name`, which labels its results"));
        let node = table.get("name").ok_or_else(lack)?;
        let name = node.text()?;
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err(node.must_be("text on one line that is not blank"));
        }
        if !names.insert(name) {
            return Err(node.error(format!("another {} has this name", &one[2..])));
        }
        Ok((name.to_owned(), table))
    };
    tables.iter().map(named).collect()
}

fn read_tools(list: &Node) -> Result<Vec<Tool>, Error> {
    let read = |(name, table): (String, &Node)| {
        table.only_keys(&["name", "fronts", "negated", "points"])?;
        let lack = r#"a tool needs `fronts`, such as "pymoo/{problem}/FUN.{seed}.tsv""#;
        let fronts = table.get("fronts").ok_or_else(|| table.error(lack))?;
        let points = table.get("points").map(|it| it.count(1..=u32::MAX.into()));
        Ok(Tool {
            name,
            fronts: fronts.text()?.to_owned(),
            place: fronts.place.clone(),
            negated: table.get("negated").map(Node::boolean).transpose()?,
            points: points.transpose()?.map(|it| it as usize),
        })
    };
    named_tables(list, "outside")?
        .into_iter()
        .map(read)
        .collect()
}

fn read_named(list: &Node, noun: &str, axes: &[Axis]) -> Result<Vec<Variant>, Error> {
    let in_grid: BTreeSet<&str> = axes.iter().map(|axis| axis.key.as_str()).collect();
    let mut variants = Vec::new();
    for (name, table) in named_tables(list, noun)? {
        let keys = dotted_keys(table.entries()?)?;
        let mut changes = Vec::new();
        for (key, entry) in keys.into_iter().filter(|(key, _)| key != "name") {
            if key == "seed" {
                let fault =
                    format!("every {noun} runs with the same seeds, which sweep.seeds gives");
                return Err(entry.place.error(fault));
            }
            if in_grid.contains(key.as_str()) {
                let fault = format!("{key} is in sweep.grid too; keep it in one place");
                return Err(entry.place.error(fault));
            }
            let (place, values) = (entry.place.clone(), vec![entry.node.clone()]);
            changes.push(Axis { key, place, values });
        }
        variants.push(Variant { name, changes });
    }
    Ok(variants)
}

/// Each value inside `entries`, under its dotted key. `a.b.c = 1` sets one key and keeps the rest
/// of `a.b`, while `"a.b" = { c = 1 }` replaces that table.
fn dotted_keys(entries: &[Entry]) -> Result<Vec<(String, &Entry)>, Error> {
    fn collect<'a>(prefix: &str, entries: &'a [Entry], found: &mut Vec<(String, &'a Entry)>) {
        for entry in entries {
            let key = format!("{prefix}{}", entry.name);
            match &entry.node.value {
                Value::Table(inner) if !inner.is_empty() && !entry.name.contains('.') => {
                    collect(&format!("{key}."), inner, found);
                }
                _ => found.push((key, entry)),
            }
        }
    }
    let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
    collect("", entries, &mut found);
    for (key, entry) in &found {
        if key.split('.').next() == Some("sweep") {
            return Err(entry.place.error("a sweep cannot vary its own keys"));
        }
        if !seen.insert(key) {
            return Err(entry.place.error(format!("{key} is given twice")));
        }
    }
    Ok(found)
}

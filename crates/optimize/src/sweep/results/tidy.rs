//! The CSV files with one observation in a row, for pandas and R.

use std::io::{self, Write};

use serde_json::Value;

use super::Results;
use super::compare::{Indicator, Outcome, SIGNIFICANCE};
use crate::atomic_file;
use crate::config::Average;
use crate::error::Error;
use crate::run::Summary;
use crate::statistics::quartiles;
use crate::sweep::status::Status;
use crate::tables::cells::Row;

pub(super) const SUMMARY: &str = "summary.csv";
pub(super) const FILES: [&str; 4] = ["runs.csv", SUMMARY, "comparisons.csv", "ranks.csv"];

type Writer = fn(&Results<'_>, &mut dyn Write) -> io::Result<()>;

pub(super) fn write(results: &Results<'_>) -> Result<(), Error> {
    let writers: [Writer; 4] = [runs, summary, comparisons, ranks];
    for (name, writer) in FILES.into_iter().zip(writers) {
        atomic_file::write(&results.entrants.sweep.folder.join(name), |out| {
            writer(results, out)
        })?;
    }
    Ok(())
}

fn runs(results: &Results<'_>, out: &mut dyn Write) -> io::Result<()> {
    const FIGURES: &str =
        "evaluations,failed,stop_reason,seconds,front_size,feasible,hypervolume,igd_plus";
    let (manifest, mut row) = (results.manifest(), Row::default());
    row.texts(manifest.keys.iter().map(String::as_str));
    row.texts("seed,status,folder".split(',').chain(FIGURES.split(',')));
    row.texts("scaling,problem_label,setting_label,error".split(','));
    out.write_all(row.finish().as_bytes())?;
    for (run, status) in results.gathered.runs.iter().enumerate() {
        let ((point, _), (seed, folder)) = (manifest.locate(run), results.entrants.origin(run));
        keys(&mut row, results, point);
        row.integer(seed).text(status.name());
        row.text(&folder);
        if let Some(summary) = status.summary() {
            if results.entrants.is_outside(run) {
                row.optional([None; 4]);
            } else {
                row.integer(summary.evaluations).integer(summary.failed);
                row.text(&summary.stop_reason).number(summary.seconds);
            }
            row.integer(summary.front_size as u64)
                .text(&summary.feasible.to_string());
            row.optional([summary.hypervolume, summary.igd_plus]);
        } else {
            row.optional(FIGURES.split(',').map(|_| None));
        }
        labels(&mut row, results, point);
        match status {
            Status::Failed(cause) => row.one_line(cause),
            _ => row.empty(),
        };
        out.write_all(row.finish().as_bytes())?;
    }
    Ok(())
}

fn summary(results: &Results<'_>, out: &mut dyn Write) -> io::Result<()> {
    const STATISTICS: [&str; 8] = [
        "median", "iqr", "q1", "q3", "best", "worse", "p_holm", "a12",
    ];
    let (manifest, mut row) = (results.manifest(), Row::default());
    row.texts(manifest.keys.iter().map(String::as_str));
    row.texts("runs,ok,failed,feasible".split(','));
    for indicator in Indicator::ALL {
        for statistic in STATISTICS {
            row.text(&format!("{}_{statistic}", indicator.column()));
        }
    }
    row.texts("evaluations_median,seconds_median,scaling,problem_label,setting_label".split(','));
    let has_baseline = results.entrants.baseline.is_some();
    let further = [
        "mean",
        "std",
        "baseline_outcome",
        "baseline_p_holm",
        "baseline_a12",
    ];
    for indicator in Indicator::ALL {
        for statistic in &further[..if has_baseline { 5 } else { 2 }] {
            row.text(&format!("{}_{statistic}", indicator.column()));
        }
    }
    out.write_all(row.finish().as_bytes())?;
    for point in 0..manifest.points.len() {
        let runs = &results.gathered.runs[manifest.runs_of(point)];
        let done = || runs.iter().filter_map(Status::summary);
        let failed = runs.iter().filter(|it| matches!(it, Status::Failed(_)));
        let feasible = done().filter(|it| it.feasible);
        keys(&mut row, results, point);
        for count in [runs.len(), done().count(), failed.count(), feasible.count()] {
            row.integer(count as u64);
        }
        for index in 0..Indicator::ALL.len() {
            let comparison = results.comparisons.get(index);
            let found = comparison.and_then(|it| Some((it, quartiles(&it.cells[point].values)?)));
            let Some((comparison, [lower, median, upper])) = found else {
                row.optional(STATISTICS.map(|_| None));
                continue;
            };
            let cell = &comparison.cells[point];
            let iqr = Some(upper - lower).filter(|it| !it.is_nan());
            row.optional([Some(median), iqr, Some(lower), Some(upper)]);
            row.text(&cell.is_best.to_string())
                .text(&cell.is_significantly_worse.to_string());
            let pair = cell.against_best.map(|pair| &comparison.pairs[pair]);
            row.optional([pair.map(|it| it.p_holm), pair.map(|it| it.a12)]);
        }
        let is_own = !results.entrants.is_outside(manifest.runs_of(point).start);
        let median = |of: fn(&Summary) -> f64| {
            Some(quartiles(&Vec::from_iter(done().map(of))).filter(|_| is_own)?[1])
        };
        row.optional([median(|it| it.evaluations as f64), median(|it| it.seconds)]);
        labels(&mut row, results, point);
        for index in 0..Indicator::ALL.len() {
            let cell = results.comparisons.get(index).map(|it| &it.cells[point]);
            let mean = cell.and_then(|it| Average::Mean.of(&it.values));
            row.optional([mean.map(|it| it.0), mean.and_then(|it| it.1)]);
            if has_baseline {
                let verdict = cell.and_then(|it| it.against_baseline.as_ref());
                row.text(match verdict.and_then(|it| it.outcome) {
                    Some(Outcome::Win) => "win",
                    Some(Outcome::Tie) => "tie",
                    Some(Outcome::Loss) => "loss",
                    None => "",
                });
                row.optional([verdict.map(|it| it.p_holm), verdict.map(|it| it.a12)]);
            }
        }
        out.write_all(row.finish().as_bytes())?;
    }
    Ok(())
}

fn comparisons(results: &Results<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (manifest, mut row) = (results.manifest(), Row::default());
    writeln!(
        out,
        "indicator,problem_label,first,second,first_runs,second_runs,u,method,p,p_holm,a12,significant"
    )?;
    for comparison in &results.comparisons {
        for pair in &comparison.pairs {
            let points = pair.points.map(|point| &manifest.points[point]);
            row.text(comparison.indicator.column())
                .text(&manifest.problems[points[0].problem].label);
            row.texts(points.map(|point| manifest.settings[point.setting].as_str()));
            for point in pair.points {
                row.integer(comparison.cells[point].values.len() as u64);
            }
            let is_exact = pair.test.exact;
            row.number(pair.test.u);
            row.text(if is_exact { "exact" } else { "asymptotic" });
            row.numbers(&[pair.test.p, pair.p_holm, pair.a12]);
            row.text(&(pair.p_holm < SIGNIFICANCE).to_string());
            out.write_all(row.finish().as_bytes())?;
        }
    }
    Ok(())
}

fn ranks(results: &Results<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut row = Row::default();
    writeln!(
        out,
        "indicator,setting_label,mean_rank,problems,friedman_statistic,friedman_p,critical_difference"
    )?;
    for comparison in &results.comparisons {
        let Some(friedman) = &comparison.friedman else {
            continue;
        };
        let (settings, difference) = (
            &results.manifest().settings,
            comparison.critical_difference(),
        );
        for (setting, &rank) in settings.iter().zip(&friedman.mean_ranks) {
            row.texts([comparison.indicator.column(), setting]);
            row.number(rank);
            row.integer(friedman.blocks as u64)
                .numbers(&[friedman.statistic, friedman.p])
                .optional([difference]);
            out.write_all(row.finish().as_bytes())?;
        }
    }
    Ok(())
}

fn keys(row: &mut Row, results: &Results<'_>, point: usize) {
    for value in &results.manifest().points[point].values {
        match (value, value.as_u64(), value.as_f64()) {
            (Value::String(text), ..) => row.text(text),
            (_, Some(count), _) => row.integer(count),
            (.., Some(number)) => row.number(number),
            _ => row.empty(),
        };
    }
}

fn labels(row: &mut Row, results: &Results<'_>, point: usize) {
    let manifest = results.manifest();
    let point = &manifest.points[point];
    row.text(results.gathered.scales[point.problem].name);
    row.text(&manifest.problems[point.problem].label)
        .text(&manifest.settings[point.setting]);
}

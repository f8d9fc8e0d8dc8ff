//! Random tables, saved in random ways, must read as what was saved.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use crate::numbers::shortest;

pub(super) fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.random_range(0..items.len())]
}

/// A table of numbers with perhaps one column of labels, and the choices made in saving it.
struct Sheet {
    names: Option<Vec<String>>,
    rows: Vec<Vec<String>>,
    values: Vec<f64>,
    label_column: Option<usize>,
    separator: &'static str,
    /// `a 1,5 2,5` is also three cells between commas, so the header must tell: it has no commas.
    has_loose_commas: bool,
}

impl Sheet {
    fn random(random: &mut Random, least_rows: usize) -> Self {
        let separator = pick(random, &[",", ", ", ";", "\t", " ", "   "]);
        let mark = pick(
            random,
            &[".", if separator.contains(',') { "." } else { "," }],
        );
        let width = random.random_range(2..5);
        let label_column = random
            .random_bool(0.4)
            .then(|| random.random_range(0..=width));
        let with_label = |mut cells: Vec<String>, label: &str| {
            if let Some(column) = label_column {
                cells.insert(column, label.into());
            }
            cells
        };
        let (mut rows, mut values) = (Vec::new(), Vec::new());
        for _ in 0..random.random_range(least_rows..8) {
            let mut cell = |_| {
                let value = match random.random_range(0..4) {
                    0 => f64::from(random.random_range(-9..99)),
                    1 => f64::from(random.random_range(-99..99)) / 4.0,
                    2 => random.random::<f64>() * 1e-9,
                    _ => random.random_range(-1e4..1e4),
                };
                values.push(value);
                shortest(value).replace('.', mark)
            };
            let cells = (0..width).map(&mut cell).collect();
            let labels = ["a", "run 2", "x,y", "x; y", "\"é\"", "two\nlines", "#1"];
            rows.push(with_label(cells, pick(random, &labels)));
        }
        let has_loose_commas = mark == "," && separator.starts_with(' ');
        let last = if has_loose_commas { "p" } else { "p, q" };
        let names = ["cost", "Größe", "mass (kg)", last].into_iter().take(width);
        let names = with_label(names.map(String::from).collect(), "label");

        Self {
            names: (has_loose_commas || random.random()).then_some(names),
            rows,
            values,
            label_column,
            separator,
            has_loose_commas,
        }
    }

    /// The text, and the line on which each row starts.
    fn save(&self, random: &mut Random) -> (String, Vec<usize>) {
        let (quotes_all, ending) = (random.random_bool(0.2), pick(random, &["", self.separator]));
        let quote = |cell: &String| {
            let special = ['"', '\n', '#', self.separator.chars().next().unwrap()];
            if quotes_all || cell.contains(special) {
                format!("\"{}\"", cell.replace('"', "\"\""))
            } else {
                cell.clone()
            }
        };
        let line = |cells: &[String]| {
            let cells: Vec<String> = cells.iter().map(quote).collect();
            format!("{}{ending}\n", cells.join(self.separator))
        };
        let mut text = String::from(pick(random, &["", "\n", "# made by hand, 2024; v1\n"]));
        if let Some(names) = &self.names {
            let titles = ["", "Results\n", "Trial 3, of 12; final\n\n"];
            text += pick(random, &titles[..3 - usize::from(self.has_loose_commas)]);
            text += &line(names);
        }
        let mut lines = Vec::new();
        for row in &self.rows {
            text += pick(random, &["", "", "", "\n", " \n", "# 1 2\n"]);
            if random.random_bool(0.1) {
                text += &format!("{}\n", self.separator.repeat(row.len() - 1));
            }
            lines.push(text.matches('\n').count() + 1);
            text += &line(row);
        }
        (text, lines)
    }
}

pub(super) fn encode(random: &mut Random, text: &str) -> Vec<u8> {
    let text = text.replace('\n', pick(random, &["\n", "\r\n", "\r"]));
    let marked = format!("\u{feff}{text}");
    match random.random_range(0..5) {
        0 => text.into(),
        1 => marked.into(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        3 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding_rs::WINDOWS_1252.encode(&text).0.into(),
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let mut random = Random::seed_from_u64(5);
    for _ in 0..3_000 {
        let sheet = Sheet::random(&mut random, 1);
        let (text, _) = sheet.save(&mut random);
        let read = parse(encode(&mut random, &text)).and_then(|mut table| {
            let columns = table.default_objectives()?;
            Ok((table.numbers(&columns)?, table))
        });
        let (values, table) = read.unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(values, sheet.values, "{text}");
        for (row, cells) in sheet.rows.iter().enumerate() {
            assert_eq!(&table.cells(row).collect::<Vec<_>>(), cells, "{text}");
        }
        for (column, name) in sheet.names.iter().flatten().enumerate() {
            assert_eq!(table.name(column), name, "{text}");
        }
    }
}

#[test]
fn a_damaged_row_is_always_reported_by_its_line() {
    let mut random = Random::seed_from_u64(6);
    for _ in 0..3_000 {
        let mut sheet = Sheet::random(&mut random, 3);
        let row = random.random_range(1..sheet.rows.len());
        let last = sheet.rows[row].len() - 1;
        let column = last - usize::from(sheet.label_column == Some(last));
        let cells = &mut sheet.rows[row];
        match random.random_range(0..3) {
            0 => cells[column] = pick(&mut random, &["", "NaN", "inf", "1x", "#N/A"]).into(),
            1 => drop(cells.remove(column)),
            _ => cells.push("7".into()),
        }
        let (text, lines) = sheet.save(&mut random);
        let error = objectives(&text).map(drop).expect_err(&text).to_string();
        let place = error.split([',', '(']).nth(1).unwrap().trim();
        assert_eq!(place, format!("line {}", lines[row]), "{text}\n{error}");
    }
}

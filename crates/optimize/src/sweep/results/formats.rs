//! A table as CSV, Markdown and plain text.

use std::iter::once;

use super::table::{Entry, Table};
use crate::numbers::with_powers_as;
use crate::tables::cells::Row;
use crate::wording::aligned;

impl Table {
    /// Every line's cells: labels through `text`, and entries through `spell`.
    pub(super) fn lines(
        &self,
        text: fn(&str) -> String,
        spell: fn(&Entry) -> String,
    ) -> Vec<Vec<String>> {
        let spell = |entry: &Entry| match entry.figure.is_empty() {
            true => text("–"),
            false => spell(entry),
        };
        let mut lines = vec![self.header.iter().map(|label| text(label)).collect()];
        for (label, entries) in &self.rows {
            lines.push(once(text(label)).chain(entries.iter().map(spell)).collect());
        }
        lines
    }

    /// The reservations as sentences.
    pub(super) fn footnote(&self) -> String {
        Vec::from_iter(self.reservations.iter().map(|it| format!("{it}."))).join(" ")
    }

    pub(super) fn markdown(&self) -> String {
        let spell = |entry: &Entry| {
            let (figure, spread) = (&entry.figure, entry.spread());
            let stars = if entry.is_best { "**" } else { "" };
            let mark = String::from_iter(entry.mark.map(|it| format!(" {}", it.signs()[0])));
            format!("{stars}{figure}{stars}{spread}{mark}")
        };
        let lines = self.lines(markdown_text, spell);
        let lines = Vec::from_iter(lines.iter().map(|it| format!("| {} |\n", it.join(" | "))));
        let rule = format!("| --- |{}\n", " ---: |".repeat(self.header.len() - 1));
        let notes = format!("{} {}", self.footnote(), self.method);
        let [caption, notes] = [&self.caption, notes.trim_start()].map(markdown_text);
        format!(
            "{caption}\n\n{}{rule}{}\n{notes}\n",
            lines[0],
            lines[1..].concat()
        )
    }

    /// Nothing, if it would not fit on a screen.
    pub(super) fn for_terminal(&self) -> String {
        let text = aligned(&self.lines(str::to_owned, plain));
        if text.lines().count() > 40 || text.lines().any(|line| line.chars().count() > 120) {
            return String::new();
        }
        let mut entries = self.rows.iter().flat_map(|row| &row.1);
        let best = if entries.any(|it| it.is_best) {
            "; * best"
        } else {
            ""
        };
        let marks = match &self.baseline {
            Some(name) => format!("; + significantly better than {name}, - worse, = neither"),
            None if best.is_empty() => String::new(),
            None => ", - significantly worse".to_owned(),
        };
        let (title, [average, spread]) = (self.indicator.title(), self.average.names());
        format!("{title}, {average} ({spread}){best}{marks}\n{text}\n")
    }
}

/// The tables one below the other, which have the same columns but for some totals.
pub(super) fn csv(tables: &[Table]) -> String {
    let (mut text, mut row) = (String::new(), Row::default());
    let mut names = Vec::from_iter(tables[0].header.iter().map(String::as_str));
    for name in tables.iter().flat_map(|table| &table.header) {
        names.extend((!names.contains(&&**name)).then_some(&**name));
    }
    text += row.text("indicator").texts(names.iter().copied()).finish();
    for table in tables {
        for (label, entries) in &table.rows {
            row.text(table.indicator.column()).text(label);
            let own = |index: usize| match tables[0].header[0] == "setting" {
                true => table.header[1..]
                    .iter()
                    .rposition(|it| it == names[index + 1]),
                false => Some(index),
            };
            for index in 0..names.len() - 1 {
                row.text(&own(index).map(|it| plain(&entries[it])).unwrap_or_default());
            }
            text += row.finish();
        }
    }
    text
}

fn plain(entry: &Entry) -> String {
    let marks =
        (entry.mark.map(|it| it.signs()[1]).into_iter()).chain(entry.is_best.then_some("*"));
    let marks = String::from_iter(marks.map(|it| format!(" {it}")));
    let text = format!("{}{}{marks}", entry.figure, entry.spread());
    with_powers_as(&text, |power| format!("e{power}"))
        .replace('−', "-")
        .replace('∞', "inf")
}

fn markdown_text(text: &str) -> String {
    let escape = |it: char| match it {
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => format!("\\{it}"),
        '<' => "&lt;".to_owned(),
        '&' => "&amp;".to_owned(),
        _ if it.is_control() => " ".to_owned(),
        _ => it.to_string(),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_text_in_markdown() {
        assert_eq!(markdown_text("<b>*a|b*"), r"&lt;b>\*a\|b\*");
    }
}

//! A table as CSV, Markdown, LaTeX and plain text.

use std::iter::once;

use super::latex;
use super::table::{Entry, Table};
use crate::numbers::with_powers_as;
use crate::tables::cells::Row;
use crate::wording::aligned;

impl Table {
    /// Every line's cells: labels through `text`, and entries through `spell`.
    fn lines(&self, text: fn(&str) -> String, spell: fn(&Entry) -> String) -> Vec<Vec<String>> {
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

    fn whole_caption(&self) -> String {
        let reservations = self.reservations.iter();
        reservations.fold(self.caption.clone(), |text, it| format!("{text} {it}."))
    }

    pub(super) fn markdown(&self) -> String {
        let spell = |entry: &Entry| {
            let (figure, spread) = (&entry.figure, &entry.spread);
            let stars = if entry.is_best { "**" } else { "" };
            let mark = if entry.is_worse { " †" } else { "" };
            format!("{stars}{figure}{stars}{spread}{mark}")
        };
        let lines = self.lines(markdown_text, spell);
        let lines = Vec::from_iter(lines.iter().map(|it| format!("| {} |\n", it.join(" | "))));
        let rule = format!("| --- |{}\n", " ---: |".repeat(self.header.len() - 1));
        let caption = markdown_text(&self.whole_caption());
        format!("{caption}\n\n{}{rule}{}", lines[0], lines[1..].concat())
    }

    /// It needs no package.
    pub(super) fn latex(&self) -> String {
        let spell = |entry: &Entry| {
            let (figure, spread) = (latex_text(&entry.figure), latex_text(&entry.spread));
            let mark = if entry.is_worse { r"$^\dagger$" } else { "" };
            match entry.is_best {
                true => format!(r"\textbf{{\boldmath {figure}}}{spread}{mark}"),
                false => format!("{figure}{spread}{mark}"),
            }
        };
        let lines = self.lines(latex_text, spell);
        let lines = Vec::from_iter(lines.iter().map(|cells| cells.join(" & ") + " \\\\\n"));
        format!(
            "\\begin{{table}}\n\\centering\n\\caption{{{}}}\n\\begin{{tabular}}{{{}}}\n\
             \\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n\\end{{table}}\n",
            latex_text(&self.whole_caption()),
            "l".repeat(self.header.len()),
            lines[0],
            lines[1..].concat(),
        )
    }

    /// Nothing, if it would not fit on a screen.
    pub(super) fn for_terminal(&self) -> String {
        let text = aligned(&self.lines(str::to_owned, plain));
        if text.lines().count() > 40 || text.lines().any(|line| line.chars().count() > 120) {
            return String::new();
        }
        let mut entries = self.rows.iter().flat_map(|row| &row.1);
        let key = match entries.any(|entry| entry.is_best) {
            true => "; * best, - significantly worse",
            false => "",
        };
        format!("{}, median (IQR){key}\n{text}\n", self.indicator.title())
    }
}

/// The tables one below the other, which have the same columns but for the mean ranks.
pub(super) fn csv(tables: &[Table]) -> String {
    let (mut text, mut row) = (String::new(), Row::default());
    let headers = || tables.iter().map(|table| &table.header);
    let width = headers().map(Vec::len).max().unwrap_or(0);
    let header = headers().find(|it| it.len() == width);
    let names = header.into_iter().flatten().map(String::as_str);
    text += row.text("indicator").texts(names).finish();
    for table in tables {
        for (label, entries) in &table.rows {
            row.text(table.indicator.column()).text(label);
            for index in 0..width - 1 {
                row.text(&entries.get(index).map(plain).unwrap_or_default());
            }
            text += row.finish();
        }
    }
    text
}

fn plain(entry: &Entry) -> String {
    let mark = match entry {
        Entry { is_best: true, .. } => " *",
        Entry { is_worse: true, .. } => " -",
        _ => "",
    };
    let text = format!("{}{}{mark}", entry.figure, entry.spread);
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

fn latex_text(text: &str) -> String {
    let escape = |it: char| match it {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{it}"),
        // At the start of a row, LaTeX would read these as options of the `\\` before it.
        '[' | '*' => format!("{{{it}}}"),
        '<' | '>' | '|' => format!("${it}$"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '†' => r"$\dagger$".to_owned(),
        '∞' => r"$\infty$".to_owned(),
        '−' => "$-$".to_owned(),
        '–' => "--".to_owned(),
        _ if it.is_control() => " ".to_owned(),
        _ => it.to_string(),
    };
    let escaped: String = text.chars().map(escape).collect();
    latex::portable(&with_powers_as(&escaped, |power| {
        format!(r"${{\times}}10^{{{power}}}$")
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_text_in_latex_and_markdown() {
        assert_eq!(
            latex_text(r"[a_b] & 5% \x"),
            r"{[}a\_b] \& 5\% \textbackslash{}x"
        );
        assert_eq!(
            latex_text("(2.5×10⁻¹²) 4×10"),
            r"(2.5${\times}10^{-12}$) 4×10"
        );
        assert_eq!(markdown_text("<b>*a|b*"), r"&lt;b>\*a\|b\*");
    }
}

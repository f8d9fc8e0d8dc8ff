//! Tables in LaTeX, and spelling any text so that pdfTeX sets it with no package.

use unicode_normalization::UnicodeNormalization;

use super::table::{Entry, Mark, Table};
use crate::numbers::with_powers_as;

/// A larger table is cut into several floats.
const MOST_COLUMNS: usize = 6;
const MOST_ROWS: usize = 36;
/// Shrinks a table that is too wide, in a document that has the package graphicx.
const FITTED: &str = r"\smallskip\small\setlength{\tabcolsep}{4pt}\providecommand{\resizebox}[3]{#3}
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}";

/// Those that LaTeX's default fonts have, apart from letters with the [`ACCENTS`].
const AS_THEY_ARE: &str = "×÷±°µ·§¶£€¡¿ßæÆœŒøØłŁı—‘’“”…½¼¾";

const ACCENTS: [(char, &str); 13] = [
    ('\u{300}', "`"),
    ('\u{301}', "'"),
    ('\u{302}', "^"),
    ('\u{303}', "~"),
    ('\u{304}', "="),
    ('\u{306}', "u"),
    ('\u{307}', "."),
    ('\u{308}', "\""),
    ('\u{30a}', "r"),
    ('\u{30b}', "H"),
    ('\u{30c}', "v"),
    ('\u{323}', "d"),
    ('\u{327}', "c"),
];

/// Each word is a character, and then its spelling in a formula.
const MATHEMATICS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta
    θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau
    υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma
    Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H}
    Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M} Ν\mathrm{N} Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X}
    ≤\leq ≥\geq ≠\neq ≈\approx ≡\equiv ∼\sim ∝\propto ∈\in ∂\partial ∇\nabla ∆\Delta ∑\sum ∏\prod
    √\surd ⋅\cdot →\rightarrow ←\leftarrow ↑\uparrow ↓\downarrow ↔\leftrightarrow ℓ\ell ′{}'
    ⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁻^- ⁺^+ ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9";

pub(super) fn floats(table: &Table) -> Vec<String> {
    let lines = table.lines(text, cell);
    let even = |all: usize, most: usize| all.div_ceil(all.div_ceil(most));
    let columns = Vec::from_iter(1..table.header.len());
    let rows = Vec::from_iter(1..lines.len());
    let is_tall = table
        .rows
        .iter()
        .flat_map(|it| &it.1)
        .any(|it| it.remarks.len() > 1);
    let most_rows = if is_tall {
        MOST_ROWS * 2 / 3
    } else {
        MOST_ROWS
    };
    let mut floats = Vec::new();
    for columns in columns.chunks(even(columns.len(), MOST_COLUMNS)) {
        let line = |row: usize| {
            let cells = [0].iter().chain(columns).map(|&it| &*lines[row][it]);
            let rule = if row == table.first_total + 1 {
                "\\hline\n"
            } else {
                ""
            };
            format!("{rule}{} \\\\\n", Vec::from_iter(cells).join(" & "))
        };
        for rows in rows.chunks(even(rows.len(), most_rows)) {
            let tabular = format!(
                "\\begin{{tabular}}{{l{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}",
                "l".repeat(columns.len()),
                line(0),
                String::from_iter(rows.iter().map(|&it| line(it))),
            );
            let (label, title) = (table.indicator.column(), table.indicator.title());
            let (caption, mut footnote) = match floats.is_empty() {
                true => (
                    format!("{{{}}}\n\\label{{tab:{label}}}", text(&table.caption)),
                    text(&table.footnote()),
                ),
                false => (format!("{{{title}, continued.}}"), String::new()),
            };
            if !footnote.is_empty() {
                footnote = format!("\\par\\smallskip\n\\footnotesize {footnote}\n");
            }
            // More than two columns of figures are too wide for one column of a page.
            let float = if columns.len() > 2 { "table*" } else { "table" };
            floats.push(format!(
                "\\begin{{{float}}}[htbp]\n\\centering\n\\caption{caption}\n{FITTED}{{%\n\
                 {tabular}}}\n{footnote}\\end{{{float}}}\n"
            ));
        }
    }
    floats
}

fn cell(entry: &Entry) -> String {
    let mut cell = match entry.is_best {
        true => format!(r"\textbf{{\boldmath {}}}", text(&entry.figure)),
        false => text(&entry.figure),
    };
    cell.extend(entry.remarks.first().map(|it| format!(" ({})", text(it))));
    cell.extend(entry.mark.map(|mark| match mark {
        Mark::WorseThanBest => r"$^\dagger$".to_owned(),
        _ => format!(" {}", text(mark.signs()[0])),
    }));
    match &*entry.counts() {
        "" => cell,
        counts => format!(
            r"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{cell}\\[-0.5ex]\scriptsize {}\end{{tabular}}",
            text(counts)
        ),
    }
}

pub(super) fn text(text: &str) -> String {
    let escape = |it: char| match it {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{it}"),
        // At the start of a row, LaTeX would read these as options of the `\\` before it.
        '[' | '*' => format!("{{{it}}}"),
        '"' => "{''}".to_owned(),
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
    portable(&with_powers_as(&escaped, |power| {
        format!(r"${{\times}}10^{{{power}}}$")
    }))
}

/// `text` is LaTeX whose ASCII has been escaped already.
fn portable(text: &str) -> String {
    text.nfc().map(spelled).collect()
}

fn spelled(character: char) -> String {
    let mut words = MATHEMATICS.split_whitespace();
    if character.is_ascii() || AS_THEY_ARE.contains(character) {
        character.into()
    } else if character.is_whitespace() {
        " ".into()
    } else if let Some(formula) = words.find_map(|word| word.strip_prefix(character)) {
        format!("${formula}$")
    } else {
        // XeTeX and LuaTeX take any character. pdfTeX shows its number.
        accented(character).unwrap_or_else(|| {
            let number = u32::from(character);
            format!(r"{{\ifdefined\Umathcode {character}\else[U+{number:04X}]\fi}}")
        })
    }
}

fn accented(character: char) -> Option<String> {
    let [letter, mark] = character.nfd().collect::<Vec<_>>()[..] else {
        return None;
    };
    let (_, accent) = ACCENTS.iter().find(|it| it.0 == mark)?;
    (letter.is_ascii_alphabetic()).then(|| format!(r"\{accent}{{{letter}}}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_text() {
        assert_eq!(text(r"[a_b] & 5% \x"), r"{[}a\_b] \& 5\% \textbackslash{}x");
        assert_eq!(text("(2.5×10⁻¹²) 4×10"), r"(2.5${\times}10^{-12}$) 4×10");
    }

    #[test]
    fn what_pdftex_lacks_is_spelled_out() {
        assert_eq!(
            portable("η = 5, Δx₁ ≤ 2°"),
            r"$\eta$ = 5, $\Delta$x$_1$ $\leq$ 2°"
        );
        assert_eq!(portable("Be\u{301}ton, Čech"), r"B\'{e}ton, \v{C}ech");
        assert_eq!(portable("鋼"), r"{\ifdefined\Umathcode 鋼\else[U+92FC]\fi}");
    }
}

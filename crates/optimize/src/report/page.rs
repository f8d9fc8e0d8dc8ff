//! One HTML file that needs no other, and no network.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::atomic_file;
use crate::error::Error;

const STYLE: &str = include_str!("page.css");
/// Also in a finished page, which restores the reader's scroll position when it replaces a live
/// one.
const RELOAD: &str = include_str!("reload.js");
const PRINT: &str = include_str!("print.js");
/// Before the time of the last sign of life, in milliseconds.
const ALIVE: &str = r#"<p id="silence" class="warning" hidden data-alive=""#;
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// Every method takes plain text and escapes it, but for [`markup`](Self::markup) and
/// [`figures`](Self::figures).
pub(crate) struct Page(String);

impl Page {
    pub(crate) const FILE: &str = "report.html";
    /// How often [`show_life`](Self::show_life) is due. `reload.js` waits four times as long.
    pub(crate) const LIFE_INTERVAL: Duration = Duration::from_secs(15);

    pub(crate) fn new(title: &str, summary: &str) -> Self {
        let (title, summary) = (escaped(title), escaped(summary));
        Self(format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<header><h1>{title}</h1><p>{summary}</p></header>
<main>
"#
        ))
    }

    pub(crate) fn markup(&mut self, html: &str) {
        self.0.push_str(html);
    }

    /// Makes it the page of something under way, which loads itself again and again.
    pub(crate) fn keep_reloading(&mut self) {
        let written = milliseconds_now();
        let attributes = format!(r#" id="live" class="note" data-written="{written}""#);
        self.element("p", &attributes, "This page refreshes itself.");
        self.0 += &format!("{ALIVE}\"></p>\n");
    }

    /// Notes in the page in `folder`, if it is a live one, that the work goes on. From then on the
    /// page warns its reader if these signs stop. A page that is opened from a file can read no other.
    pub(crate) fn show_life(folder: &Path) -> Result<(), Error> {
        let path = folder.join(Self::FILE);
        let page = fs::read_to_string(&path).unwrap_or_default();
        let Some((before, rest)) = page.split_once(ALIVE) else {
            return Ok(());
        };
        let after = rest.trim_start_matches(|it: char| it.is_ascii_digit());
        atomic_file::write(&path, |out| {
            write!(out, "{before}{ALIVE}{}{after}", milliseconds_now())
        })
    }

    fn element(&mut self, tag: &str, attributes: &str, text: &str) {
        self.0 += &format!("<{tag}{attributes}>{}</{tag}>\n", escaped(text));
    }

    /// JSON for the page's scripts.
    pub(crate) fn data(&mut self, id: &str, json: &str) {
        // With no `<` left, no name or label can end the script element.
        let json = json.replace('<', "\\u003c");
        self.0 += &format!("<script id=\"{id}\" type=\"application/json\">{json}</script>\n");
    }

    pub(crate) fn heading(&mut self, text: &str) {
        self.element("h2", "", text);
    }

    pub(crate) fn subheading(&mut self, id: &str, text: &str) {
        self.element("h3", &format!(r#" id="{}""#, escaped(id)), text);
    }

    pub(crate) fn note(&mut self, text: &str) {
        self.element("p", r#" class="note""#, text);
    }

    pub(crate) fn warning(&mut self, text: &str) {
        self.element("p", r#" class="warning""#, text);
    }

    pub(crate) fn facts(&mut self, facts: &[(&str, String)]) {
        self.markup(r#"<dl class="facts">"#);
        for (name, value) in facts {
            self.markup("<div>");
            self.element("dt", "", name);
            self.element("dd", "", value);
            self.markup("</div>");
        }
        self.markup("</dl>\n");
    }

    /// A row of figures: each one's SVG, with a description for those who cannot see it.
    pub(crate) fn figures<'a>(&mut self, figures: impl IntoIterator<Item = (&'a str, &'a str)>) {
        self.markup(r#"<div class="figures">"#);
        for (description, svg) in figures {
            let label = escaped(description);
            self.0 += &format!("<figure role=\"img\" aria-label=\"{label}\">{svg}</figure>\n");
        }
        self.markup("</div>\n");
    }

    /// Ends the page with the config, and writes it.
    pub(crate) fn write(mut self, folder: &Path, config: &str) -> Result<(), Error> {
        self.heading("Config");
        self.element("pre", r#" id="config""#, config);
        self.write_plain(folder)
    }

    pub(crate) fn write_plain(mut self, folder: &Path) -> Result<(), Error> {
        let version = env!("CARGO_PKG_VERSION");
        self.0 += &format!(
            "</main>\n<footer>Written by ndlu {version}</footer>\n<script>\n{PRINT}{RELOAD}</script>\n</body>\n</html>\n"
        );
        atomic_file::write(&folder.join(Self::FILE), |out| {
            out.write_all(self.0.as_bytes())
        })
    }
}

fn milliseconds_now() -> u128 {
    let now = SystemTime::now().duration_since(UNIX_EPOCH);
    now.unwrap_or_default().as_millis()
}

/// `text` as it may stand in an element or in a quoted attribute.
pub(crate) fn escaped(text: &str) -> String {
    let entities = [
        ("&", "&amp;"),
        ("<", "&lt;"),
        (">", "&gt;"),
        ("\"", "&quot;"),
    ];
    let replace = |text: String, (plain, entity)| text.replace(plain, entity);
    entities.into_iter().fold(text.to_owned(), replace)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_of_life_changes_only_its_own_time_and_makes_no_page() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(Page::FILE);
        Page::show_life(folder.path()).unwrap();
        assert!(!path.exists());

        let quoted = escaped(ALIVE);
        fs::write(&path, format!("{quoted}1 {ALIVE}2\"> 3")).unwrap();
        let before = milliseconds_now();
        Page::show_life(folder.path()).unwrap();
        let page = fs::read_to_string(&path).unwrap();
        let time = page.strip_prefix(&format!("{quoted}1 {ALIVE}")).unwrap();
        assert!(time.strip_suffix("\"> 3").unwrap().parse::<u128>().unwrap() >= before);
    }
}

//! Where a piece of a config came from, and errors that show that spot.

use std::fmt::{self, Display};
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::error::{Error, Phrase};

#[derive(Debug)]
enum Source {
    File {
        name: String,
        text: String,
    },
    /// One `--set`, as it was typed.
    Argument(String),
}

/// A range of a config file, or one `--set`.
#[derive(Clone)]
pub(crate) struct Place {
    source: Arc<Source>,
    span: Option<Range<usize>>,
}

impl Place {
    /// A file as a whole.
    pub(super) fn file(name: &str, text: &str) -> Self {
        let (name, text) = (name.to_owned(), text.to_owned());
        let source = Arc::new(Source::File { name, text });
        Self { source, span: None }
    }

    pub(super) fn argument(argument: &str) -> Self {
        let source = Arc::new(Source::Argument(argument.to_owned()));
        Self { source, span: None }
    }

    /// Another range of the same source.
    pub(super) fn at(&self, span: Range<usize>) -> Self {
        let source = Arc::clone(&self.source);
        let span = Some(span);
        Self { source, span }
    }

    /// The part `within` of the string `value` that stands here. Where escapes make the file's
    /// spelling differ from `value`, it is the whole string.
    pub(super) fn inside(&self, value: &str, within: Range<usize>) -> Self {
        let (Source::File { text, .. }, Some(span)) = (&*self.source, &self.span) else {
            return self.clone();
        };
        let Some(offset) = text.get(span.clone()).and_then(|it| it.find(value)) else {
            return self.clone();
        };
        let start = span.start + offset;
        self.at(start + within.start..start + within.end)
    }

    pub(crate) fn is_argument(&self) -> bool {
        matches!(*self.source, Source::Argument(_))
    }

    /// An input error that shows this spot under `message`.
    pub(crate) fn error(&self, message: impl Display) -> Error {
        self.shown_under(Error::input(message))
    }

    /// An input error that opens with `key`, goes on with `rest`, and shows this spot.
    pub(crate) fn key_error(&self, key: &str, rest: impl Display) -> Error {
        self.shown_under(Error::opening(Phrase::Key(key.into())).then_text(format!(" {rest}")))
    }

    /// `error`, with this spot after its text.
    pub(super) fn shown_under(&self, error: Error) -> Error {
        error.then(match (&*self.source, &self.span) {
            (Source::Argument(argument), _) => Phrase::Override(argument.clone()),
            (Source::File { name, .. }, None) => Phrase::Excerpt(format!(" --> {name}")),
            (Source::File { name, text }, Some(span)) => Phrase::Excerpt(excerpt(name, text, span)),
        })
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.span.fmt(formatter)
    }
}

fn excerpt(name: &str, text: &str, span: &Range<usize>) -> String {
    let start = text.floor_char_boundary(span.start);
    let end = text.ceil_char_boundary(span.end).max(start);
    let marked = AnnotationKind::Primary.span(start..end);
    let snippet = Snippet::source(text).path(name).annotation(marked);
    let report = [Level::ERROR.primary_title("").element(snippet)];
    let rendered = Renderer::plain().render(&report);
    // The first line is the empty title.
    let (_, excerpt) = rendered.split_once('\n').unwrap_or_default();
    excerpt.to_owned()
}

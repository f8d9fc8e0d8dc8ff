//! Quoting the words of a command that the user may paste into a shell.
//!
//! The report's page does the same in `report/explorer/command.js`.

/// `text` as one word for this system's shells.
pub(crate) fn word(text: &str) -> String {
    match cfg!(windows) {
        true => for_windows(text),
        false => for_unix(text),
    }
}

fn is_plain(text: &str, marks: &str) -> bool {
    !text.is_empty() && (text.chars()).all(|it| it.is_alphanumeric() || marks.contains(it))
}

pub(crate) fn for_unix(text: &str) -> String {
    match is_plain(text, "/._-+=,:@") {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

/// Double quotes suit both cmd.exe and PowerShell. A word that either would change inside them gets
/// single quotes, which only PowerShell knows.
fn for_windows(text: &str) -> String {
    // PowerShell splits a word such as `-x.y` at the dot.
    let is_split = text.starts_with('-') && text.contains(['.', ':']);
    if is_plain(text, r"\/._-+=:") && !is_split {
        text.to_owned()
    } else if text.contains(['"', '“', '”', '„', '$', '`']) || text.matches('%').count() > 1 {
        let doubled = |text: String, quote| text.replace(quote, &format!("{quote}{quote}"));
        format!("'{}'", "'‘’‚‛".chars().fold(text.to_owned(), doubled))
    } else {
        // A program reads `\"` as a quote within the word, and `\\"` as a backslash at its end.
        let backslashes = &text[text.trim_end_matches('\\').len()..];
        format!("\"{text}{backslashes}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_gets_the_quotes_of_its_shells() {
        for (text, unix, windows) in [
            ("results/zdt1-2", "results/zdt1-2", "results/zdt1-2"),
            (r"C:\runs\a", r"'C:\runs\a'", r"C:\runs\a"),
            ("", "''", r#""""#),
            ("it's 5%", r"'it'\''s 5%'", r#""it's 5%""#),
            ("a=1,b=2", "a=1,b=2", r#""a=1,b=2""#),
            ("-x=0.5", "-x=0.5", r#""-x=0.5""#),
            (r"my runs\", r"'my runs\'", r#""my runs\\""#),
            ("$it's", r"'$it'\''s'", "'$it''s'"),
            ("%PATH%", "'%PATH%'", "'%PATH%'"),
        ] {
            assert_eq!([for_unix(text), for_windows(text)], [unix, windows]);
        }
    }
}

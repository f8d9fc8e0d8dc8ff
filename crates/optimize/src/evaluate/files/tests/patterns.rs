use std::io::{self, Read};

use rand::RngExt;
use regex::bytes::RegexBuilder;

use super::{jumble, seeded};
use crate::evaluate::files::pattern::scan;
use crate::evaluate::files::tally::Tally;
use crate::evaluate::files::{InnerPath, Pattern, Reading, Take, read_results};

const GAIN: &str = r"gain\s*=\s*(\S+)";

/// The value that `pattern` reads from a file that holds `output`.
fn read(pattern: &str, output: impl AsRef<[u8]>) -> Result<f64, String> {
    take(Take::Last, pattern, output)
}

fn take(take: Take, pattern: &str, output: impl AsRef<[u8]>) -> Result<f64, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out"), output).unwrap();
    let reading = Reading {
        name: "gain".into(),
        take,
        pattern: Pattern::new(pattern)?,
        file: InnerPath::new("out").unwrap(),
    };
    let sighting = read_results(&[reading], folder.path()).remove(0);
    sighting.map(|(value, _)| value)
}

#[test]
fn the_value_is_the_first_group_of_the_last_match() {
    assert_eq!(read(GAIN, "gain = 1\ngain=2.5D+01 dB\nloss = 3"), Ok(25.0));
    assert_eq!(read(r"^(\d+) (\d+)$", "1 2\r\n3 4\r\nx5 6\r\n"), Ok(3.0));
    assert_eq!(
        read(r"(?i)total\s+mass(.*)", "TOTAL\r\nMASS  +4. \r\n"),
        Ok(4.0)
    );
    assert_eq!(read(r"a=(\d)|b=(\d)", "a=1 b=2"), Ok(2.0));
    assert_eq!(read(r"(\S+) °C", "21 °C"), Ok(21.0));
}

#[test]
fn the_manuals_patterns_read_its_outputs() {
    for (pattern, output, value) in [
        (GAIN, "gain = 2.95e+01 dB\n", 29.5),
        (
            r"(?i)total mass:\s*([^,]+)",
            "Total Mass: 1.25D+01,\n",
            12.5,
        ),
        (r"STRESS\s+\d+\s+(\S+)", "STRESS\n12 340.5\n", 340.5),
        (
            r"^[^,\n]*,[^,\n]*,([^,\n]*)",
            "a,b,c\r\n1,2,3\r\n4,5,6\r\n",
            6.0,
        ),
    ] {
        assert_eq!(read(pattern, output), Ok(value), "{pattern}");
    }
}

#[test]
fn output_is_read_in_any_encoding() {
    let text = "\u{feff}T (°C) = 7\r\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let outputs: [Vec<u8>; 5] = [
        text.into(),
        b"T (\xB0C) = 7\r\n".into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        utf16(u16::to_le_bytes)[2..].into(),
    ];
    for output in outputs {
        assert_eq!(read(r"^T .* = (\S+)$", &output), Ok(7.0), "{output:?}");
    }
}

#[test]
fn what_gives_no_number_says_why() {
    for (pattern, output, fault) in [
        (
            GAIN,
            "loss = 1",
            r"the pattern `gain\s*=\s*(\S+)` of `gain` matches nothing in out",
        ),
        (
            GAIN,
            "gain = 1\ngain = 1.5k",
            "finds `1.5k` on line 2 of out, which is no number",
        ),
        (GAIN, "gain = -nan", "which is not finite"),
        (r"gain = \S+", "", "needs parentheses around the number"),
        (r"gain = (\S+", "", "can be used: unclosed group"),
    ] {
        let error = read(pattern, output).unwrap_err();
        assert!(error.contains(fault), "{error}");
    }
}

#[test]
fn a_last_value_that_the_pattern_passes_over_is_not_replaced_by_the_one_before() {
    const DIGITS: &str = r"stress\s*=\s*([-+.\dEe]+)";
    for (pattern, last, found) in [
        (
            DIGITS,
            "stress = ******",
            "`******` on line 2 of out, which is no number",
        ),
        (
            DIGITS,
            "stress = NaN",
            "`NaN` on line 2 of out, which is not finite",
        ),
        (DIGITS, "stress =  Infinity MPa", "`Infinity`"),
        (DIGITS, "stress = 1.#INF", "`1.#INF`"),
        (
            DIGITS,
            "stress = 1.25D+03",
            "`1.25D+03` on line 2 of out, which it does not match whole",
        ),
        (r"stress = ([\d.]+) MPa", "stress =******* MPa", "`*******`"),
        (r"stress =\s+([\d.]+) MPa", "stress =*******", "`*******`"),
        (r"stress = ([\d.]+) MPa", "stress = -nan(ind)", "`-nan`"),
        (
            r"stress = ([\d.]+) MPa",
            "stress = 1.2e+03 MPa",
            "`1.2e+03`",
        ),
        (r"stress = ([\d.]+)", "stress = -3.5", "`-3.5`"),
        (r"stress = (\d+)", "stress = 3.5", "`3.5`"),
        (r"stress.*?([\d.]+)", "stress = -3.5", "`-3.5`"),
        (DIGITS, "stress = 1,234.5", "`1,234.5`"),
        (DIGITS, "stress = failed", "`failed`"),
        (r"stress = (\d{3})", "stress = 12345e-05", "`12345e-05`"),
        (r"([\d.]+) MPa", "stress = ***** MPa", "`*****`"),
        (r"([\d.]+) MPa", "stress = -3.5 MPa", "`-3.5`"),
        (
            r"(?i)load = (\d+)|STRESS = (?<value>[\d.]+) (MPa)",
            "stress = inf",
            "`inf`",
        ),
    ] {
        let sound = "stress = 812 MPa\n";
        let error = read(pattern, format!("{sound}{last}\n")).unwrap_err();
        assert!(
            error.contains(&format!("finds {found}")),
            "{pattern}: {error}"
        );
        assert_eq!(
            read(pattern, format!("{last}\n{sound}")),
            Ok(812.0),
            "{pattern}"
        );
    }
}

#[test]
fn stars_and_words_that_follow_no_label_leave_the_value() {
    for (pattern, rest) in [
        (
            r"stress = ([\d.]+)",
            "\n******\nstrain = NaN\nstress = information follows",
        ),
        (r"stress.*?= ([\d.]+)", ", ratio = NaN"),
        (r"([\d.]+) MPa", "\n*** done ***\n-5 K"),
        (r"stress\W+([\d.]+)", "\nend of stress\n**********"),
        (r"\s([\d.]+) MPa$", "\n **********"),
        (r"stress\W+([\d.]+)", "\n*** end of stress ***"),
        (r"^\S+\s+\S\s+([\d.]+)", "\n*** * *** end"),
        (r"(\d+\.\d+)", "\n2026-12-31 *****"),
    ] {
        assert_eq!(
            read(pattern, format!("stress = 12.5 MPa{rest}")),
            Ok(12.5),
            "{pattern}"
        );
    }
}

#[test]
fn stars_on_the_line_below_count_where_values_stand_there() {
    let error = read(r"PEAK\s+([\d.]+)", "PEAK\n 12.5\nPEAK\n*****\n").unwrap_err();
    assert!(error.contains("finds `*****`"), "{error}");
    assert_eq!(read(r"^\s*([-\d.]+)\s*$", "12.5\n**********\n"), Ok(12.5));
}

#[test]
fn a_pattern_that_can_read_any_number_gives_its_own_last_match() {
    let texts = [
        r"(\S+) dB",
        r"\s([-.\dE]+)$",
        r"([-+.\dE]+)\s*dB",
        r"g\s*=\s*([-.\dE]+)",
        r"^\s*\S+\s+([-.\dE]+)",
        r"(x){0}g= *([-.\dE]+)",
    ];
    let words = [
        "g= ", "g=", "-3.5 ", "2.5E-02 ", "7 ", "-4\n", "  ", "dB ", "\n",
    ];
    let mut random = seeded(6);
    for text in texts {
        let (pattern, mut found) = (Pattern::new(text).unwrap(), 0);
        let plain = RegexBuilder::new(text)
            .unicode(false)
            .multi_line(true)
            .build()
            .unwrap();
        for _ in 0..500 {
            let output = jumble(&mut random, &words, 20);
            let expected = plain.captures_iter(output.as_bytes()).last().map(|groups| {
                let group = groups.iter().skip(1).flatten().next().unwrap();
                (output[group.range()].to_owned(), false)
            });
            found += usize::from(expected.is_some());
            let ours = Pattern::last_matches(&[&pattern], output.as_bytes(), &mut [])
                .unwrap()
                .remove(0);
            assert_eq!(
                ours.map(|it| (it.group, it.is_overlooked)),
                expected,
                "{text} in {output:?}"
            );
        }
        assert!(found > 50, "{text}");
    }
}

#[test]
fn a_set_of_letters_beyond_ascii_is_refused_with_a_form_that_works() {
    let error = read(r"(\S+) [µu]F", "").unwrap_err();
    assert!(error.contains("write (?:µ|u)"), "{error}");
    assert_eq!(read(r"(\S+) (?:µ|u)F", "1 uF 4.7 µF"), Ok(4.7));
}

#[test]
fn a_small_window_finds_what_a_search_of_the_whole_output_finds() {
    let texts = [
        r"g=(\d{1,4})",
        r"^(\d{1,3})$",
        r"\b(\d\d)\b",
        r"g\r?\n(\d)",
        r"(1.1)",
        r"(\d)\z",
    ];
    let patterns = texts.map(|text| Pattern::new(text).unwrap());
    let plain = texts.map(|text| {
        let mut builder = RegexBuilder::new(text);
        builder
            .unicode(false)
            .multi_line(true)
            .crlf(true)
            .build()
            .unwrap()
    });
    let (mut random, mut found) = (seeded(5), [0; 6]);
    for _ in 0..3000 {
        let output = jumble(
            &mut random,
            &["g", "g=", "1", "1", "23", " ", "\n", "\r\n"],
            60,
        );
        let chunk = random.random_range(4..20);
        let matches = scan(&patterns.each_ref(), output.as_bytes(), chunk, 8, &mut []).unwrap();
        let mut tallies = texts.map(|_| Some(Tally::default()));
        let beside = scan(
            &patterns.each_ref(),
            output.as_bytes(),
            chunk,
            8,
            &mut tallies,
        );
        assert_eq!(beside.unwrap(), matches);
        for (regex, tally) in plain.iter().zip(tallies) {
            let count = regex.find_iter(output.as_bytes()).count();
            assert_eq!(tally.unwrap().count, count as u64, "{regex} in {output:?}");
        }
        for ((regex, ours), found) in plain.iter().zip(matches).zip(&mut found) {
            let expected = regex.captures_iter(output.as_bytes()).last().map(|groups| {
                let line = output[..groups.get(0).unwrap().start()]
                    .matches('\n')
                    .count()
                    + 1;
                (
                    line as u64,
                    output[groups.get(1).unwrap().range()].to_owned(),
                    false,
                )
            });
            *found += usize::from(expected.is_some());
            let ours = ours.map(|it| (it.line, it.group, it.is_cut));
            assert_eq!(ours, expected, "{regex} in {output:?}");
        }
    }
    assert!(found.iter().all(|&count| count > 100), "{found:?}");
}

#[test]
fn an_output_of_many_windows_may_be_one_line() {
    let filler = || io::repeat(b'.').take(5_000_000);
    let output = filler().chain(&b"\ngain = 42 "[..]).chain(filler());
    let matches = Pattern::last_matches(&[&Pattern::new(GAIN).unwrap()], output, &mut []).unwrap();
    let found = matches[0].as_ref().unwrap();
    assert_eq!((found.line, &*found.group), (2, "42"));
}

#[test]
fn a_number_that_the_window_cuts_is_not_taken() {
    let output = format!("gain = 0.{}1e5", "0".repeat(2_000_000));
    let error = read(GAIN, output).unwrap_err();
    assert!(error.contains("too long to be read whole"), "{error}");
}

const COMBINING: [Take; 4] = [Take::Min, Take::Max, Take::Mean, Take::Sum];

#[test]
fn each_way_to_take_gives_its_value_over_many_windows() {
    let gap = ".".repeat(600_000);
    let output = String::from_iter([3, -8, 20, 5, 10].map(|it| format!("gain = {it}\n{gap}\n")));
    assert_eq!(take(Take::First, GAIN, &output), Ok(3.0));
    let values = COMBINING.map(|it| take(it, GAIN, &output).unwrap());
    assert_eq!(values, [-8.0, 20.0, 6.0, 30.0]);
    assert_eq!(take(Take::Sum, GAIN, "gain=0.1 ".repeat(1000)), Ok(100.0));
}

#[test]
fn no_match_is_left_out_of_a_combination() {
    for (pattern, odd) in [
        (GAIN, "NaN"),
        (GAIN, "1.5k"),
        (GAIN, "-inf"),
        (r"gain = ([\d.]+)", "*****"),
        (r"gain = ([\d.]+)", "-3"),
    ] {
        let output = format!("gain = 1\ngain = {odd}\ngain = 2\n");
        for way in COMBINING {
            let error = take(way, pattern, &output).unwrap_err();
            assert!(error.contains(&format!("`{odd}` on line 2")), "{error}");
        }
        assert_eq!(take(Take::First, pattern, &output), Ok(1.0));
        let error = take(Take::First, pattern, &output[9..]).unwrap_err();
        assert!(error.contains(&format!("`{odd}` on line 1")), "{error}");
    }
    for way in COMBINING {
        assert!(take(way, GAIN, "").unwrap_err().contains("matches nothing"));
    }
    let error = take(Take::Sum, GAIN, "gain=1e308 gain=1e308").unwrap_err();
    assert!(error.contains("whose sum is too large"), "{error}");
}

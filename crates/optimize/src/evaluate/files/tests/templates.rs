use emo::{Job, Objective, Problem, Variable};
use encoding_rs::WINDOWS_1252;
use rand::RngExt;

use super::{jumble, seeded};
use crate::evaluate::files::format::Format;
use crate::evaluate::files::{Fault, Template};
use crate::evaluate::formula::Scope;
use crate::numbers::shortest;

const VALUES: [&str; 6] = ["0.3", "-7", "Béton", "Ω", "[1,0]", "{{x}}"];

fn problem() -> Problem {
    let variables = [
        Variable::real("x", 0.0, 1.0),
        Variable::integer("größe", -9, 9),
        Variable::choice("wall", ["Béton", "2"]),
        Variable::choice("sign", ["Ω", "V"]),
        Variable::permutation("order", 2),
        Variable::choice("a:b", ["{{x}}", "y"]),
    ];
    Problem::new(variables, [Objective::minimize("f")], []).unwrap()
}

const POINT: [f64; 7] = [0.3, -7.0, 0.0, 0.0, 1.0, 0.0, 0.0];
const LETS: [(&str, &str); 4] = [
    ("half", "x / 2"),
    ("two words", "2 * half"),
    ("margin", "1 - cost"),
    ("cost", "2 * f"),
];

/// The template, and the values of its placeholders.
fn parse(bytes: &[u8]) -> Result<(Template, Vec<String>), Fault> {
    let problem = problem();
    let mut scope = Scope::new(&problem, &LETS);
    let template = Template::parse(bytes, &mut scope)?;
    let computed = scope.compiled().values(&Job::new(0, 0, &POINT));
    let values = VALUES.map(String::from).into_iter();
    Ok((
        template,
        values.chain(computed.into_iter().map(shortest)).collect(),
    ))
}

fn fill(bytes: impl AsRef<[u8]>) -> Result<Vec<u8>, String> {
    match parse(bytes.as_ref()) {
        Ok((template, values)) => Ok(template.bytes(&values)),
        Err(fault) => Err(format!("line {}: {}", fault.line, fault.message)),
    }
}

fn formatted(format: &str, value: &str) -> String {
    Format::parse(format).unwrap().apply(value)
}

#[test]
fn only_double_braces_are_replaced() {
    for (template, filled) in [
        ("{{x}}k {{ größe }} {{order}}", "0.3k -7 [1,0]"),
        ("{x} ${x} {2*{{x}}} {{{x}}}", "{x} ${x} {2*0.3} {0.3}"),
        ("{{1,2},{3,4}} {{\n}} }} {{", "{{1,2},{3,4}} {{\n}} }} {{"),
        ("{{'{{'}}x}} {{ \"{{\" }}", "{{x}} {{"),
        ("{{a:b}}|{{a:b:<6}}|{{wall:6}}", "{{x}}|{{x}} | Béton"),
    ] {
        assert_eq!(fill(template).unwrap(), filled.as_bytes(), "{template}");
    }
}

#[test]
fn a_placeholder_may_hold_a_let_or_a_formula() {
    let seed = Job::new(0, 0, &POINT).seed();
    for (template, filled) in [
        (
            "{{half}} {{ half : .3f }} {{x/2:6.2f}}",
            "0.15 0.150   0.15",
        ),
        ("{{two words}} {{`two words` * 10}}", "0.3 3"),
        ("{{größe + 9}} {{größe * 0}} {{max(x, 2):03d}}", "2 0 002"),
        ("{{if(wall == 'Béton', 24, 5)}} {{order[0]}}", "24 1"),
        ("{{`a:b` == 'y'}} {{`a:b` != 'y':3}}", "0   1"),
        ("{{seed}} {{seed % 10}}", &format!("{seed} {}", seed % 10)),
    ] {
        assert_eq!(fill(template).unwrap(), filled.as_bytes(), "{template}");
    }
}

#[test]
fn a_formula_without_its_closing_braces_stays_and_is_doubted() {
    for (text, line) in [
        ("\n{{x/2:.3f}k", Some(2)),
        ("{{half}", Some(1)),
        ("{{x,1},{2,3}}", None),
    ] {
        let (template, values) = parse(text.as_bytes()).unwrap();
        assert_eq!(template.text(&values), text);
        assert_eq!(template.doubt.map(|it| it.line), line);
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (template, fault) in [
        (
            &b"\n\r\n\r{{wal}}"[..],
            "line 4: `{{wal}}` names no variable; did you mean `wall`?",
        ),
        (b"{{}}", "`{{}}` names no variable"),
        (b"int a[1][1] = {{0}};", "`{{0}}` names no variable"),
        (b"{{haf}}", "did you mean `half`?"),
        (
            b"\n{{x/haf}}",
            "line 2: `{{x/haf}}` cannot be computed: unknown name `haf`",
        ),
        (b"{{x/:.2f}}", "but the formula ends"),
        (b"{{x/2:.2q}}", "has a format that cannot be read"),
        (b"{{f}}", "`f` is a result"),
        (b"{{x * margin}}", "`margin` uses the result `f`"),
        (b"a\n{{x}k", "line 2: `{{x` lacks its closing `}}`"),
        (b"{{x:.2f\n}}", "`{{x` lacks its closing"),
        (b"{{x:12.4q}}", "has a format that cannot be read"),
        (b"{{x:99999999999999999999999}}", "numbers up to 999"),
        (b"{{wall:.2f}}", "but the choice `Béton` is none"),
        (b"{{order:d}}", "a permutation is a list"),
        (
            b"\xB5 {{sign}}",
            "can be `Ω`, which this file's code page lacks",
        ),
    ] {
        let error = fill(template).unwrap_err();
        assert!(error.contains(fault), "{error}");
    }
}

#[test]
fn a_template_is_filled_in_the_form_that_it_was_saved_in() {
    let forms: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| WINDOWS_1252.encode(text).0.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| {
            [0xFEFF]
                .into_iter()
                .chain(text.encode_utf16())
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| {
            [0xFEFF]
                .into_iter()
                .chain(text.encode_utf16())
                .flat_map(u16::to_be_bytes)
                .collect()
        },
    ];
    let plain = [
        "\r\n", "\n", "\r", "\t", " ", "R1 a b", "{x} ", "}", "\u{1a}", "5 µF",
    ];
    let holes = [
        ("{{x}}", "0.3"),
        ("{{größe:4}}", "  -7"),
        ("{{wall}}", "Béton"),
    ];
    let mut random = seeded(1);
    for _ in 0..300 {
        let [mut template, mut filled] = ["* at 20 °C"; 2].map(String::from);
        for _ in 0..random.random_range(0..5) {
            let (hole, value) = holes[random.random_range(0..holes.len())];
            let text = jumble(&mut random, &plain, 6);
            template.extend([hole, &text]);
            filled.extend([value, &text]);
        }
        for saved in forms {
            assert_eq!(
                fill(saved(&template)).unwrap(),
                saved(&filled),
                "{template:?}"
            );
        }
    }
}

#[test]
fn halves_of_utf16_characters_are_no_braces() {
    let saved = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    // From its second byte on, this has the bytes of `{{x}}`.
    let text = "\u{feff}\u{7b20}\u{7b00}\u{7800}\u{7d00}\u{7d00}\u{4e00}";
    assert_eq!(fill(saved(text)).unwrap(), saved(text));
}

#[test]
fn any_bytes_around_a_placeholder_pass_through() {
    let mut random = seeded(2);
    for _ in 0..2000 {
        let mut noise = || {
            let bytes = (0..random.random_range(0..40)).map(|_| random.random::<u8>());
            bytes.filter(|&it| it != b'{').collect::<Vec<_>>()
        };
        let (before, after) = (noise(), noise());
        let around = |middle: &[u8]| [b"* ", &before[..], middle, &after].concat();
        assert_eq!(fill(around(b"{{x}}")).unwrap(), around(b"0.3"));
    }
}

#[test]
fn any_jumble_of_braces_is_filled_or_refused_at_one_of_its_lines() {
    let pieces = [
        "{", "{{", "}", "}}", "x", "é", ":", ".", "3", "e", " ", "\n", "{{x:",
    ];
    let (mut random, mut counts) = (seeded(3), [0; 3]);
    for _ in 0..10_000 {
        let text = jumble(&mut random, &pieces, 12);
        match parse(text.as_bytes()) {
            Ok((template, values)) => {
                let is_same = template.text(&values) == text;
                assert_eq!(is_same, template.values().next().is_none(), "{text:?}");
                counts[usize::from(is_same)] += 1;
            }
            Err(fault) => {
                let line = text.lines().nth(fault.line - 1).unwrap();
                assert!(line.contains("{{"), "{text:?}");
                counts[2] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn a_whole_number_is_never_minus_zero() {
    for (format, value, text) in [
        ("d", "-0.3", "0"),
        ("+03d", "-0", "+00"),
        ("d", "-0.6", "-1"),
    ] {
        assert_eq!(formatted(format, value), text);
    }
}

#[test]
fn formats_give_what_printf_gives() {
    for (format, value, text) in [
        ("12.4e", "1234.5678", "  1.2346e+03"),
        ("E", "-1e-300", "-1.000000E-300"),
        (".0e", "9.5", "1e+01"),
        ("+08.2f", "3.14159", "+0003.14"),
        ("08.2f", "-3.14159", "-0003.14"),
        ("<6.1f", "0.25", "0.2   "),
        ("g", "100000", "100000"),
        ("g", "999999.5", "1e+06"),
        ("g", "0.0001", "0.0001"),
        (".3G", "0.00001234", "1.23E-05"),
        (".3", "0", "0"),
        (".0g", "25", "2e+01"),
        ("03d", "7", "007"),
        ("2", "12345", "12345"),
        (">4s", "-a", "  -a"),
    ] {
        assert_eq!(formatted(format, value), text, "{format}");
    }
}

#[test]
fn a_formatted_number_has_its_width_and_reads_back_to_its_digits() {
    let mut random = seeded(4);
    for _ in 0..5000 {
        let value = random.random_range(-1.0..1.0) * 10f64.powi(random.random_range(-12..12));
        let (width, digits) = (random.random_range(1..30), random.random_range(1..15));
        let unit = 10f64.powi(-digits);
        let size = value.abs();
        for (style, error) in [('f', unit), ('e', unit * size), ('g', 10.0 * unit * size)] {
            let text = formatted(&format!("{width}.{digits}{style}"), &shortest(value));
            assert_eq!(text.len(), text.trim().len().max(width), "{text}");
            let read: f64 = text.trim().parse().unwrap();
            // Half a unit of the last digit, and the rounding of reading it.
            let bound = error * 0.5 + size * f64::EPSILON;
            assert!((read - value).abs() <= bound, "{value} as {text}");
        }
    }
}

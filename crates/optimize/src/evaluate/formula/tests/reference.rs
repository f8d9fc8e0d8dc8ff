//! Random trees, printed with the fewest brackets and compiled, against a walk over the tree.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;

enum Tree {
    Literal(f64),
    Variable(usize),
    Let(usize),
    Prefix(&'static str, Box<Tree>),
    Infix(&'static str, Box<[Tree; 2]>),
    Call(&'static str, Vec<Tree>),
}

/// Operators by precedence, loosest first.
const LEVELS: [&[&str]; 8] = [
    &["or"],
    &["and"],
    &["not "],
    &["<", "<=", ">", ">=", "==", "!="],
    &["+", "-"],
    &["*", "/"],
    &["- "],
    &["^"],
];

fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.random_range(0..items.len())]
}

impl Tree {
    fn random(random: &mut Random, depth: usize, lets: usize) -> Self {
        let child = |random: &mut Random| Self::random(random, depth - 1, lets);
        match random.random_range(0..if depth == 0 { 3 } else { 12 }) {
            0 => Self::Literal(pick(random, &[0.0, 1.0, 2.0, 3.0, 0.5, 1e-7, 2.5e20])),
            1 if lets > 0 => Self::Let(random.random_range(0..lets)),
            1 | 2 => Self::Variable(random.random_range(0..3)),
            3 | 4 => {
                let calls = [("if", 3), ("min", 3), ("max", 2), ("sin", 1), ("sqrt", 1)];
                let (name, count) = pick(random, &calls);
                Self::Call(name, (0..count).map(|_| child(random)).collect())
            }
            _ => {
                let level = pick(random, &[0, 1, 2, 3, 4, 4, 4, 5, 5, 5, 6, 7]);
                match pick(random, LEVELS[level]) {
                    symbol @ ("not " | "- ") => Self::Prefix(symbol, Box::new(child(random))),
                    symbol => Self::Infix(symbol, Box::new([child(random), child(random)])),
                }
            }
        }
    }

    fn print(&self, least_level: usize) -> String {
        let level_of = |symbol| LEVELS.iter().position(|it| it.contains(symbol)).unwrap();
        let (level, text) = match self {
            Self::Literal(value) => return format!("{value:?}"),
            Self::Variable(index) => return format!("x{}", index + 1),
            Self::Let(index) => return format!("a{index}"),
            Self::Call(name, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|it| it.print(0)).collect();
                return format!("{name}({})", arguments.join(","));
            }
            Self::Prefix(symbol, inner) => {
                let level = level_of(symbol);
                (level, format!("{symbol}{}", inner.print(level)))
            }
            Self::Infix(symbol, sides) => {
                let level = level_of(symbol);
                let (left, right) = match LEVELS[level][0] {
                    "^" => (level + 1, level - 1),
                    "<" => (level + 1, level + 1),
                    _ => (level, level + 1),
                };
                let (left, right) = (sides[0].print(left), sides[1].print(right));
                (level, format!("{left} {symbol} {right}"))
            }
        };
        if level < least_level {
            format!("({text})")
        } else {
            text
        }
    }

    /// `None` is an undefined value. A branch that is not needed is not visited.
    fn walk(&self, point: &[f64], lets: &[Tree]) -> Option<f64> {
        let walk = |tree: &Self| tree.walk(point, lets);
        let value = match self {
            Self::Literal(value) => *value,
            Self::Variable(index) => point[*index],
            Self::Let(index) => walk(&lets[*index])?,
            Self::Prefix("- ", inner) => -walk(inner)?,
            Self::Prefix(_, inner) => f64::from(walk(inner)? == 0.0),
            Self::Infix("and", it) => f64::from(walk(&it[0])? != 0.0 && walk(&it[1])? != 0.0),
            Self::Infix("or", it) => f64::from(walk(&it[0])? != 0.0 || walk(&it[1])? != 0.0),
            Self::Infix(symbol, it) => infix(symbol, walk(&it[0])?, walk(&it[1])?),
            Self::Call("if", it) => walk(&it[if walk(&it[0])? != 0.0 { 1 } else { 2 }])?,
            Self::Call("sin", it) => libm::sin(walk(&it[0])?),
            Self::Call("sqrt", it) => libm::sqrt(walk(&it[0])?),
            Self::Call(name, it) => {
                let values: Vec<f64> = it.iter().map(walk).collect::<Option<_>>()?;
                let is_better = |a, b| if *name == "min" { b < a } else { b > a };
                let better = |a, b| if is_better(a, b) { b } else { a };
                values.into_iter().reduce(better)?
            }
        };
        (!value.is_nan()).then_some(value)
    }
}

fn infix(symbol: &str, a: f64, b: f64) -> f64 {
    match symbol {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "^" if b == 2.0 => a * a,
        "^" if b == 3.0 => a * a * a,
        "^" if b == 4.0 => (a * a) * (a * a),
        "^" => libm::pow(a, b),
        "<" => f64::from(a < b),
        "<=" => f64::from(a <= b),
        ">" => f64::from(a > b),
        ">=" => f64::from(a >= b),
        "==" => f64::from(a == b),
        _ => f64::from(a != b),
    }
}

#[test]
fn compiled_formulas_give_the_same_bits_as_a_walk_over_their_trees() {
    let problem = Problem::real(&[(-3.0, 3.0); 3], 2).unwrap();
    let mut random = Random::seed_from_u64(3);
    let mut defined = 0;
    for _ in 0..3_000 {
        let trees: Vec<Tree> = (0..5)
            .map(|index| Tree::random(&mut random, 4, index.min(3)))
            .collect();
        let texts: Vec<String> = trees.iter().map(|tree| tree.print(0)).collect();
        let mut lets = [("a0", &*texts[0]), ("a1", &texts[1]), ("a2", &texts[2])];
        lets.rotate_left(random.random_range(0..3));
        let formulas = compile(&problem, &lets, &[&texts[3], &texts[4]]).unwrap();
        for _ in 0..3 {
            let whole = f64::from(random.random_range(-2..3));
            let point = [whole, random.random(), random.random_range(-3.0..3.0)];
            let mut results = [0.0; 2];
            let job = Job::new(0, 0, &point);
            formulas.evaluate(&job, &mut results).unwrap();
            for (result, tree) in results.iter().zip(&trees[3..]) {
                let expected = tree.walk(&point, &trees).map(f64::to_bits);
                let found = (!result.is_nan()).then_some(result.to_bits());
                assert_eq!(found, expected, "{texts:?} at {point:?}");
                defined += usize::from(expected.is_some());
            }
        }
    }
    assert!(defined > 10_000, "only {defined} values were defined");
}

#[test]
fn random_text_compiles_or_gets_an_error_that_lies_within_it() {
    let pieces = "x 1 e . 2e - + * ^ ( ) [ ] , ' ` < == not and if min order alloy gauge 'steel' é";
    let pieces: Vec<&str> = pieces.split(' ').chain([" ", "\n"]).collect();
    let (problem, mut random) = (problem(), Random::seed_from_u64(4));
    for _ in 0..20_000 {
        let length = random.random_range(0..8);
        let text: String = (0..length).map(|_| pick(&mut random, &pieces)).collect();
        match compile(&problem, &[], &[&text]) {
            Ok(formulas) => assert!(
                formulas
                    .evaluate(&Job::new(0, 0, &POINT), &mut [0.0])
                    .is_ok()
            ),
            Err(error) => assert!(text.get(error.range).is_some(), "{text}"),
        }
    }
}

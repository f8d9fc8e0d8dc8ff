//! What operators and functions compute.
//!
//! A comparison, `min` and `max` pass NaN on, so that an undefined value fails the evaluation
//! rather than choosing a branch. Only `if`, `and` and `or` drop an operand that they do not need.

use std::ops::RangeInclusive;

use super::code::Register;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Copy,
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Not,
    And,
    Or,
    If,
    Min,
    Max,
    Atan2,
    Hypot,
    /// Takes a position, and the first and last register of a list.
    Item,
    /// An index into [`UNARY`].
    Unary(u8),
}

type UnaryFunction = fn(f64) -> f64;

const UNARY: [(&str, UnaryFunction); 25] = [
    ("abs", f64::abs),
    ("sign", |x| if x == 0.0 { 0.0 } else { x.signum() }),
    ("floor", libm::floor),
    ("ceil", libm::ceil),
    ("round", libm::round),
    ("trunc", libm::trunc),
    ("sqrt", f64::sqrt),
    ("cbrt", libm::cbrt),
    ("exp", libm::exp),
    ("ln", libm::log),
    ("log", libm::log),
    ("log2", libm::log2),
    ("log10", libm::log10),
    ("sin", libm::sin),
    ("cos", libm::cos),
    ("tan", libm::tan),
    ("asin", libm::asin),
    ("acos", libm::acos),
    ("atan", libm::atan),
    ("sinh", libm::sinh),
    ("cosh", libm::cosh),
    ("tanh", libm::tanh),
    ("erf", libm::erf),
    ("radians", f64::to_radians),
    ("degrees", f64::to_degrees),
];

const OTHERS: [(&str, Operation, RangeInclusive<usize>); 7] = [
    ("if", Operation::If, 3..=3),
    ("min", Operation::Min, 2..=usize::MAX),
    ("max", Operation::Max, 2..=usize::MAX),
    ("pow", Operation::Power, 2..=2),
    ("mod", Operation::Modulo, 2..=2),
    ("atan2", Operation::Atan2, 2..=2),
    ("hypot", Operation::Hypot, 2..=2),
];

/// Each function's name, its operation, and how many arguments it takes.
pub(super) fn functions() -> impl Iterator<Item = (&'static str, Operation, RangeInclusive<usize>)>
{
    let unary = UNARY.iter().zip(0..);
    let unary = unary.map(|(&(name, _), index)| (name, Operation::Unary(index), 1..=1));
    unary.chain(OTHERS)
}

impl Operation {
    #[inline(always)]
    pub(super) fn apply(self, operands: [Register; 3], registers: &[f64]) -> f64 {
        let a = registers[operands[0] as usize];
        let b = registers[operands[1] as usize];
        let is_undefined = || a.is_nan() || b.is_nan();
        let unless_nan = |value| if is_undefined() { f64::NAN } else { value };
        let truth = |holds: bool| unless_nan(f64::from(holds));
        match self {
            Self::Copy => a,
            Self::Negate => -a,
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Modulo => modulo(a, b),
            Self::Power if b == 2.0 => a * a,
            Self::Power if b == 3.0 => a * a * a,
            Self::Power if b == 4.0 => (a * a) * (a * a),
            Self::Power => unless_nan(libm::pow(a, b)),
            Self::Less => truth(a < b),
            Self::LessOrEqual => truth(a <= b),
            Self::Greater => truth(a > b),
            Self::GreaterOrEqual => truth(a >= b),
            Self::Equal => truth(a == b),
            Self::NotEqual => truth(a != b),
            Self::Not => truth(a == 0.0),
            Self::And if a == 0.0 => 0.0,
            Self::Or if a != 0.0 && !a.is_nan() => 1.0,
            Self::And | Self::Or => truth(b != 0.0),
            Self::If if a.is_nan() => a,
            Self::If if a != 0.0 => b,
            Self::If => registers[operands[2] as usize],
            // `f64::min` may return either of 0 and -0, depending on the platform.
            Self::Min => unless_nan(if b < a { b } else { a }),
            Self::Max => unless_nan(if b > a { b } else { a }),
            Self::Atan2 => libm::atan2(a, b),
            Self::Hypot => libm::hypot(a, b),
            Self::Item => item(&registers[operands[1] as usize..=operands[2] as usize], a),
            Self::Unary(index) => UNARY[usize::from(index)].1(a),
        }
    }
}

/// Has the sign of the divisor, so that `(i - 1) % n` wraps around.
fn modulo(a: f64, b: f64) -> f64 {
    let remainder = libm::fmod(a, b);
    if remainder != 0.0 && (remainder < 0.0) != (b < 0.0) {
        remainder + b
    } else {
        remainder
    }
}

fn item(list: &[f64], position: f64) -> f64 {
    let index = position as usize;
    match list.get(index) {
        Some(&item) if index as f64 == position => item,
        _ => f64::NAN,
    }
}

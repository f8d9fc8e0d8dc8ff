//! From a formula's tokens to its instructions, by precedence climbing.

use std::ops::Range;

use super::code::{Assembler, Body, Register};
use super::lexer::{self, Token};
use super::names::{Choice, List, Meaning, Names};
use super::operation::{Operation, functions};
use super::{Fault, MAX_NESTING};
use crate::wording::{counted, excerpt, listed};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Whole,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

fn binary(token: Token<'_>) -> Option<(Operation, Level)> {
    let Token::Symbol(symbol) = token else {
        return None;
    };
    Some(match symbol {
        "or" => (Operation::Or, Level::Or),
        "and" => (Operation::And, Level::And),
        "<" => (Operation::Less, Level::Comparison),
        "<=" => (Operation::LessOrEqual, Level::Comparison),
        ">" => (Operation::Greater, Level::Comparison),
        ">=" => (Operation::GreaterOrEqual, Level::Comparison),
        "==" => (Operation::Equal, Level::Comparison),
        "!=" => (Operation::NotEqual, Level::Comparison),
        "+" => (Operation::Add, Level::Sum),
        "-" => (Operation::Subtract, Level::Sum),
        "*" => (Operation::Multiply, Level::Product),
        "/" => (Operation::Divide, Level::Product),
        "%" => (Operation::Modulo, Level::Product),
        "^" => (Operation::Power, Level::Power),
        _ => return None,
    })
}

/// A choice and a label are not numbers until they have been compared.
enum Term<'a> {
    Number(Register),
    Choice(Choice, Range<usize>),
    Label(&'a str, Range<usize>),
}

/// Compiles `text`, to leave its value in `target`.
pub(super) fn parse<'a>(
    text: &'a str,
    target: Register,
    names: &'a Names<'a>,
    assembler: &'a mut Assembler,
) -> Result<Body, Fault> {
    let (token, range) = lexer::next(text, 0)?;
    let mut parser = Parser {
        text,
        token,
        range,
        depth: 0,
        names,
        assembler,
        body: Body::default(),
    };
    let value = parser.number_above(Level::Whole)?;
    if parser.token != Token::End {
        return Err(parser.expected("an operator such as `*`"));
    }
    parser.body.push(Operation::Copy, target, &[value]);
    Ok(parser.body)
}

struct Parser<'a> {
    text: &'a str,
    /// The next token, and its place.
    token: Token<'a>,
    range: Range<usize>,
    depth: usize,
    names: &'a Names<'a>,
    assembler: &'a mut Assembler,
    body: Body,
}

impl<'a> Parser<'a> {
    /// Steps past the next token, and gives its place.
    fn advance(&mut self) -> Result<Range<usize>, Fault> {
        let (token, range) = lexer::next(self.text, self.range.end)?;
        self.token = token;
        Ok(std::mem::replace(&mut self.range, range))
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match self.token {
            Token::End => "the formula ends".into(),
            _ => format!("found {}", excerpt(&self.text[self.range.clone()])),
        };
        let before = self.text[..self.range.start].trim_end();
        let follows_digit = before.ends_with(|it: char| it.is_ascii_digit());
        let advice = match self.token {
            Token::Name(name) if follows_digit && !self.names.has(name) => {
                "; a number takes no suffix or unit, so 2k is written 2e3"
            }
            _ => "",
        };
        let message = format!("expected {what}, but {found}{advice}");
        Fault::new(self.range.clone(), message)
    }

    fn close(&mut self, symbol: &'static str, opening: Range<usize>) -> Result<(), Fault> {
        match self.token {
            Token::Symbol(found) if found == symbol => self.advance().map(drop),
            Token::End => Err(Fault::new(opening, "this bracket is never closed")),
            _ => Err(self.expected(&format!("an operator or `{symbol}`"))),
        }
    }

    fn emit(&mut self, operation: Operation, operands: &[Register]) -> Register {
        let target = self.assembler.temporary();
        self.body.push(operation, target, operands);
        target
    }

    /// Parses what follows the next token, one level deeper. All unbounded recursion passes here.
    fn nested(&mut self, level: Level) -> Result<Term<'a>, Fault> {
        let opening = self.advance()?;
        if self.depth == MAX_NESTING {
            let message = format!("the formula nests deeper than the limit of {MAX_NESTING}");
            return Err(Fault::new(opening, message));
        }
        self.depth += 1;
        let term = self.term_above(level)?;
        self.depth -= 1;
        Ok(term)
    }

    fn nested_number(&mut self, level: Level) -> Result<Register, Fault> {
        let term = self.nested(level)?;
        self.number(term)
    }

    fn number_above(&mut self, level: Level) -> Result<Register, Fault> {
        let term = self.term_above(level)?;
        self.number(term)
    }

    /// Parses as far as the operators bind more tightly than `floor`.
    fn term_above(&mut self, floor: Level) -> Result<Term<'a>, Fault> {
        let start = self.range.start;
        let mut left = self.operand(floor)?;
        let mut has_compared = false;
        while let Some((operation, level)) = binary(self.token).filter(|it| it.1 > floor) {
            if level == Level::Comparison && std::mem::replace(&mut has_compared, true) {
                let message = "comparisons do not chain; write `a < b and b < c`";
                return Err(Fault::new(self.range.clone(), message));
            }
            let right = if level == Level::Power {
                self.nested(Level::Sign)?
            } else {
                self.advance()?;
                self.term_above(level)?
            };
            let has_number = matches!((&left, &right), (Term::Number(_), _) | (_, Term::Number(_)));
            let operands = self.pair(operation, left, right)?;
            if level == Level::Comparison && has_number {
                let place = (self.body.instructions.len(), start..self.range.start);
                self.body.comparisons.push(place);
            }
            left = Term::Number(self.emit(operation, &operands));
        }
        Ok(left)
    }

    fn operand(&mut self, floor: Level) -> Result<Term<'a>, Fault> {
        let register = match self.token {
            Token::Number(value) => {
                self.advance()?;
                self.assembler.constant(value)
            }
            Token::Symbol("+") => self.nested_number(Level::Sign)?,
            Token::Symbol("-") => {
                let value = self.nested_number(Level::Sign)?;
                self.emit(Operation::Negate, &[value])
            }
            Token::Symbol("not") if floor <= Level::Not => {
                let value = self.nested_number(Level::Not)?;
                self.emit(Operation::Not, &[value])
            }
            Token::Symbol("(") => {
                let opening = self.range.clone();
                let term = self.nested(Level::Whole)?;
                return self.close(")", opening).map(|()| term);
            }
            Token::Label(label) => return Ok(Term::Label(label, self.advance()?)),
            Token::Name(name) => return self.named(name),
            _ => return Err(self.expected("a number, a name or `(`")),
        };
        Ok(Term::Number(register))
    }

    fn named(&mut self, name: &str) -> Result<Term<'a>, Fault> {
        let range = self.advance()?;
        if self.token == Token::Symbol("(") {
            return self.call(name, range).map(Term::Number);
        }
        Ok(match self.names.meaning(name, range.clone())? {
            Meaning::Number(register) => Term::Number(register),
            Meaning::Choice(choice) => Term::Choice(choice, range),
            Meaning::Permutation(items) => Term::Number(self.item(items, range)?),
            Meaning::Formula(formula) => {
                self.body.uses.push((formula, range));
                Term::Number(self.assembler.register_of(formula))
            }
        })
    }

    fn call(&mut self, name: &str, range: Range<usize>) -> Result<Register, Fault> {
        let Some((_, operation, counts)) = functions().find(|it| it.0 == name) else {
            return Err(self.names.unknown_function(name, range));
        };
        let opening = self.range.clone();
        let mut arguments = vec![self.nested_number(Level::Whole)?];
        while self.token == Token::Symbol(",") {
            arguments.push(self.nested_number(Level::Whole)?);
        }
        self.close(")", opening)?;
        let is_open_ended = counts.start() < counts.end();
        if !counts.contains(&arguments.len()) {
            let least = counted(*counts.start(), "argument");
            let more = if is_open_ended { " or more" } else { "" };
            let message = format!("`{name}` takes {least}{more}, not {}", arguments.len());
            return Err(Fault::new(range, message));
        }
        if !is_open_ended {
            return Ok(self.emit(operation, &arguments));
        }
        let rest = arguments[1..].iter();
        Ok(rest.fold(arguments[0], |a, &b| self.emit(operation, &[a, b])))
    }

    fn item(&mut self, [first, last]: List, name: Range<usize>) -> Result<Register, Fault> {
        let (shown, end) = (&self.text[name.clone()], last - first);
        let advice = format!("the items of this permutation are {shown}[0] to {shown}[{end}]");
        if self.token != Token::Symbol("[") {
            return Err(Fault::new(name, advice));
        }
        let opening = self.range.clone();
        let literal = lexer::next(self.text, opening.end)?;
        let position = self.nested_number(Level::Whole)?;
        if let (Token::Number(value), range) = literal
            && self.text[range.end..self.range.start].trim().is_empty()
            && (value > f64::from(end) || value.fract() != 0.0)
        {
            return Err(Fault::new(range, advice));
        }
        self.close("]", opening)?;
        Ok(self.emit(Operation::Item, &[position, first, last]))
    }

    /// The operands of a binary operator. Labels are compared by their indices.
    fn pair(
        &mut self,
        operation: Operation,
        left: Term<'a>,
        right: Term<'a>,
    ) -> Result<[Register; 2], Fault> {
        let is_equality = matches!(operation, Operation::Equal | Operation::NotEqual);
        match (left, right) {
            (Term::Choice(choice, _), Term::Label(label, range))
            | (Term::Label(label, range), Term::Choice(choice, _))
                if is_equality =>
            {
                let Some(index) = choice.labels.iter().position(|it| it == label) else {
                    let (label, labels) = (excerpt(label), listed(&*choice.labels));
                    return Err(Fault::new(range, format!("{label} is not one of {labels}")));
                };
                Ok([choice.index, self.assembler.constant(index as f64)])
            }
            (Term::Choice(a, _), Term::Choice(b, _)) if is_equality && a.labels == b.labels => {
                Ok([a.index, b.index])
            }
            (left, right) => Ok([self.number(left)?, self.number(right)?]),
        }
    }

    fn number(&mut self, term: Term<'a>) -> Result<Register, Fault> {
        match term {
            Term::Number(register) => Ok(register),
            Term::Choice(choice, range) => match choice.values {
                Some([first, last]) => Ok(self.emit(Operation::Item, &[choice.index, first, last])),
                None => {
                    let example =
                        format!("{} == '{}'", &self.text[range.clone()], choice.labels[0]);
                    let example = excerpt(&example);
                    let message = format!("this choice is no number; compare it, as in {example}");
                    Err(Fault::new(range, message))
                }
            },
            Term::Label(_, range) => {
                let message = "a label can only be compared with a choice, by `==` or `!=`";
                Err(Fault::new(range, message))
            }
        }
    }
}

//! Numbers and strings, and the fast path for the arrays of integers that make up most data.

use bfasp_program::Num;
use rust_decimal::Decimal;

use super::Parser;
use super::ast::{Expr, Form, Node};
use super::lexer::{TokenKind, skip_blanks};
use crate::IntSet;
use crate::model::{ElementType, Shape};
use crate::stop::{Result, Stop};
use crate::value::{ArrayValue, Value};

/// With at most this many digits an integer is always in range.
const SAFE_DIGITS: usize = 18;

impl<'a> Parser<'a> {
    /// The value of the next token, which is a number.
    pub(super) fn number(&self) -> Result<Value> {
        let text = self.token.text;
        if self.token.kind == TokenKind::Real {
            let message =
                || format!("the float {text:.40} is outside the supported range, -7.9e28 to 7.9e28");
            return decimal(text).map(Value::Float).ok_or_else(|| Stop::invalid(self.span(), message()));
        }
        let parsed = match text.as_bytes() {
            [_, b'x', ..] => i64::from_str_radix(&text[2..], 16),
            [_, b'o', ..] => i64::from_str_radix(&text[2..], 8),
            _ => text.parse(),
        };
        parsed.ok().and_then(|value| Num::new(value).ok()).map(Value::Int).ok_or_else(|| {
            let message =
                format!("{text:.40} is not an integer in the supported range, {} to {}", Num::MIN, Num::MAX);
            Stop::invalid(self.span(), message)
        })
    }

    /// A string, in which `\(e)` stands for `show(e)`.
    pub(super) fn string(&mut self) -> Result<Node> {
        let start = self.span();
        let mut parts = Vec::new();
        loop {
            let (text, interpolates) = self.string_part()?;
            parts.push(Expr::literal(Value::String(text.into()), self.since(start)));
            if !interpolates {
                break;
            }
            let shown = self.expression()?;
            if self.symbol() != ")" {
                return Err(self.expected("`)`"));
            }
            let span = shown.span;
            parts.push(Expr::call("show", vec![shown], span));
        }
        let span = self.since(start);
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            Expr::call("concat", vec![Expr::list(parts, span)], span)
        })
    }

    pub(super) fn plain_string(&mut self) -> Result<String> {
        if self.symbol() != "\"" {
            return Err(self.expected("a string"));
        }
        let string = self.string()?;
        match &string.form {
            Form::Literal(Value::String(text)) => Ok(text.to_string()),
            _ => Err(Stop::invalid(string.span, "this string cannot hold expressions")),
        }
    }

    /// The characters after the next token up to `"` or `\(`, and whether it was the latter.
    fn string_part(&mut self) -> Result<(String, bool)> {
        let mut text = String::new();
        let mut rest = self.text[self.token.end..].chars();
        let interpolates = loop {
            match rest.next() {
                None | Some('\n') => {
                    return Err(Stop::invalid(self.span(), "this string has no closing `\"`"));
                }
                Some('"') => break false,
                Some('\\') => match rest.next() {
                    Some('(') => break true,
                    Some('n') => text.push('\n'),
                    Some('t') => text.push('\t'),
                    Some('r') => text.push('\r'),
                    Some('u') => text.push(code_point(&mut rest, 4)),
                    Some('x') => text.push(code_point(&mut rest, 2)),
                    other => text.extend(other),
                },
                Some(character) => text.push(character),
            }
        };
        self.resume(self.text.len() - rest.as_str().len());
        Ok((text, interpolates))
    }

    /// The list or matrix that starts here, if it holds only plain integers or only Booleans.
    pub(super) fn constant_array(&mut self) -> Option<Node> {
        let start = self.span();
        let mut scanner = self.scanner();
        let lengths =
            if self.symbol() == "[" { vec![scanner.row(b']')?] } else { scanner.matrix()?.to_vec() };
        self.resume(scanner.at);
        let array = ArrayValue::numbers(Shape::from_lengths(&lengths), scanner.values, scanner.element_type);
        Some(Expr::literal(array, self.since(start)))
    }

    /// The set that starts here, if it holds only plain integers.
    pub(super) fn constant_set(&mut self) -> Option<Node> {
        let start = self.span();
        let mut scanner = Scanner { element_type: ElementType::Int, ..self.scanner() };
        scanner.row(b'}')?;
        self.resume(scanner.at);
        let set = IntSet::from_ranges(scanner.values.iter().map(|&member| (member, member)).collect());
        Some(Expr::literal(Value::Set(set, None), self.since(start)))
    }

    fn scanner(&self) -> Scanner<'a> {
        let at = skip_blanks(self.text, self.token.end);
        let is_boolean = self.text[at..].starts_with(['t', 'f']);
        let element_type = if is_boolean { ElementType::Bool } else { ElementType::Int };
        Scanner { text: self.text, at, values: Vec::new(), element_type }
    }
}

fn decimal(text: &str) -> Option<Decimal> {
    let exact = if text.contains(['e', 'E']) { Decimal::from_scientific(text) } else { text.parse() };
    // What has too many places is rounded.
    exact.ok().or_else(|| Decimal::try_from(text.parse::<f64>().ok()?).ok()).map(|value| value.normalize())
}

fn code_point(rest: &mut std::str::Chars<'_>, digits: usize) -> char {
    let digits: String = rest.take(digits).collect();
    u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Reads from bytes straight into integers. It gives up on anything else, faults included, and
/// leaves that to the general parser.
struct Scanner<'a> {
    text: &'a str,
    at: usize,
    values: Vec<i64>,
    element_type: ElementType,
}

impl Scanner<'_> {
    /// Reads rows up to `|]`, and gives the numbers of rows and columns.
    fn matrix(&mut self) -> Option<[usize; 2]> {
        let (mut rows, columns) = (1, self.row(b'|')?);
        while self.text.as_bytes().get(self.at) != Some(&b']') {
            self.row(b'|').filter(|&len| len == columns)?;
            rows += 1;
        }
        self.at += 1;
        Some([rows, columns])
    }

    /// Reads one or more values and the byte `close`, and counts them.
    fn row(&mut self, close: u8) -> Option<usize> {
        let (bytes, before) = (self.text.as_bytes(), self.values.len());
        let is_boolean = self.element_type == ElementType::Bool;
        let mut at = self.at;
        loop {
            at = self.significant(at)?;
            if bytes[at] == close {
                break;
            }
            let (value, end) = if is_boolean { boolean(bytes, at)? } else { integer(bytes, at)? };
            self.values.push(value);
            at = self.significant(end)?;
            match bytes[at] {
                b',' => at += 1,
                byte if byte == close => break,
                _ => return None,
            }
        }
        self.at = at + 1;
        Some(self.values.len() - before).filter(|&len| len > 0)
    }

    /// The first byte from `at` on that is not blank.
    #[inline(always)]
    fn significant(&self, at: usize) -> Option<usize> {
        match self.text.as_bytes()[at..] {
            [b',' | b'0'..=b'9', ..] => Some(at),
            [b' ', b'0'..=b'9', ..] => Some(at + 1),
            _ => Some(skip_blanks(self.text, at)).filter(|&at| at < self.text.len()),
        }
    }
}

#[inline(always)]
fn integer(bytes: &[u8], at: usize) -> Option<(i64, usize)> {
    let negative = bytes[at] == b'-';
    let start = at + usize::from(negative);
    let (mut value, mut end) = (0i64, start);
    while let Some(&digit @ b'0'..=b'9') = bytes.get(end) {
        value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
        end += 1;
    }
    (1..=SAFE_DIGITS).contains(&(end - start)).then(|| (if negative { -value } else { value }, end))
}

fn boolean(bytes: &[u8], at: usize) -> Option<(i64, usize)> {
    match bytes[at..] {
        [b't', b'r', b'u', b'e', ..] => Some((1, at + 4)),
        [b'f', b'a', b'l', b's', b'e', ..] => Some((0, at + 5)),
        _ => None,
    }
}

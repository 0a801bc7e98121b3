//! The statements of aspif.

mod externals;
mod scanner;

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use self::externals::{External, Externals};
pub use self::scanner::ParseError;
use self::scanner::Scanner;
use crate::program::{Atom, Body, Head, List, Literal, LogicProgram, Rule, Term};

const ANY: RangeInclusive<i32> = i32::MIN..=i32::MAX;
const NATURAL: RangeInclusive<i32> = 0..=i32::MAX;

impl LogicProgram {
    /// Reads an aspif text. Errors call it `name`.
    pub fn parse(name: &str, text: &[u8]) -> Result<LogicProgram, ParseError> {
        let decoded = encoding_rs::Encoding::for_bom(text).map(|(encoding, _)| encoding.decode(text).0);
        let mut parser = Parser {
            scanner: Scanner::new(name, decoded.as_ref().map_or(text, |text| text.as_bytes())),
            program: LogicProgram::default(),
            low_atoms: Vec::new(),
            low_limit: text.len() as u32,
            high_atoms: FxHashMap::default(),
            externals: Externals::default(),
            version: Version::One,
            terms: FxHashMap::default(),
        };
        parser.header()?;
        parser.statements()?;
        parser.externals.add_to(&mut parser.program);
        Ok(parser.program)
    }
}

/// The versions differ only in their output statements.
#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    program: LogicProgram,
    /// By their numbers in the text. Those up to its length get a table, since grounders count from one.
    low_atoms: Vec<Option<Atom>>,
    low_limit: u32,
    high_atoms: FxHashMap<u32, Option<Atom>>,
    externals: Externals,
    version: Version,
    /// The text of each term that version 2 has declared, by its number.
    terms: FxHashMap<i32, String>,
}

impl Parser<'_> {
    fn header(&mut self) -> Result<(), ParseError> {
        let (cause, help) = match self.scanner.word() {
            b"asp" => return self.version(),
            b"" => {
                ("expected aspif, but the first line is empty", "the grounder may have stopped on an error")
            }
            _ => (
                "this is not aspif, which starts with `asp 1 0 0`",
                "ground it first: gringo program.lp | bfasp solve -",
            ),
        };
        Err(self.scanner.error(cause).with_help(help))
    }

    fn version(&mut self) -> Result<(), ParseError> {
        self.version = match self.scanner.word() {
            b"1" => Version::One,
            b"2" => Version::Two,
            _ => return Err(self.scanner.error("only versions 1 and 2 of aspif are supported")),
        };
        loop {
            match self.scanner.word() {
                b"" => return Ok(()),
                b"symbols" => {
                    let help = "have clingo write the program without its table of symbols";
                    return Err(self.unsupported("tables of symbols").with_help(help));
                }
                _ => {}
            }
        }
    }

    fn statements(&mut self) -> Result<(), ParseError> {
        while self.scanner.next_line()? {
            match self.scanner.integer("a statement type", 0..=10)? {
                0 if self.scanner.next_line()? => return Err(self.unsupported("programs of several steps")),
                0 => return Ok(()),
                1 => self.rule()?,
                2 => self.minimize()?,
                4 => self.output()?,
                5 => self.external()?,
                6 => self.assumptions()?,
                8 => return Err(self.unsupported("acyclicity edges (`#edge`)")),
                9 => return Err(self.unsupported("theory atoms")),
                // Projections, heuristics and comments change no answer set.
                _ => self.scanner.skip_line(),
            }
        }
        let error = self.scanner.error("the program ends without its last line, `0`");
        Err(error.with_help("the file is cut short, or the grounder stopped on an error"))
    }

    fn unsupported(&self, what: &str) -> ParseError {
        self.scanner.error(format!("{what} are not supported"))
    }

    fn rule(&mut self) -> Result<(), ParseError> {
        let is_choice = self.scanner.integer("a head type", 0..=1)? == 1;
        let mut atoms = self.list(Self::atom)?;
        atoms.sort_unstable();
        atoms.dedup();
        let head = match atoms[..] {
            _ if is_choice => Head::Choice(atoms.into_vec()),
            [] => Head::False,
            [only] => Head::Atom(only),
            _ => Head::Disjunction(atoms.into_vec()),
        };
        let body = match self.scanner.integer("a body type", 0..=1)? {
            0 => Body::conjunction(self.list(Self::literal)?),
            _ => Body {
                bound: self.scanner.integer("a lower bound", ANY)?.into(),
                terms: self.terms(NATURAL)?.into_vec().into(),
            },
        };
        self.program.rules.push(Rule { head, body, line: self.scanner.line() });
        Ok(())
    }

    fn minimize(&mut self) -> Result<(), ParseError> {
        let (priority, terms) = (self.scanner.integer("a priority", ANY)?, self.terms(ANY)?);
        self.program.priorities.entry(priority).or_default().extend(terms);
        Ok(())
    }

    fn output(&mut self) -> Result<(), ParseError> {
        let (name, condition) = match self.version {
            Version::One => (self.scanner.string()?, self.list(Self::literal)?),
            Version::Two => match self.scanner.integer("an output type", 0..=2)? {
                0 => {
                    let condition = smallvec::smallvec![Literal { atom: self.atom()?, positive: true }];
                    (self.scanner.string()?, condition)
                }
                1 => return self.declare_term(),
                _ => (self.declared_term()?, self.list(Self::literal)?),
            },
        };
        self.program.outputs.entry(name).or_default().push(Body::conjunction(condition));
        Ok(())
    }

    fn declare_term(&mut self) -> Result<(), ParseError> {
        let (number, text) = (self.scanner.integer("a term's number", NATURAL)?, self.scanner.string()?);
        match self.terms.insert(number, text.clone()) {
            Some(earlier) if earlier != text => {
                Err(self.scanner.error(format!("term {number} is `{earlier}` already")))
            }
            _ => Ok(()),
        }
    }

    fn declared_term(&mut self) -> Result<String, ParseError> {
        let number = self.scanner.integer("a term's number", NATURAL)?;
        self.terms
            .get(&number)
            .cloned()
            .ok_or_else(|| self.scanner.error(format!("no earlier line declares term {number}")))
    }

    fn external(&mut self) -> Result<(), ParseError> {
        const VALUES: [External; 4] = [External::Free, External::True, External::False, External::Released];
        let (atom, value) = (self.atom()?, self.scanner.integer("a truth value", 0..=3)?);
        self.externals.declare(atom, VALUES[value as usize], self.scanner.line());
        Ok(())
    }

    fn assumptions(&mut self) -> Result<(), ParseError> {
        for literal in self.list(Self::literal)? {
            let body = Body::conjunction([!literal]);
            self.program.rules.push(Rule { head: Head::False, body, line: self.scanner.line() });
        }
        Ok(())
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, ParseError>) -> Result<List<T>, ParseError> {
        let mut items = List::new();
        for _ in 0..self.scanner.integer("a count", NATURAL)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn terms(&mut self, weights: RangeInclusive<i32>) -> Result<List<Term>, ParseError> {
        self.list(|parser| Ok((parser.literal()?, parser.scanner.integer("a weight", weights.clone())?)))
    }

    fn literal(&mut self) -> Result<Literal, ParseError> {
        match self.scanner.integer("a literal", -i32::MAX..=i32::MAX)? {
            0 => Err(self.scanner.error("0 is not a literal")),
            number => Ok(Literal { atom: self.intern(number), positive: number > 0 }),
        }
    }

    fn atom(&mut self) -> Result<Atom, ParseError> {
        self.scanner.integer("an atom", 1..=i32::MAX).map(|number| self.intern(number))
    }

    fn intern(&mut self, literal: i32) -> Atom {
        let number = literal.unsigned_abs();
        let known = if number <= self.low_limit {
            self.low_atoms.resize(self.low_atoms.len().max(number as usize + 1), None);
            &mut self.low_atoms[number as usize]
        } else {
            self.high_atoms.entry(number).or_default()
        };
        *known.get_or_insert_with(|| {
            self.program.atoms.push(number);
            Atom(self.program.atoms.len() as u32 - 1)
        })
    }
}

//! Operands, and their four-byte stored form.

use crate::{Num, VarId};

/// An introduced variable: the result of one primitive operation.
///
/// It has no far bound, may be infinite or undefined, and never rules a solution out. In the
/// reduct it is founded wherever it is read, with the polarities of the occurrences inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefId(pub(crate) u32);

impl DefId {
    /// The definition at this position. A definition reads only earlier ones.
    #[inline]
    pub fn from_index(index: usize) -> DefId {
        DefId(index as u32)
    }

    /// The position among the program's definitions.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An argument of a primitive, a rule, a constraint or the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operand {
    /// A constant.
    Const(Num),
    /// The constant without a value, such as `1 div 0`.
    Undefined,
    /// A standard or founded variable.
    Var(VarId),
    /// An introduced variable.
    Def(DefId),
}

impl Operand {
    /// The constant 0.
    pub const FALSE: Operand = Operand::Const(Num::ZERO);
    /// The constant 1.
    pub const TRUE: Operand = Operand::Const(Num::ONE);
}

impl From<Option<Num>> for Operand {
    #[inline]
    fn from(value: Option<Num>) -> Operand {
        value.map_or(Operand::Undefined, Operand::Const)
    }
}

/// Two tag bits under a 30-bit payload. Wide constants point into a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packed(u32);

impl Packed {
    /// How many variables, definitions or wide constants can be told apart.
    pub(crate) const CAPACITY: usize = (1 << 30) - 1;
    const SMALL: u32 = 0;
    const VAR: u32 = 1;
    const DEF: u32 = 2;
    const WIDE: u32 = 3;
    const UNDEFINED: Packed = Packed(u32::MAX);

    #[inline(always)]
    pub(crate) fn new(operand: Operand, pool: &mut Vec<Num>) -> Packed {
        match operand {
            Operand::Const(value) if value.raw().abs() < 1 << 29 => {
                Packed((value.raw() as u32) << 2 | Self::SMALL)
            }
            Operand::Const(value) => {
                pool.push(value);
                Packed((pool.len() as u32 - 1) << 2 | Self::WIDE)
            }
            Operand::Undefined => Self::UNDEFINED,
            Operand::Var(var) => Packed(var.0 << 2 | Self::VAR),
            Operand::Def(def) => Packed(def.0 << 2 | Self::DEF),
        }
    }

    #[inline]
    pub(crate) fn get(self, pool: &[Num]) -> Operand {
        let payload = self.0 >> 2;
        match self.0 & 3 {
            Self::SMALL => Operand::Const(Num::from(self.0 as i32 >> 2)),
            Self::VAR => Operand::Var(VarId(payload)),
            Self::DEF => Operand::Def(DefId(payload)),
            _ if self == Self::UNDEFINED => Operand::Undefined,
            _ => Operand::Const(pool[payload as usize]),
        }
    }

    /// The same operand in a program that has `definitions` and `pool` entries before it.
    #[inline]
    pub(crate) fn moved(self, rename: impl Fn(VarId) -> VarId, definitions: usize, pool: usize) -> Packed {
        match self.0 & 3 {
            Self::VAR => Packed(rename(VarId(self.0 >> 2)).0 << 2 | Self::VAR),
            Self::DEF => Packed(self.0 + ((definitions as u32) << 2)),
            Self::WIDE if self != Self::UNDEFINED => Packed(self.0 + ((pool as u32) << 2)),
            _ => self,
        }
    }

    /// The value of a coefficient or offset.
    #[inline]
    pub(crate) fn integer(self, pool: &[Num]) -> i64 {
        if self.0 & 3 == Self::SMALL { (self.0 as i32 >> 2).into() } else { pool[self.0 as usize >> 2].raw() }
    }
}

/// The operands of a definition, in order.
#[derive(Clone, Debug)]
pub struct Operands<'a> {
    pub(crate) words: std::slice::Iter<'a, Packed>,
    pub(crate) pool: &'a [Num],
}

impl Iterator for Operands<'_> {
    type Item = Operand;

    #[inline]
    fn next(&mut self) -> Option<Operand> {
        self.words.next().map(|word| word.get(self.pool))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.words.size_hint()
    }
}

impl ExactSizeIterator for Operands<'_> {}

/// The terms of a linear definition, each a non-zero coefficient and an operand.
#[derive(Clone, Debug)]
pub struct Terms<'a> {
    pub(crate) pairs: std::slice::Iter<'a, [Packed; 2]>,
    pub(crate) pool: &'a [Num],
}

impl Iterator for Terms<'_> {
    type Item = (i64, Operand);

    #[inline]
    fn next(&mut self) -> Option<(i64, Operand)> {
        self.pairs
            .next()
            .map(|[coefficient, operand]| (coefficient.integer(self.pool), operand.get(self.pool)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.pairs.size_hint()
    }
}

impl ExactSizeIterator for Terms<'_> {}

//! The techniques that optimise by clause learning. Each has an engine of its own, so that it takes
//! the same path in the portfolio as alone, but for what the others tell it.

mod core_guided;
mod cover;
mod descent;
mod hitting_sets;
mod member;
mod neighbourhood;
mod reformulation;
#[cfg(test)]
mod tests;

pub(crate) use self::core_guided::CoreGuided;
pub(crate) use self::descent::Descent;
pub(crate) use self::hitting_sets::HittingSets;
pub(crate) use self::member::{Member, building_effort, unit_effort};
pub(crate) use self::neighbourhood::Neighbourhoods;

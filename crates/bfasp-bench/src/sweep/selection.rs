//! Which of a sweep's runs to make.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::results::{Layout, Slot};

/// The part of a sweep to run. The default is every run that has no usable record.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// A run must meet one condition for each key that is named here.
    pub only: Vec<Condition>,
    /// Runs again even what has a usable record.
    pub rerun: bool,
    /// Takes one share of the instances.
    pub shard: Option<Shard>,
}

/// `KEY=VALUE`, for `strategy`, `seed`, a row's parameter or an option. A bare name is a strategy's.
#[derive(Clone, Debug)]
pub struct Condition {
    key: String,
    value: String,
}

/// `K/N`: every Nth instance, from the Kth on.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Selection {
    /// The selected runs, in the order to make them: instance by instance, with the columns rotating,
    /// so that a machine that drifts favours none of them.
    pub(super) fn slots(&self, layout: &Layout) -> Result<Vec<Slot>> {
        let columns = layout.columns.len();
        let rounds = (0..layout.instances.len())
            .flat_map(|instance| (1..=layout.repetitions).map(move |repetition| (instance, repetition)));
        let all = rounds.enumerate().flat_map(|(round, (instance, repetition))| {
            (0..columns).map(move |turn| Slot { instance, column: (round + turn) % columns, repetition })
        });
        let mut slots: Vec<Slot> = all.collect();
        if let Some(idle) = self.only.iter().find(|only| !slots.iter().any(|&slot| only.holds(layout, slot)))
        {
            return Err(Error(format!("no run of this sweep has {idle}; --dry-run lists the runs")));
        }
        slots.retain(|&slot| {
            let is_met = |key: &str| self.only.iter().any(|only| only.key == key && only.holds(layout, slot));
            self.only.iter().all(|only| is_met(&only.key))
        });
        if slots.is_empty() {
            return Err(Error("no run of this sweep meets all of --only".into()));
        }
        slots.retain(|slot| self.shard.is_none_or(|shard| slot.instance % shard.count == shard.number - 1));
        Ok(slots)
    }
}

impl Condition {
    fn holds(&self, layout: &Layout, slot: Slot) -> bool {
        let (instance, column) = (&layout.instances[slot.instance], &layout.columns[slot.column]);
        let actual = match self.key.as_str() {
            "strategy" => Some(column.strategy.clone()),
            "seed" => instance.seed.map(|seed| seed.to_string()),
            name => layout.rows[instance.row].get(name).or_else(|| column.options.get(name)),
        };
        actual.is_some_and(|actual| actual == self.value)
    }
}

impl From<&str> for Condition {
    fn from(text: &str) -> Condition {
        let (key, value) = text.split_once('=').unwrap_or(("strategy", text));
        Condition { key: key.trim().to_owned(), value: value.trim().to_owned() }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.key, self.value)
    }
}

impl Shard {
    /// The shard as part of a file's name.
    pub(crate) fn tag(self) -> String {
        format!("{}-of-{}", self.number, self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Shard> {
        let numbers =
            text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Shard { number, count }),
            _ => Err(Error("write K/N with K from 1 to N, such as 2/8".into())),
        }
    }
}

//! A config as it is written. Values keep their places, for the errors of later checks.

use indexmap::IndexMap;
use serde::Deserialize;
use toml::{Spanned, Value};

use crate::protocol::Status;
use crate::results::Published;

pub(super) type Text = Spanned<String>;
pub(super) type Words = Spanned<Vec<Text>>;
/// Names, each with a value or a list of values.
pub(super) type Grid = IndexMap<Text, Spanned<Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    pub(super) name: Text,
    pub(super) description: Option<String>,
    #[serde(default)]
    pub(super) strategies: Vec<Text>,
    pub(super) baseline: Option<Text>,
    pub(super) seeds: Option<Spanned<Value>>,
    pub(super) repetitions: Option<Spanned<u32>>,
    #[serde(default)]
    pub(super) ground_only: bool,
    #[serde(default)]
    pub(super) skip_larger: bool,
    pub(super) model: Option<Text>,
    #[serde(default)]
    pub(super) data: Vec<Text>,
    pub(super) instances: Option<Words>,
    #[serde(default)]
    pub(super) parameters: Grid,
    pub(super) generator: Option<Generator>,
    #[serde(default)]
    pub(super) limits: Limits,
    #[serde(default)]
    pub(super) options: Grid,
    #[serde(default)]
    pub(super) peers: Vec<Peer>,
    pub(super) published: Option<Published>,
    #[serde(default)]
    pub(super) slurm: Slurm,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Limits {
    pub(super) seconds: Option<Spanned<f64>>,
    pub(super) memory: Option<Text>,
    pub(super) check_seconds: Option<Spanned<f64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Generator {
    pub(super) family: Option<Text>,
    pub(super) command: Option<Words>,
    pub(super) facts: Option<Words>,
    pub(super) format: Option<DataFormat>,
    pub(super) inputs: Option<Words>,
    pub(super) rows: Spanned<Vec<Spanned<Grid>>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum DataFormat {
    Dzn,
    Json,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Peer {
    pub(super) name: Text,
    pub(super) command: Words,
    pub(super) inputs: Option<Words>,
    pub(super) sound: Option<bool>,
    #[serde(default)]
    pub(super) status: IndexMap<Status, Text>,
    pub(super) objective: Option<Text>,
    pub(super) bound: Option<Text>,
    pub(super) rules: Option<Text>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Slurm {
    #[serde(default)]
    pub(super) options: Vec<String>,
}

//! `bfasp strategies`

use serde_json::json;

use super::console;
use super::failure::Failure;
use crate::Registry;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bfasp strategies\n  bfasp strategies --json")]
pub(super) struct Args {
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args, registry: &Registry) -> Result<(), Failure> {
    let default = registry.default_strategy().name();
    if args.json {
        let entries = registry.iter().map(|strategy| {
            let (name, description) = (strategy.name(), strategy.description());
            json!({"name": name, "sound": strategy.is_sound(), "description": description, "default": name == default})
        });
        return console::print_json(&entries.collect::<Vec<_>>());
    }
    let width = registry.iter().map(|strategy| strategy.name().len()).max().unwrap_or(0);
    console::write_to(None, |out| {
        registry.iter().try_for_each(|strategy| {
            let soundness = if strategy.is_sound() { "sound" } else { "unsound" };
            let mark = if strategy.name() == default { " (default)" } else { "" };
            writeln!(out, "{:width$}  {soundness:7}  {}{mark}", strategy.name(), strategy.description())
        })
    })
}

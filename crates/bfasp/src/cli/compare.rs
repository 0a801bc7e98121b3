//! `bfasp compare`

use std::path::PathBuf;

use bfasp_bench::{Comparison, Results, Tolerance};

use super::failure::Failure;
use super::{console, report};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  bfasp compare before/roadcon results/roadcon
  bfasp compare before results --threshold 1.5

The exit code is 1 if an answer changed, or if a time ratio is surely past the threshold.")]
pub(super) struct Args {
    /// The folder of one sweep, or a folder of such folders
    #[arg(value_name = "OLD_RESULTS_DIR")]
    old: PathBuf,
    /// The same for the newer results
    #[arg(value_name = "NEW_RESULTS_DIR")]
    new: PathBuf,
    /// The highest ratio of new to old time that passes
    #[arg(long, value_name = "RATIO", default_value_t = 1.2, value_parser = |text: &str| at_least(1.0, text))]
    threshold: f64,
    /// A loss of less than this for each instance passes, whatever the ratio
    #[arg(long, value_name = "SECONDS", default_value_t = 0.01, value_parser = |text: &str| at_least(0.0, text))]
    noise: f64,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let (old, new) = (Results::load(&args.old)?, Results::load(&args.new)?);
    let tolerance = Tolerance::new(args.threshold, args.noise);
    let is_single_pair = old.len() == 1 && new.len() == 1;
    let mut comparisons = Vec::new();
    for new in &new {
        match old.iter().find(|old| is_single_pair || old.name() == new.name()) {
            Some(old) => comparisons.push(Comparison::new(old, new, tolerance)),
            None => console::warning(format_args!("there are no old results of {}", new.name())),
        }
    }
    if comparisons.is_empty() {
        return Err(Failure::input("the two folders have no sweep in common"));
    }
    let printed =
        console::write_to(None, |out| comparisons.iter().try_for_each(|one| writeln!(out, "{one}")));
    report::fail_on(comparisons.iter().flat_map(Comparison::regressions).collect()).and(printed)
}

fn at_least(least: f64, text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|&number| number >= least).ok_or(format!("it must be a number, {least} or more"))
}

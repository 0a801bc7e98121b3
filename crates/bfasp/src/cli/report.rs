//! `bfasp report`

use std::path::PathBuf;

use bfasp_bench::Results;

use super::console;
use super::failure::Failure;

/// The most lines of one kind for the terminal. The report has them all.
const MOST_SHOWN: usize = 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  bfasp report results/roadcon
  bfasp report results/reference --reports reports/reference")]
pub(super) struct Args {
    /// The folder of one sweep, or a folder of such folders
    #[arg(value_name = "RESULTS_DIR")]
    results: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args)]
pub(super) struct Destination {
    /// Write tables, plots and index.html to DIR/NAME/
    #[arg(long, value_name = "DIR", default_value = "reports")]
    reports: PathBuf,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    args.destination.publish(&Results::load(&args.results)?)
}

impl Destination {
    /// Writes the reports and prints their main tables. Results with a fault are reported too, and then fail.
    pub(super) fn publish(&self, sweeps: &[Results]) -> Result<(), Failure> {
        let mut printed = Ok(());
        for results in sweeps {
            let folder = results.write_report(&self.reports)?;
            printed =
                printed.and(console::write_to(None, |out| writeln!(out, "\n{}\n", results.main_table())));
            results.caveats().iter().take(MOST_SHOWN).for_each(console::warning);
            console::note(format_args!(
                "{}: the report is {}",
                results.name(),
                folder.join("index.html").display()
            ));
        }
        fail_on(sweeps.iter().flat_map(Results::faults).collect()).and(printed)
    }
}

pub(super) fn fail_on(faults: Vec<String>) -> Result<(), Failure> {
    match &faults[..] {
        [] => Ok(()),
        [only] => Err(Failure::input(only)),
        all => {
            let shown = all[..all.len().min(MOST_SHOWN)].join("\n  ");
            Err(Failure::input(format_args!("there are {} faults:\n  {shown}", all.len())))
        }
    }
}

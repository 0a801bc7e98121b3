//! `bfasp analyze`

use super::console;
use super::failure::Failure;
use super::input::ModelArgs;
use crate::Options;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bfasp analyze models/roadcon.mzn models/roadcon.dzn")]
pub(super) struct Args {
    #[command(flatten)]
    model: ModelArgs,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let options = Options::default();
    let analysis = args.model.load(&options.interrupt)?.analyze(&options)?;
    console::write_to(None, |out| out.write_all(analysis.as_bytes()))
}

//! The `bfasp` command, with the built-in strategies.

fn main() -> std::process::ExitCode {
    bfasp::cli::main(bfasp::Registry::default())
}

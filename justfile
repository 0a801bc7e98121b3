set positional-arguments

# List the recipes
default:
    @just --list --unsorted

# Run a sweep and write its report: just sweep configs/roadcon.toml
sweep *args:
    cargo run --release -- sweep "$@"

# Run the tests that need only a Rust toolchain
test *args:
    cargo test --workspace "$@"

# Check formatting, lints and documentation
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets -- -D warnings
    RUSTDOCFLAGS="-D warnings" cargo doc --workspace --no-deps

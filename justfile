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

# Hold every strategy against the definition on random programs: just soak [PROGRAMS [FIRST_SEED]]
soak *args:
    cargo run --profile soak -p bfasp-testkit --example soak -- "$@"

# Check formatting, lints and documentation
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets -- -D warnings
    RUSTDOCFLAGS="-D warnings" cargo doc --workspace --no-deps

# Hold the solving of ground ASP against clingo; needs clingo and gringo
test-clingo:
    cargo test -p bfasp-aspif --test it -- --ignored

# Time ground ASP beside clasp; needs clasp and gringo
bench-asp *args:
    cargo build --release -p bfasp
    python3 crates/bfasp-aspif/benches/beside_clasp.py target/release/bfasp "$@"

# Install outside the checkout, and use the installed binary on the files that it writes
test-install:
    #!/bin/sh
    set -eu
    home=$(mktemp -d)
    trap 'rm -rf "$home"' EXIT
    cargo install --locked --path crates/bfasp --root "$home"
    cd "$home"
    bin/bfasp init demo
    cd demo
    ../bin/bfasp solve models/roadcon.mzn models/roadcon.dzn --check
    ../bin/bfasp sweep configs/smoke.toml
    test -s reports/smoke/index.html

# Time the solver beside clingo and CP-SAT: just bench-solving --help
bench-solving *args:
    cargo build --release
    python3 crates/bfasp/benches/solving "$@"

# Test sweeps with clingo, gringo, pdflatex and chromium
test-sweep-tools:
    cargo test -p bfasp --test it sweep:: -- --ignored --skip slurm

# Test sweeps against a one-node Slurm of their own (needs root, slurm-wlm, munge and iproute2)
test-slurm:
    cargo test -p bfasp --test it --no-run
    crates/bfasp/tests/with-slurm cargo test --offline -p bfasp --test it sweep::clusters::slurm -- --ignored

# Time grounding beside gringo (needs gringo and GNU time); name parts to run only those
bench-grounding *args:
    cargo build --release
    python3 crates/bfasp-ground/benches/against_gringo.py "$@"

# Run the criterion benchmarks of the reader, the enumerator and each strategy
bench-criterion *args:
    cargo bench -p bfasp-lang -p bfasp-ground --bench '*' -- "$@"

# Fuzz the readers of models, data and configs in turn; needs cargo-fuzz
fuzz seconds="600" targets="model data config":
    #!/bin/sh
    set -eu
    cd crates/bfasp-lang
    for target in $2; do
        mkdir -p "fuzz/corpus/$target"
        features=$([ "$target" != config ] || echo --features=config)
        cargo fuzz run --sanitizer none $features "$target" "fuzz/corpus/$target" "fuzz/seeds/$target" \
            -- -max_total_time="$1" -timeout=20 -max_len=2048
    done

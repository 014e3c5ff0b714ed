set positional-arguments

# CI adds the Python extension, which needs an interpreter to build.
features := env("FEATURES", "")

# Format, clippy, the tests, and every backend on every golden scenario
verify *args: lint test
    cargo run --release -- verify "$@"

# All tests
test:
    cargo test --workspace --features "{{features}}"

# Format and clippy, with warnings denied
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --features "{{features}},easyo-bench/criterion" -- -D warnings

# The criterion benchmarks whose names match FILTER, then the speed and memory targets
bench filter="":
    cargo bench -p easyo-bench --features criterion --bench solvers -- "$1"
    cargo bench -p easyo-bench --bench memory --bench speed --bench global --no-fail-fast

# Accept today's behaviour: rewrite golden/snapshots (a few minutes), then read the diff
bless:
    INSTA_UPDATE=always cargo test -p easyo --lib snapshots_are_current
    git diff --stat golden/snapshots

# Search the sets of `standard` again, or those named, and store what is proved; it resumes
standard *args:
    cargo run --release -- remake-standard golden/standard "$@"

# Make a working, registered backend in solvers/NAME
new-solver name:
    scripts/new-solver "$1"

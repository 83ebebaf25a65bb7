#!/usr/bin/env bash
# Shows that programs written against the last release still work: the library's interface has lost
# nothing, and the examples of that release compile unchanged and run.
set -euo pipefail
cd "$(dirname "$0")/.."

release=1be040c
target=${CARGO_TARGET_DIR:-$PWD/target}
tools=$target/tools
# An unoptimised build of the tool is quicker to get, and fast enough.
[[ -x $tools/bin/cargo-semver-checks ]] ||
  cargo install --locked --debug --root "$tools" cargo-semver-checks@0.51.0

work=$target/last-release
rm -rf "$work"
mkdir -p "$work/old" "$work/new"
git archive "$release" | tar -x -C "$work/old"
PATH=$tools/bin:$PATH cargo semver-checks --baseline-root "$work/old" --default-features --release-type minor

cp -r Cargo.toml Cargo.lock README.md benches configs shaders src tests "$work/old/examples" "$work/new"
for example in "$work"/new/examples/*.rs; do
  cargo run --locked --quiet --profile test --manifest-path "$work/new/Cargo.toml" \
    --target-dir "$target" --example "$(basename "$example" .rs)" >/dev/null
done
echo "The interface and the examples of $release still work."

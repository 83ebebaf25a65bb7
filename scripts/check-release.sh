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
mkdir -p "$work/old"
git archive "$release" | tar -x -C "$work/old"
PATH=$tools/bin:$PATH cargo semver-checks --package scldpc --baseline-root "$work/old" --default-features --release-type minor

# Against the library that the tests have built, which spares a second build of it.
library=$(cargo test --locked --no-run --features mpi --message-format json |
  grep -o '"[^"]*/libscldpc-[^"]*\.rlib"' | tr -d '"')
read -ra linking <<<"$(mpicc --showme:libdirs | sed 's/[^ ]*/-L&/g')"
for example in "$work"/old/examples/*.rs; do
  rustc --edition 2024 -O --extern scldpc="$library" -L "$(dirname "$library")" "${linking[@]}" \
    -o "$work/example" "$example"
  "$work/example" >/dev/null
done
echo "The interface and the examples of $release still work."

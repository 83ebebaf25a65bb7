#!/usr/bin/env bash
# Installs the last commit as a user would: from its package, from its git URL, and without the
# GPU back end. Each binary must then run a starter config in an empty folder.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# The three builds share their dependencies.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}

# Takes the name of an installation, and the back ends whose counts must agree.
try() (
  scldpc=$work/$1/bin/scldpc
  mkdir "$work/$1/empty"
  cd "$work/$1/empty"
  "$scldpc" init
  for backend in "${@:2}"; do
    "$scldpc" run scldpc.toml --backend "$backend" --out "$backend" --set stop.frames=64
    test -s "$backend/scldpc.svg"
    cut -d, -f1-8 "$backend/scldpc.csv" >counts
    [[ -e $work/counts ]] || cp counts "$work"
    cmp counts "$work/counts"
  done
)

cargo package --locked --no-verify
version=$(cargo pkgid)
tar -xzf "$CARGO_TARGET_DIR/package/scldpc-${version##*[#@]}.crate" -C "$work"
cargo install --locked --path "$work"/scldpc-* --root "$work/package"
try package cpu gpu

cargo install --locked --git "file://$PWD" --rev "$(git rev-parse HEAD)" --root "$work/git"
try git cpu gpu

cargo install --locked --path "$work"/scldpc-* --no-default-features --root "$work/small"
try small cpu
[[ $("$work/small/bin/scldpc" devices) == *"gpu  none"* ]]
echo "All three installations work, and count alike."

#!/usr/bin/env bash
# Type-checks the project for Windows, and for macOS on ARM. It needs Linux on x86-64, and micromamba
# for a cross toolchain.
set -euo pipefail
cd "$(dirname "$0")/.."

target=${CARGO_TARGET_DIR:-$PWD/target}
version=1.96.0
[[ -x $target/cross/bin/cargo ]] ||
  micromamba create --yes --quiet --prefix "$target/cross" --channel conda-forge \
    {rust,rust-std-x86_64-pc-windows-msvc,rust-std-aarch64-apple-darwin}="$version"
export PATH=$target/cross/bin:$PATH CARGO_TARGET_DIR=$target/platforms
export CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc

# A check links nothing, so the few lines of C in the dependencies need no compiler, only an
# empty archive.
archiver=$target/cross/empty-archive
cat >"$archiver" <<'END'
#!/bin/sh
for word; do case $word in *.a) : >"${word#-out:}" ;; esac; done
END
chmod +x "$archiver"
TARGET_CC=true TARGET_AR=$archiver cargo check --locked --keep-going --profile test --all-targets \
  --target x86_64-pc-windows-msvc --target aarch64-apple-darwin

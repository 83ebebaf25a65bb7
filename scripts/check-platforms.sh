#!/usr/bin/env bash
# Checks that the project compiles for Windows and macOS, and runs the conformance suite on the NEON
# kernels under an emulator. It needs Debian on x86-64, and micromamba for a cross toolchain.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

if ! command -v qemu-aarch64 >/dev/null || ! command -v aarch64-linux-gnu-gcc >/dev/null; then
  install_packages qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
fi

target=${CARGO_TARGET_DIR:-$PWD/target}
version=1.96.0
[[ -x $target/cross/bin/cargo ]] ||
  micromamba create --yes --quiet --prefix "$target/cross" --channel conda-forge \
    {rust,rust-src,rust-std-x86_64-pc-windows-msvc,rust-std-aarch64-apple-darwin}="$version"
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

# conda-forge has no standard library of this version for ARM Linux, so it is built from its source.
export RUSTC_BOOTSTRAP=1 CARGO_INCREMENTAL=0
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
# Unrolling the loops of the kernels takes LLVM longer than all the rest.
cargo test --locked -Z build-std -Z profile-rustflags --target aarch64-unknown-linux-gnu \
  --config profile.dev.package.scldpc.opt-level=1 \
  --config 'profile.dev.package.scldpc.rustflags=["-Cllvm-args=-unroll-full-max-count=0", "-Cllvm-args=-unroll-peel-max-count=0"]' \
  --no-default-features --test kernels -- --skip on_gpu

#!/usr/bin/env bash
# Runs every test. The GPU tests need an adapter, for which Mesa's software driver will do.
set -euo pipefail
cd "$(dirname "$0")/.."

package=mesa-vulkan-drivers

has_adapter() {
  local devices
  devices=$(cargo run --quiet --locked --profile test -- devices) || exit
  [[ $devices != *"gpu  none"* ]]
}

if ! has_adapter && [[ $(id -u) == 0 ]] && command -v apt-get >/dev/null; then
  echo "No GPU adapter: installing $package"
  { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$package"; } ||
    echo "Could not install $package" >&2
fi

if has_adapter; then
  cargo test --locked "$@"
elif [[ -n ${CI:-} ]]; then
  echo "No GPU adapter, and CI may not skip the GPU tests. Install $package." >&2
  exit 1
else
  cargo test --locked "$@" -- --skip on_gpu
  echo "SKIPPED the GPU tests: there is no adapter. On Debian, install $package."
fi

#!/bin/sh
# Builds the Rust library from src/. Arguments: cargo, the target folder, further flags.
set -eu
cargo=$1
target=$2
shift 2
PATH="$(dirname "$cargo"):$PATH"

# A released tarball carries its crates: build offline, and write nothing outside this folder.
if [ -f rust/vendor.tar.xz ]; then
  tar -xf rust/vendor.tar.xz
  CARGO_HOME="$(pwd)/.cargo"
  export CARGO_HOME
  mkdir -p "$CARGO_HOME"
  printf '[source.crates-io]\nreplace-with = "vendored"\n[source.vendored]\ndirectory = "vendor"\n' \
    > "$CARGO_HOME/config.toml"
  set -- "$@" --offline
fi

"$cargo" build --release --locked --jobs 2 --package mortmix \
  --manifest-path rust/Cargo.toml --target-dir "$target" "$@"

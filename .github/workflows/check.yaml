# Builds the vendored tarball once, and checks it on Linux, on both kinds of Mac and on Windows.
# Linux also has the oldest R that the package supports, and the next one.
name: check

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  core:
    strategy:
      fail-fast: false
      matrix:
        # macos-latest is ARM, and so tests the NEON path.
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: cargo test --release --locked --package mortmix-core --manifest-path src/rust/Cargo.toml

  old-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: r-lib/actions/setup-r@v2
      - run: rustup toolchain install 1.85.0 --profile minimal
      - run: cargo +1.85.0 check --locked --workspace --all-targets --manifest-path src/rust/Cargo.toml

  tarball:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
      - run: tools/build-tarball.sh build/dist --vendor
      - uses: actions/upload-artifact@v4
        with:
          name: tarball
          path: build/dist/mortmix_*.tar.gz

  check:
    needs: tarball
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: ubuntu-latest, r: release}
          - {os: ubuntu-latest, r: devel}
          - {os: ubuntu-latest, r: "4.2"}
          - {os: macos-latest, r: release}
          - {os: macos-15-intel, r: release}
          - {os: windows-latest, r: release}
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: r-lib/actions/setup-pandoc@v2
      - uses: r-lib/actions/setup-r@v2
        with:
          r-version: ${{ matrix.r }}
          use-public-rspm: true
      - uses: r-lib/actions/setup-r-dependencies@v2
        with:
          extra-packages: any::rcmdcheck
      - if: runner.os == 'Windows'
        run: rustup target add x86_64-pc-windows-gnu
      - uses: actions/download-artifact@v4
        with:
          name: tarball
          path: build
      - shell: Rscript {0}
        run: >
          rcmdcheck::rcmdcheck(Sys.glob("build/mortmix_*.tar.gz"),
          args = c("--as-cran", "--no-manual"), error_on = "warning")

# This workflow has never run. It has only been checked with actionlint.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  # The workspace's rust-version. A later clippy has new warnings, which `lint` would deny.
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: .ci/run

  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - name: Keep line ends, and the licences' symbolic links
        if: runner.os == 'Windows'
        run: |
          git config --global core.autocrlf false
          git config --global core.symlinks true
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update

      - name: Build the command, and run its demos
        run: |
          cargo install --locked --path crates/insdel-cli --root dist
          dist/bin/insdel demo README.md
          dist/bin/insdel dna demo README.md
      - uses: actions/upload-artifact@v4
        with:
          name: command-${{ runner.os }}-${{ runner.arch }}
          path: dist/bin
          if-no-files-found: error

      # One wheel serves every Python from 3.10. Linux's is built in a manylinux container.
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
          manylinux: auto
          args: --release --locked --manifest-path crates/insdel-py/Cargo.toml --out wheels
      - name: Install the wheel, and run its demos
        run: |
          python -m pip install wheels/*.whl
          python -m insdel demo README.md
          python -m insdel dna demo README.md
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ runner.os }}-${{ runner.arch }}
          path: wheels
          if-no-files-found: error

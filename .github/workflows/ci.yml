# Runs every check on every push. Once they pass on main, it publishes the site that they tested.
# For that, set the source of Pages to GitHub Actions in the repository's settings.
name: CI

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      # Pinned, since the engines use unstable flags, and each release of clippy finds new faults.
      RUSTUP_TOOLCHAIN: 1.95.0
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install $RUSTUP_TOOLCHAIN --profile minimal --component clippy,rustfmt,rust-src
      - uses: Swatinem/rust-cache@v2
        with:
          cache-directories: target/wasm
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          cache: npm
      - run: bash .ci/run
      - if: github.ref == 'refs/heads/main'
        uses: actions/upload-pages-artifact@v5
        with:
          path: dist

  # The oldest Rust and Node that the README names.
  oldest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      RUSTUP_TOOLCHAIN: 1.89.0
    steps:
      - uses: actions/checkout@v7
      - run: rustup toolchain install $RUSTUP_TOOLCHAIN --profile minimal --component rust-src
      - uses: Swatinem/rust-cache@v2
        with:
          cache-directories: target/wasm
      - uses: actions/setup-node@v7
        with:
          node-version: 20.19.0
          cache: npm
      - run: cargo check --locked
      - run: cargo xtask build --dev

  deploy:
    needs: test
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

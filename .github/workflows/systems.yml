# Builds and tests on Linux, Windows and macOS, and packs the program and the Python wheel of each.
name: systems

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest image, so that its program runs with any later C library.
          - { image: ubuntu-22.04, system: linux-x86_64, program: throng }
          - { image: windows-latest, system: windows-x86_64, program: throng.exe }
          - { image: macos-latest, system: macos-arm64, program: throng }
    runs-on: ${{ matrix.image }}
    timeout-minutes: 150
    defaults:
      run:
        shell: bash
    env:
      PROGRAM: target/release/${{ matrix.program }}
      PACKAGE: throng-${{ matrix.system }}
    steps:
      # The licences in the crates are links, and some tests compare bytes.
      - run: git config --global core.symlinks true && git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: cargo test --locked --release --no-fail-fast
      - name: Build and test the wheel
        run: |
          pip wheel --no-deps --wheel-dir dist ./python
          pip install --requirement .ci/requirements.txt dist/*.whl
          THRONG="$GITHUB_WORKSPACE/$PROGRAM" pytest python/tests
      - name: Pack the program
        run: |
          mkdir "$PACKAGE"
          cp -R "$PROGRAM" README.md LICENSE-* docs "$PACKAGE"
          tar czf "dist/$PACKAGE.tar.gz" "$PACKAGE"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ env.PACKAGE }}
          path: dist

# Builds the wheel and the binary for each system, and learns a function with the wheel. It publishes nothing.
name: Wheels
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read
jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {runner: ubuntu-latest, target: x86_64-unknown-linux-gnu}
          - {runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu}
          - {runner: macos-latest, target: aarch64-apple-darwin}
          - {runner: windows-latest, target: x86_64-pc-windows-msvc}
    runs-on: ${{ matrix.runner }}
    defaults:
      run: {shell: bash}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          args: --release --out dist
      - name: Learn a function
        run: |
          python -m pip install dist/*.whl
          python examples/java_hash.py
      - name: Take the binary out of the wheel
        run: |
          python -m zipfile -e dist/*.whl unpacked
          mkdir out
          cp dist/*.whl unpacked/*.data/scripts/* out
      - uses: actions/upload-artifact@v4
        with:
          name: wfalearn-${{ matrix.target }}
          path: out

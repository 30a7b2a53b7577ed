name: Wheels and Blender extensions

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: tools/setup.sh system make
      - run: make dist
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist/

  test:
    name: ${{ matrix.platform }}
    needs: build
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04 }
          - { platform: windows-x64, runner: windows-2022 }
          - { platform: macos-arm64, runner: macos-15 }
          - { platform: macos-x64, runner: macos-15-intel }
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v4
        with:
          name: dist
          path: dist

      - name: Install Blender and the wheel
        run: |
          if [ "$RUNNER_OS" = Linux ]; then tools/setup.sh system; fi
          python -m pip install -r requirements/wheels.txt
          python -m pip install --no-index --no-deps --only-binary :all: --find-links dist shapeio3d
          rm -r shapeio  # so that the wheel is what gets imported

      - name: Test the wheel and the extension
        run: |
          unset CI  # tests that need Chromium or npm's packages may skip here
          export SHAPEIO_ADDON_ZIP=$(echo dist/*-${{ matrix.platform }}.zip)
          python -m pytest tests/unit tests/blender

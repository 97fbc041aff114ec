name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # On Ubuntu itself Chromium is a snap, which cannot open the pages that the tests write to /tmp.
    container: python:3.11-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # .ci/run also installs the package from this clone
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

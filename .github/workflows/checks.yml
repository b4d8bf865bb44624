name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    container: node:20-bookworm # tools/dev installs the packages of Debian 12
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5 # for actionlint
        with:
          go-version: stable
          cache: false
      - run: git config --global --add safe.directory '*'
      - run: .ci/run

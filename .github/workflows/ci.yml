# SPDX-License-Identifier: GPL-3.0-or-later
# This workflow has not been run on GitHub. scripts/test-debian does the same in a chroot.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  debian:
    strategy:
      fail-fast: false
      matrix:
        release: [bookworm, trixie]
    runs-on: ubuntu-latest
    container: debian:${{ matrix.release }}
    timeout-minutes: 45
    env:
      LANG: C.UTF-8
    steps:
      - name: Install git
        run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates
      - uses: actions/checkout@v4
      - run: scripts/demo
      - run: .ci/run

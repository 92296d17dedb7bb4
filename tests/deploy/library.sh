#!/usr/bin/env bash
# Runs in a fresh root where apt has installed libprimeherd-dev and a compiler.
page=/check/library.md
# shellcheck source=tests/deploy/checks.bash
source /check/checks.bash
# shellcheck source=tests/library/examples.bash
source /check/examples.bash

cd "$(mktemp -d)"
try_compiled_examples

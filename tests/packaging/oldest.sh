#!/usr/bin/env bash
# Runs the tests on the lowest versions that pyproject.toml allows. Needs python3.10.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$root"

"${PYTHON:-python3.10}" -m venv "$scratch/venv"
sed -nE '/^\[project\]/,/^\[project.scripts\]/ s/^ *"([A-Za-z0-9_-]+)(\[[a-z,]*\])?>=([0-9.]+)",$/\1==\3/p' \
  pyproject.toml | sort -u | tee "$scratch/lowest.txt"
"$scratch/venv/bin/pip" install -q -c "$scratch/lowest.txt" -e '.[test]'
"$scratch/venv/bin/pytest" -q -n auto

#!/usr/bin/env bash
# Installs the project away from the checkout, from a wheel built from the sdist and from a git URL
# (so the last commit), and runs the main job with each. The wheel is tried without the extra `serve`,
# and then with it.
set -euo pipefail
python=${PYTHON:-python3}
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset PYTHONPATH
cd "$scratch"

try_serving() {
  local code=0
  timeout 60 venv/bin/bn2wme serve "$root/datasets/machine.xdsl" --port 0 2>refusal.txt || code=$?
  test $code = 2
  grep -qF "pip install 'bn2wme[serve]'" refusal.txt
  venv/bin/pip install -q "$1[serve]"
  venv/bin/python "$root/tests/packaging/served.py" "$root"
}

"$python" -m build --outdir dist "$root" >build.log 2>&1 || { cat build.log; exit 1; }
"$python" -m venv venv
for source in dist/*.whl "git+file://$root"; do
  venv/bin/pip install -q "$source"
  venv/bin/bn2wme explain "$root/datasets/asia.bif" -e xray=yes -k 5 -o report.html
  grep -q '<svg' report.html
  venv/bin/python - "$root/datasets/asia.bif" <<'PYTHON'
import math, sys
import bn2wme

assert "site-packages" in bn2wme.__file__, bn2wme.__file__
best = bn2wme.explain(bn2wme.load(sys.argv[1]).to_pgmpy(), {"xray": "yes"})[0]
# From the published tables: a smoker with lung cancer and bronchitis, short of breath.
assert math.isclose(best.joint, 0.99 * 0.99 * 0.5 * 0.1 * 0.6 * 0.98 * 0.9), best
PYTHON
  if [[ $source == *.whl ]]; then
    try_serving "$source"
  fi
  venv/bin/pip uninstall -q -y bn2wme
  echo "installed and ran: ${source%%:*}"
done

#!/usr/bin/env bash
# `make wheel`: builds the wheel, installs it in a clean environment and runs it from another folder.
set -euo pipefail
python=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir "$scratch/source" "$scratch/elsewhere"
cp -R pyproject.toml README.md cvartheory verify "$scratch/source"
"$python" -m venv "$scratch/env"
"$scratch/env/bin/pip" wheel --quiet --no-deps --wheel-dir "$scratch" "$scratch/source"
"$scratch/env/bin/pip" install --quiet --no-compile "$scratch"/cvartheory-*.whl

# The wheel holds every file of the source.
installed=$(echo "$scratch"/env/lib/*/site-packages/cvartheory)
diff -rq -x __pycache__ -x verify cvartheory "$installed"
diff -rq -x __pycache__ verify "$installed/verify"

cd "$scratch/elsewhere"
unset PYTHONPATH
PATH="$scratch/env/bin:$PATH"
cvartheory prove "log(1+x) <= x" --given "x > -1"
cvartheory verify stirling-product --out report
cvartheory check report/certificates/stirling-product.json
cvartheory list --paper riou2020 > /dev/null
cvartheory reproduce dssat-yields --out tables > /dev/null

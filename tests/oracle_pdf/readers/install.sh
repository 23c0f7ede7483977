#!/usr/bin/env bash
# Installs the newest PDFium, pdf.js and veraPDF beside this script, and checks the scripts that drive them.
set -euo pipefail
cd "$(dirname "$0")"

[[ -x python/bin/pip ]] || python3 -m venv python
python/bin/pip install -q --upgrade numpy pypdfium2

# pdf.js wants a recent Node. Where the system's is older, conda-forge has one.
if ! PATH=$PWD/node/bin:$PATH node -e 'process.exit(parseInt(process.versions.node) < 24 ? 1 : 0)' 2>/dev/null; then
    micromamba create -y -q -p "$PWD/node" -c conda-forge 'nodejs>=24'
fi
PATH=$PWD/node/bin:$PATH
npm install --no-audit --no-fund --no-package-lock --loglevel=error
npm run --silent lint

PATH=$PWD/vera/bin:$PATH command -v verapdf >/dev/null || micromamba create -y -q -p "$PWD/vera" -c conda-forge verapdf

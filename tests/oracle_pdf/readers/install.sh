#!/usr/bin/env bash
# Installs the newest PDFium and pdf.js beside this script, and checks the scripts that drive them.
set -euo pipefail
cd "$(dirname "$0")"

[[ -x python/bin/pip ]] || python3 -m venv python
python/bin/pip install -q --upgrade numpy pypdfium2
npm install --no-audit --no-fund --no-package-lock --loglevel=error
npm run --silent lint

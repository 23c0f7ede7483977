"""Write the DjVu files of testdata/. Run it as `python3 testdata/make`; testdata/README.md says what it needs."""

import subprocess
from pathlib import Path

import sample
import small

folder = Path(__file__).resolve().parent.parent
for name, data in (small.documents() | {"sample": sample.document()}).items():
    (folder / f"{name}.djvu").write_bytes(data)
(folder / "indirect").mkdir(exist_ok=True)
subprocess.run(["djvmcvt", "-i", folder / "book.djvu", folder / "indirect", "index.djvu"], check=True)

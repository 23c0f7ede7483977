"""Running DjVuLibre's and minidjvu's programs."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path


def run(command: Sequence[str], inputs: dict[str, bytes]) -> bytes:
    """Run a program in a fresh folder that holds the inputs, and read the file out.djvu."""
    with tempfile.TemporaryDirectory() as folder:
        for name, data in inputs.items():
            Path(folder, name).write_bytes(data)
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        return Path(folder, "out.djvu").read_bytes()


def bzz(data: bytes, flag: str = "-e4096") -> bytes:
    return run(["bzz", flag, "in", "out.djvu"], {"in": data})


def djvused(file: bytes, script: str) -> bytes:
    return run(["djvused", "-s", "-f", "script", "out.djvu"], {"out.djvu": file, "script": script.encode()})

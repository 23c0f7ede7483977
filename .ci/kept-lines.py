#!/usr/bin/env python3
"""Fails if the snapshots of flags and JSON fields lack a line that they had at a commit."""

import re
import subprocess
import sys
from pathlib import Path

SNAPSHOTS = [f"tests/command/snapshots/command__surface__{name}.snap" for name in ("flags", "json_fields")]
CHOICES = re.compile(r" \[possible values: (.*)\]")


def promises(snapshot: str) -> set[tuple[str, str]]:
    """Each line under its command, with a line for each value of a flag, so that a flag may gain values."""
    command, found = "", set()
    for line in filter(None, snapshot.split("---\n", 2)[2].splitlines()):
        if line[0].isalpha():
            command = line
        entry = CHOICES.sub("", line).strip()
        found.add((command, entry))
        for choices in CHOICES.findall(line):
            found.update((command, f"{entry} = {value}") for value in choices.split(", "))
    return found


def is_kept(promise: tuple[str, str], now: set[tuple[str, str]]) -> bool:
    """An argument may become optional, and it or a flag's value may come to be repeated."""
    command, entry = promise
    optional = f"[{entry[1:-1]}]" if entry.startswith("<") and entry.endswith(">") else entry
    return any((command, spelling + dots) in now for spelling in (entry, optional) for dots in ("", "..."))


def main(commit: str) -> int:
    lost = []
    for path in SNAPSHOTS:
        then = subprocess.run(["git", "show", f"{commit}:{path}"], check=True, capture_output=True, text=True).stdout
        now = promises(Path(path).read_text())
        lost += [f"{path}: lost {' '.join(promise)}" for promise in sorted(promises(then)) if not is_kept(promise, now)]
    print("\n".join(lost) or f"every flag and JSON field of {commit[:7]} is still there")
    return 1 if lost else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))

"""Fails if a program that uses the package in one folder could break with the package in another.

python check_api.py OLD NEW
"""

import sys

import griffe


def breakages(old: str, new: str) -> list[str]:
    before, after = (griffe.load("djvukit", search_paths=[it], resolve_aliases=True) for it in (old, new))
    return [breakage.explain() for breakage in griffe.find_breaking_changes(before, after)]


if __name__ == "__main__":
    found = breakages(*sys.argv[1:3])
    print("\n".join(found) or "the released API is all there")
    sys.exit(1 if found else 0)

"""A program written against a release keeps working. A recording is never edited."""

import json
import runpy
from pathlib import Path

import pytest

RELEASES = Path(__file__).parents[2] / "test/release"


def without_additions(found, recorded):
    """A later release may add fields, functions and keywords."""
    if isinstance(found, dict) and isinstance(recorded, dict):
        return {key: without_additions(found[key], recorded[key]) for key in recorded if key in found}
    if isinstance(found, list) and isinstance(recorded, list) and len(found) == len(recorded):
        return list(map(without_additions, found, recorded))
    return found


@pytest.mark.parametrize("release", ["fe63668"])
def test_as_in_release(release):
    recorded = json.loads((RELEASES / release / "python.json").read_text())
    found = runpy.run_path(str(RELEASES / "program.py"))["results"](release)
    for name, expected in recorded.items():
        assert without_additions(found[name], expected) == expected, name

"""The shape of the source that import-linter cannot see."""

from collections import Counter
from pathlib import Path

import napterm

MOST_FILES = 16


def test_no_folder_but_the_commands_is_crowded():
    root = Path(napterm.__file__).parent
    files = Counter(str(path.parent.relative_to(root)) for path in root.rglob("*.py"))
    del files["cli"]  # one module a command
    assert {folder: count for folder, count in files.items() if count > MOST_FILES} == {}

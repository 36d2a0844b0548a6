"""Do what a page of the manual says, word for word: `python follow.py PAGE [FIRST:END]`.

Each `sh` block is run, and so is each `python` block. A block with title="NAME" is saved under that
name instead. All share one shell, and the first failure ends it. FIRST:END is a slice of blocks.
"""

import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def commands(blocks: list[tuple[str, str, str]], scratch: Path) -> Iterator[str]:
    for at, (language, title, text) in enumerate(blocks):
        copy = scratch / f"block_{at}.py"
        copy.write_text(text, encoding="utf-8")
        if title:
            yield shlex.join(["cp", str(copy), title])
        elif language == "python":
            yield shlex.join(["python", str(copy)])
        else:
            yield from filter(str.strip, text.replace("\\\n", "").splitlines())


def follow(page: str, part: str = ":") -> int:
    found = BLOCK.findall(Path(page).read_text(encoding="utf-8"))
    blocks = [block for block in found if block[0] in ("sh", "python") or block[1]]
    blocks = blocks[slice(*(int(end) if end else None for end in part.split(":")))]
    if not blocks:
        sys.exit(f"{page} has nothing to run in blocks {part}.")
    with tempfile.TemporaryDirectory() as scratch:
        # `set -e` overlooks a failure at the start of `a && b`, but not one of `eval`.
        lines = (
            f"echo {shlex.quote('$ ' + command)}; eval {shlex.quote(command)}"
            for command in commands(blocks, Path(scratch))
        )
        return subprocess.call(["bash", "-e", "-o", "pipefail", "-c", "\n".join(lines)])


if __name__ == "__main__":
    sys.exit(follow(*sys.argv[1:]))

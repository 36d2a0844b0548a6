"""MkDocs hooks that lay the site out as the repository is, so that a link works in both."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
PUBLISHED = (
    "*.md",
    "LICENSE",
    "CITATION.cff",
    "docs/**/*",
    "examples/**/*",
    "plugins/example/**/*",
)
MANUAL_ENTRY = re.compile(r"\[([^]]+)\]\(([\w/-]+\.md)\)")


def on_config(config: MkDocsConfig) -> None:
    """Take the menu from the README's list of pages, so that a page that it lacks is an error."""
    manual = (ROOT / "README.md").read_text(encoding="utf-8").partition("## Manual")[2]
    pages = MANUAL_ENTRY.findall(manual)
    config.nav = [{"rrpkit": "README.md"}, *({title: path} for title, path in pages)]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    theme = [it for it in files if it.src_dir != config.docs_dir]
    paths = [it for pattern in (*PUBLISHED, "benchmarks/*") for it in ROOT.glob(pattern)]
    ours = [
        File.generated(config, it.relative_to(ROOT).as_posix(), abs_src_path=str(it))
        for it in paths
        if it.is_file() and "__pycache__" not in it.parts
    ]
    return Files(theme + ours)

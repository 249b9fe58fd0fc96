"""Checks Markdown pages against the product.

manual.py links ROOT                  every link, anchor and `folder/path` in README.md and docs/ leads somewhere
manual.py commands ROOT BUILD SCRATCH every ```sh block succeeds, and prints the ```text block that follows it

Each page runs in a scratch folder that stands in for the checkout. In shown output, `...` stands for any text,
and addresses, times and spacing may differ.
"""
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"`([^`\n]+)`")
LINK = re.compile(r"\]\(([^)\s]+)\)")
HEADING = re.compile(r"^#+ (.*)$", re.MULTILINE)
VARYING = re.compile(r"0x[0-9a-f]{8,}|\b[0-9.]+ (?:s|ms|seconds)\b")


@dataclass
class Block:
    line: int
    script: str
    shown: str


def pages(root: Path) -> list[Path]:
    return [*root.glob("README.md"), *sorted(root.glob("docs/*.md"))]


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def prose(page: Path) -> str:
    """The page without its fenced blocks, on the same lines."""
    return FENCE.sub(lambda block: "\n" * block[0].count("\n"), page.read_text())


def anchors(page: Path) -> set[str]:
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in HEADING.findall(prose(page))}


def broken_links(page: Path) -> Iterator[tuple[int, str]]:
    text = CODE_SPAN.sub("", prose(page))
    for link in LINK.finditer(text):
        if "://" in link[1]:
            continue
        path, _, anchor = link[1].partition("#")
        target = page.parent / path if path else page
        if not target.exists():
            yield line_at(text, link.start()), f"no file for the link {link[1]}"
        elif anchor and anchor not in anchors(target):
            yield line_at(text, link.start()), f"no heading for the link {link[1]}"


def missing_paths(root: Path, page: Path) -> Iterator[tuple[int, str]]:
    text = prose(page)
    for span in CODE_SPAN.finditer(text):
        path = re.fullmatch(r"([a-z]+)/[a-z0-9_./+-]*", span[1])
        if path and path[1] != "build" and (root / path[1]).is_dir() and not (root / span[1]).exists():
            yield line_at(text, span.start()), f"no such path: {span[1]}"


def shell_blocks(page: Path) -> Iterator[Block]:
    text = page.read_text()
    for block in FENCE.finditer(text):
        if block[1] == "sh":
            after = FENCE.match(text, block.end() + len("\n\n"))
            yield Block(line_at(text, block.start()), block[2], after[2] if after and after[1] == "text" else "")


def lay_out_checkout(root: Path, build: Path, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    for part in ("corpora", "ci/templates", "tests/cli/validate"):
        shutil.copytree(root / part, folder / part)
    for part in ("build", "tmp"):
        (folder / part).mkdir()
    (folder / "build/bin").symlink_to(build / "bin")
    # The launcher would build again, and ci/test is what runs this.
    (folder / "vptrcheck").symlink_to(build / "bin/vptrcheck")
    (folder / "ci/test").symlink_to("/bin/true")


def first_line_not_printed(shown: str, printed: str) -> str | None:
    def level(text: str) -> str:
        return " ".join(VARYING.sub("?", text).split())

    rest = level(printed)
    for line in shown.splitlines():
        for piece in filter(None, map(level, line.split("..."))):
            _, found, rest = rest.partition(piece)
            if not found:
                return line
    return None


def failing_blocks(root: Path, build: Path, folder: Path, page: Path) -> Iterator[tuple[int, str]]:
    blocks = list(shell_blocks(page))
    if blocks:
        lay_out_checkout(root, build, folder)
    for block in blocks:
        run = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", block.script], cwd=folder, text=True,
                             env=dict(os.environ, TMPDIR=str(folder / "tmp")), stdin=subprocess.DEVNULL,
                             stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if run.returncode:
            yield block.line, f"the commands exit with {run.returncode}\n{run.stdout}"
        elif line := first_line_not_printed(block.shown, run.stdout):
            yield block.line, f"the commands do not print: {line}\n{run.stdout}"


def main(mode: str, root: Path, *folders: Path) -> int:
    faults = 0
    for page in pages(root):
        if mode == "links":
            found = [*broken_links(page), *missing_paths(root, page)]
        else:
            build, scratch = folders
            found = list(failing_blocks(root, build, scratch / page.stem, page))
        for line, message in found:
            print(f"{page.relative_to(root)}:{line}: {message}")
        faults += len(found)
    print(f"{len(pages(root))} pages, {faults} faults")
    return 1 if faults or not pages(root) else 0


sys.exit(main(sys.argv[1], *(Path(word).resolve() for word in sys.argv[2:])))

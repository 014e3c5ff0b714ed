"""Follows the tutorial, and checks the links in the docs and the syntax of the workflows.

Run it from the repository's root, with `easyo`, `check-jsonschema` and `ruff` on the path.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path


def blocks(page: Path) -> Iterator[tuple[str, str]]:
    """The language and the text of each fenced block."""
    for match in re.finditer(r"^```(\w+)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL):
        yield match[1], match[2]


def run(command: str, folder: Path) -> str:
    """Runs a shell command, which must end as its comment says, and returns its output."""
    ended = subprocess.run(
        command, shell=True, cwd=folder, capture_output=True, text=True, check=False
    )
    if ended.returncode != (1 if command.endswith("# exits with 1") else 0):
        sys.exit(f"{command}\nexited with {ended.returncode}:\n{ended.stdout}{ended.stderr}")
    return ended.stdout


def follow_tutorial(folder: Path) -> None:
    """Writes its program, applies its fix, and runs its commands."""
    program, output = folder / "mine.py", ""
    for language, text in blocks(Path("docs/tutorial.md")):
        lines = text.replace("\\\n", "").splitlines()
        if language == "python":
            program.write_text(text)
            run("ruff check --quiet mine.py", folder)
        elif language == "diff":
            old, new = (line[1:] for line in lines)
            program.write_text(program.read_text().replace(old, new))
        elif language == "sh":
            output = "".join(run(line, folder) for line in lines)
        elif not re.search(".*".join(map(re.escape, text.split("…"))), output):
            sys.exit(f"the tutorial shows:\n{text}but the output is:\n{output}")


def check_workflows(folder: Path) -> None:
    """Holds our own workflow, and the one that the docs give to users, to GitHub's schema."""
    (shown,) = (text for language, text in blocks(Path("docs/verify.md")) if language == "yaml")
    (folder / "shown.yml").write_text(shown)
    (folder / "own.yml").write_text(Path(".github/workflows/ci.yml").read_text())
    run("check-jsonschema --builtin-schema vendor.github-workflows shown.yml own.yml", folder)


def anchors(page: Path) -> set[str]:
    """The names by which links can point to the page's headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links() -> Iterator[str]:
    """Each link between our pages that leads to no file or no heading."""
    for page in [Path("README.md"), *Path("docs").glob("*.md")]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield f"{page}: the link to {name}#{anchor} leads nowhere"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        follow_tutorial(Path(scratch))
        check_workflows(Path(scratch))
    sys.exit("\n".join(broken_links()) or None)

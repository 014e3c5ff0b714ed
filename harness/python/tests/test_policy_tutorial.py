import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[3] / "docs/policy-tutorial.md"


def test_it_leads_to_its_figure(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```$", PAGE.read_text(), re.MULTILINE | re.DOTALL))
    monkeypatch.chdir(tmp_path)
    script = 'easyo() { "$0" -m easyo "$@"; }\n' + blocks["sh"]
    subprocess.run(["sh", "-ec", script, sys.executable], check=True)
    names: dict[str, object] = {}
    exec(blocks["python"], names)  # noqa: S102
    assert names["result"]
    assert repr(names["result"]).count("warning:") == 2
    assert "highest with policy = buy_when_cheap" in repr(names["result"])
    figure = (tmp_path / "study/delivered-objective.svg").read_text()
    assert all(name in figure for name in ("buy_when_cheap", "energy-neutral", "ceiling"))

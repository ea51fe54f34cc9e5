"""The manual's examples run, and print what the manual says they print."""

import re
import shlex
import shutil

import pytest

from tests.conftest import INSTANCES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
KIND_PAGES = sorted(ROOT.glob("routing/kinds/*/README.md"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_examples(page, cli, capsys, tmp_path, monkeypatch):
    shutil.copytree(INSTANCES, tmp_path / "instances")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, block in re.findall(r"```(python|console)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if language == "python":
            exec(block, {})
            printed = capsys.readouterr().out.splitlines()
            assert set(re.findall(r"print\(.*\)  # (.*)", block)) <= set(printed)
        else:
            command, output = block.split("\n", 1)
            assert cli(*shlex.split(command)[2:])[1] == output


def test_the_architecture_names_only_files_that_exist():
    named = re.findall(r"`((?:cpsched|routing|scheduling|tests)/[^`]*)`", (ROOT / "docs/architecture.md").read_text())
    assert (len(named) > 50, [name for name in named if not (ROOT / name).exists()]) == (True, [])


@pytest.mark.parametrize("page", [*PAGES, *KIND_PAGES], ids=lambda page: f"{page.parent.name}/{page.name}")
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []

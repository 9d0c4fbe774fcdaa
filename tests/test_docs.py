"""The documentation's examples run, and its links lead somewhere."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

from ppa_core.cli import main
from ppa_core.cli.arguments import parser
from ppa_core.readers.example import example_csv
from ppa_core.workspace.settings import OPTIONS

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


COMMANDS = {line for text in TEXTS.values() for block in blocks(text, "sh") for line in block.splitlines()}


@pytest.fixture(autouse=True)
def beside_the_example_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rents.csv").write_text(example_csv())


@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if blocks(text, "python")])
def test_python_examples_print_what_their_comments_say(name, capsys):
    code = "\n".join(blocks(TEXTS[name], "python"))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*  # (.*)$", code, re.MULTILINE)


@pytest.mark.parametrize("line", sorted(line for line in COMMANDS if re.match("ppa (solve|tune|paper)", line)))
def test_command_lines_work(line):
    arguments = shlex.split(line, comments=True)[1:]
    if arguments[0] == "paper":  # these take minutes; test_paper.py runs the command on smaller sizes
        assert parser().parse_args(arguments).table
    else:
        assert main(arguments) == 0


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_to_files(name):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", TEXTS[name])
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []


def test_every_key_of_a_link_is_documented():
    assert [key for key in OPTIONS if f"`{key}`" not in TEXTS["dashboard.md"]] == []


def test_the_server_is_private_and_quiet_by_default():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert (config["server"]["address"], config["server"]["showEmailPrompt"]) == ("127.0.0.1", False)
    assert (config["browser"]["gatherUsageStats"], config["client"]["showErrorDetails"]) == (False, "none")

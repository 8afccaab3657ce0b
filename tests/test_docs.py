"""The examples of the README and the manual, each page in its own folder."""

import doctest
import re
import shlex
import subprocess
import textwrap

import pytest

import pyomo_poa as poa
from helpers.environment import ENVIRONMENT, ROOT
from helpers.marks import long_except
from pyomo_poa.support import limits

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return list(
        map(textwrap.dedent, re.findall(rf"```{language}\n(.*?) *```", page.read_text("utf-8"), re.DOTALL))
    )


def having(language):
    pages = [page for page in PAGES if blocks(page, language)]
    quick = [page for page in pages if page.name != "paper.md"]  # which runs `reproduce`
    return pytest.mark.parametrize("page", long_except(quick, pages), ids=lambda page: page.name)


@having("console")
def test_the_commands_print_what_is_shown(page, cli):
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        line, *shown = example.splitlines()
        program, *arguments = shlex.split(line)
        if program == "pyomo-poa":
            status, out, err = cli("", *arguments)
        else:
            done = subprocess.run([program, *arguments], env=ENVIRONMENT, capture_output=True, text=True)
            status, out, err = done.returncode, done.stdout, done.stderr
        assert (status, err) == (0, ""), line
        assert set(shown) - {"..."}, f"{line} shows no output"
        wanted = "\n".join(shown).replace("\n...", "...").replace("...\n", "...")
        assert doctest.OutputChecker().check_output(wanted, out.rstrip(), doctest.ELLIPSIS), f"{line}\n{out}"


@having("pycon")
def test_the_python_prints_what_is_shown(page, folder):
    examples = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0


def anchors(page):
    """Return the anchors that GitHub gives to the headings of a page."""
    prose = re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", [*PAGES, ROOT / "docs/placement.ipynb"], ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        if anchor:
            assert anchor in anchors(target)


def test_the_pages_that_the_source_cites_exist():
    for source in [*(ROOT / "pyomo_poa").rglob("*.py"), *(ROOT / "models").glob("*.py")]:
        for path, anchor in re.findall(r"(docs/[\w-]+\.md)#?([\w-]*)", source.read_text("utf-8")):
            assert (ROOT / path).exists(), source
            if anchor:
                assert anchor in anchors(ROOT / path), source


def test_the_modules_that_the_architecture_names_exist():
    text = (ROOT / "docs/architecture.md").read_text("utf-8")
    paths = re.findall(r"(?<![\w/.])\w+/[\w/]+\.py\b", text)
    assert paths
    for path in paths:
        assert (ROOT / path).exists() or (ROOT / "pyomo_poa" / path).exists(), path


def test_the_readme_lists_every_page():
    listed = re.findall(r"(?m)^\| \[.*?\]\(docs/(.*?)\)", (ROOT / "README.md").read_text("utf-8"))
    assert sorted(listed) == sorted(page.name for page in (ROOT / "docs").glob("*.md"))


def test_every_public_name_and_limit_is_in_the_manual():
    api, formats = ((ROOT / f"docs/{name}.md").read_text("utf-8") for name in ("python", "formats"))
    assert [name for name in poa.__all__ if not re.search(rf"[`.]{name}\b", api)] == []
    stated = {f"{value:,}" for name, value in vars(limits).items() if name.isupper() and name != "FILE_BYTES"}
    assert stated <= set(re.findall(r"\d[\d,]*\d", formats.partition("## Limits")[2]))
    assert f"{limits.FILE_BYTES // 2**20} MiB" in formats

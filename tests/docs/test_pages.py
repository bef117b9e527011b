"""What the manual points to, quotes and names is there."""

import re
import textwrap

import nbformat

import asvm_mesa
from asvm_mesa import GeneralVoterModel, analysis, cli, primitives
from asvm_mesa.engine.base import argument_names
from tests.docs.pages import NOTEBOOKS, PAGES, ROOT, blocks, each, prose


def text_of(path):
    if path.suffix == ".md":
        return prose(path)
    cells = nbformat.read(path, as_version=4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def links(path):
    """The file and the anchor of each link or picture within the repository."""
    text = re.sub(r"`[^`]*`|\$[^$]*\$", "", text_of(path))
    for target in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', text):
        file, _, anchor = target.partition("#")
        yield (path.parent / file).resolve() if file else path, anchor


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def unnamed(names, *pages):
    text = "".join((ROOT / "docs" / page).read_text("utf-8") for page in pages)
    return [name for name in names if not re.search(rf"[`.]{name}\b", text)]


@each([*PAGES, *NOTEBOOKS])
def test_links_lead_somewhere(path):
    assert [
        f"{file.name}#{anchor}"
        for file, anchor in links(path)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ] == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) - {file for file, _ in links(PAGES[0])} == set()
    shown = {file for page in PAGES for file, _ in links(page)}
    assert set(ROOT.glob("docs/**/*.png")) - shown == set()


def test_quoted_code_is_in_its_file():
    quotations = [block for page in PAGES for block in blocks(page) if block.source]
    assert quotations
    for block in quotations:
        source = (ROOT / block.source).read_text("utf-8")
        assert block.code in source or textwrap.indent(block.code, "    ") in source


def test_each_flag_that_a_page_names_exists(asvm):
    names = [module.__name__.rpartition(".")[2] for module in cli.COMMANDS]
    flags = {name: set(re.findall(r"--[\w-]+", asvm(name, "--help").out)) for name in names}
    flags[""] = set().union(*flags.values())
    unknown = [
        (path.name, command, flag)
        for path in (*PAGES, *NOTEBOOKS)
        for command, rest in re.findall(r"`(?:asvm (\w+)|(?=--))([^`]*)`", text_of(path))
        for flag in re.findall(r"--[\w-]+", rest)
        if flag not in flags[command]
    ]
    assert unknown == []


def test_the_whole_public_interface_is_named():
    columns = GeneralVoterModel(n=50, n_opinions=3, group_size=4, detail=True, seed=1).run(0)
    assert unnamed([*asvm_mesa.__all__, *analysis.__all__, *columns], "api.md") == []
    assert unnamed(argument_names(GeneralVoterModel), "api.md", "variants.md") == []
    assert unnamed(primitives.__all__, "extending.md") == []


def test_wherever_batch_run_is_shown_there_is_the_warning_about_seeds():
    for path in (*PAGES, *NOTEBOOKS, *ROOT.glob("batch/*.py")):
        text = path.read_text("utf-8")
        assert "batch_run(" not in text or "Mesa 3.4" in text, path.name

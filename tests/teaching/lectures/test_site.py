import re
from urllib.parse import unquote

from course import LESSONS
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from regkit.cli import main
from regkit.teaching.lectures.markup import cell_html


def test_the_site_is_whole_and_loads_nothing_from_outside(tmp_path):
    assert main(["export", str(tmp_path), "--stills"]) == 0
    assert len(list(tmp_path.glob("*.html"))) == 2 * len(LESSONS) + 3
    pages = {page.name: page.read_text(encoding="utf-8") for page in tmp_path.glob("*.html")}
    for page in tmp_path.glob("*.html"):
        html = pages[page.name]
        for target in re.findall(r'(?:href|src)="(?!data:)([^"#]+)', html):
            assert (tmp_path / target).exists(), (page.name, target)
        for target, heading in re.findall(r'href="([\w-]+\.html)#([^"]+)"', html):
            assert f'id="{unquote(heading)}"' in pages[target], (page.name, target, heading)
        assert html.count("<img") == len(re.findall(r'<img [^>]*alt="[^"]{20}', html))
        maths = re.findall(r"<math.*?</math>", html, re.DOTALL)
        assert "bad-math" not in html and not [m for m in maths if "\\" in m], page.name


def test_printed_text_that_arrives_in_pieces_is_one_block():
    pieces = [new_output("stream", text=text) for text in ("σ is ", "2\n", "a < b\n")]
    html = cell_html(new_code_cell(outputs=pieces), code=False)
    assert html == '<div class="output"><pre>σ is 2\na &lt; b\n</pre></div>'


def test_an_answer_is_folded_on_a_page_and_open_on_a_slide():
    cell = new_markdown_cell("<details><summary>Answer</summary>\n\nNo.\n\n</details>")
    cell.metadata.tags = ["answer"]
    assert "<details>" in cell_html(cell)
    assert re.sub(r"\s", "", cell_html(cell, on_slide=True)) == '<divclass="prose"><p>No.</p></div>'


def test_export_spares_someone_elses_pages(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert main(["export", str(tmp_path)]) == 2 and (tmp_path / "index.html").read_text() == "mine"

"""A notebook's cells as HTML. Mathematics becomes MathML, so pages need no script or network."""

import json
import re
from collections.abc import Iterator
from html import escape
from itertools import groupby
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat.v4 import new_output
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name

from regkit.teaching.notebooks import WIDGET

# Where a browser would lay the converter's output out differently from TeX.
FUNCTION = r'<mi class="function">\1</mi>'
ACCENT = '<mo class="accent" stretchy="false">&#x{};</mo></mover>'
AS_IN_TEX = [
    (r"<mo>(&#x0*(?:5B|5D|2016);)", r'<mo stretchy="false">\1'),
    (r"<mo[^>]*>(&#x0*(?:2E|2F|7C);)", r'<mo stretchy="false" lspace="0" rspace="0">\1'),
    (r"<mi>(&#x0*(?:B1|B7|D7|223C);)</mi>", r"<mo>\1</mo>"),
    (r"<mo[^>]*>([A-Za-z]{2,})</mo>", FUNCTION),
    (r"<mi>(log|ln|exp|sin|arcsin)</mi>", FUNCTION),
    (r"<mo>([A-Z])</mo>", r'<mi mathvariant="normal">\1</mi>'),
    (r"(&#x0*(?:3D|28);</mo><mo)(?=>&#x0*2212;)", r'\1 form="prefix"'),
    *(
        (f"<mo[^>]*>&#x0*{given};</mo></mover>", ACCENT.format(small))
        for given, small in [("5E", "2C6"), ("7E", "2DC"), ("AF", "AF")]  # hat, tilde and bar
    ),
    (r"<mi>&#x0*7E;</mi>", "<mo>&#x223C;</mo>"),
    (r"<mi>(&#x0*203[23];)</mi></msup>", r'<mi class="prime">\1</mi></msup>'),
    (r"<mover>", '<mover accent="true">'),
]


def _math(latex: str, options: dict[str, Any]) -> str:
    latex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{split}", latex)
    try:
        mathml = convert(latex, display="block" if options["display_mode"] else "inline")
    except Exception:  # the converter has no common error type; the author should see the source
        return f'<code class="bad-math">{escape(latex)}</code>'
    for pattern, replacement in AS_IN_TEX:
        mathml = re.sub(pattern, replacement, mathml)
    return str(mathml)


def _code(source: str, language: str = "python", attributes: str = "") -> str:
    lexer = get_lexer_by_name(language if language in ("python", "r") else "text")
    return f'<pre class="code">{highlight(source, lexer, HtmlFormatter(nowrap=True))}</pre>'


MARKDOWN = MarkdownIt("commonmark", {"highlight": _code}).enable("table")
MARKDOWN.use(dollarmath_plugin, renderer=_math, double_inline=True, allow_labels=False)


def anchor(heading: str) -> str:
    """What follows # in a link to this heading, by Jupyter's rule."""
    return heading.strip().replace(" ", "-")


def _with_anchor(heading: re.Match[str]) -> str:
    words = re.sub(r"<[^>]*>", "", heading[2])
    return f'<h{heading[1]} id="{anchor(words)}">{heading[2]}</h{heading[1]}>'


def markdown_html(cell: Any) -> str:
    html = MARKDOWN.render(cell.source)
    for name, bundle in cell.get("attachments", {}).items():
        kind, data = next(iter(bundle.items()))
        html = html.replace(f"attachment:{name}", f"data:{kind};base64,{data}")
    return str(html)


def heading_of(cell: Any) -> str | None:
    """The cell's opening heading, as HTML."""
    found = re.match(r"\s*#{1,3} (.+)", cell.source) if cell.cell_type == "markdown" else None
    return MARKDOWN.renderInline(found[1]) if found else None


def output_html(output: Any, live: bool) -> str:
    data = output.get("data", {})
    if live and WIDGET in data:  # Voilà replaces this element with the widget
        bundle = json.dumps({"data": {WIDGET: data[WIDGET]}, "metadata": {}, "trusted": True})
        return f'<script type="application/vnd.voila.cell-output+json">{bundle}</script>'
    for kind in ("image/png", "image/jpeg"):
        if kind in data:
            facts = output.get("metadata", {}).get(kind, {})
            alt = escape(facts.get("alt") or data.get("text/plain", "A figure"))
            width = f' width="{int(facts["width"])}"' if "width" in facts else ""
            frames = output.get("metadata", {}).get("frames")  # an export's, for explorers.js
            moves = f' data-frames="{escape(frames)}"' if frames else ""
            return f'<img src="data:{kind};base64,{data[kind].strip()}" alt="{alt}"{width}{moves}>'
    if markup := data.get("text/html") or data.get("image/svg+xml"):
        return str(markup)
    if markup := data.get("text/markdown") or data.get("text/latex"):
        return str(MARKDOWN.render(markup))
    if WIDGET in data:
        return '<p class="note">The notebook has a widget here, which needs Python.</p>'
    if output.output_type == "error":
        return f'<pre class="error">{escape(f"{output.ename}: {output.evalue}")}</pre>'
    return f"<pre>{escape(output.get('text') or data.get('text/plain', ''))}</pre>"


def _whole(outputs: list[Any]) -> Iterator[Any]:
    """A running kernel sends printed text in pieces, which belong in one block."""
    for kind, run in groupby(outputs, lambda output: output.output_type):
        if kind == "stream":
            yield new_output("stream", text="".join(piece.text for piece in run))
        else:
            yield from run


def cell_html(cell: Any, code: bool = True, live: bool = False, on_slide: bool = False) -> str:
    """On a page, what is folded in the notebook stays folded. A slide has its own way to reveal."""
    if cell.cell_type == "markdown":
        html = markdown_html(cell)
        if on_slide and "answer" in cell.metadata.get("tags", []):
            html = re.sub(r"<details>\s*<summary>.*?</summary>|</details>", "", html)
        if not on_slide:
            html = re.sub(r"<h([1-4])>(.*?)</h\1>", _with_anchor, html)
        return f'<div class="prose">{html}</div>'
    if cell.cell_type != "code":
        return ""
    source = _code(cell.source) if code and cell.source.strip() else ""
    if source and not on_slide and cell.metadata.get("jupyter", {}).get("source_hidden"):
        first_line = escape(cell.source.splitlines()[0])
        source = f"<details><summary><code>{first_line}</code></summary>{source}</details>"
    outputs = (output_html(output, live) for output in _whole(cell.outputs))
    return source + "".join(f'<div class="output">{html}</div>' for html in outputs)

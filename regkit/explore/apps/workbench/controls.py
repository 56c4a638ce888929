"""The workbench's controls, and how they are laid out."""

import ast
from contextlib import suppress
from typing import Any

import ipywidgets as widgets

from regkit.errors import RegkitError
from regkit.explore.apps.workbench.tries import TRANSFORMATIONS
from regkit.explore.frame import menu, move

MODEL = ["response", "transformation", "terms", "weights"]
UNSET: dict[str, Any] = dict.fromkeys(["decimal", "dayfirst", "sep"])
UNSET |= dict.fromkeys(["header", "missing", "text", "encoding", "sheet", "codes"], "")
READING = list(UNSET)
LISTS = ("missing", "text", "codes")
PROMPT = ("choose…", "")
WIDTH = "1040px"


def _typed(label: str, example: str) -> Any:
    """A box that acts on Enter, and not on each half-typed word."""
    style = {"description_width": "initial"}
    return widgets.Text(
        description=label, placeholder=example, continuous_update=False, style=style
    )


def make(tables: list[str]) -> dict[str, Any]:
    """The reading options carry the names that `read_table` uses in its messages."""
    unset = ("work it out", None)
    separators = [("comma", ","), ("semicolon", ";"), ("tab", "\t"), ("spaces", " "), ("bar", "|")]
    return {
        "data": menu("Data", tables),
        "response": menu("Response", []),
        "transformation": menu("Transform it", TRANSFORMATIONS),
        "terms": _typed("Terms", "x + log(z), then Enter"),
        "weights": _typed("Weights", "equal, or type 1/x^2"),
        "decimal": menu("decimal", [unset, ("point: 1,234.5", "."), ("comma: 1.234,5", ",")]),
        "dayfirst": menu("dayfirst", [unset, ("True: 31/12", True), ("False: 12/31", False)]),
        "sep": menu("sep", [unset, *separators]),
        "header": _typed("header", "its row number, or False"),
        "missing": _typed("missing", "such as -99; lost"),
        "text": _typed("text", "columns, with ; between"),
        "encoding": _typed("encoding", "such as cp1250"),
        "sheet": _typed("sheet", "its name, or an R table's"),
        "codes": _typed("codes", "columns to read unlabelled"),
    }


def uploader() -> Any:
    formats = "CSV or other text, a workbook, or a file from Stata, SPSS, SAS or R"
    return widgets.FileUpload(description="Upload", tooltip=formats)


def changes() -> Any:
    return menu("Add or remove a term", [PROMPT])


def offer(control: Any, options: list[str]) -> None:
    """Give a menu new options, and keep its choice if that is still among them."""
    chosen = control.value
    control.options = options
    control.value = chosen if chosen in options else options[0]


def put(name: str, control: Any, value: Any) -> None:
    if hasattr(control, "options"):
        move(name, control, value)
    elif isinstance(value, list | tuple):
        texts = [str(item) for item in value]
        plain = "; ".join(texts)
        control.value = plain if _as_typed(name, plain) == texts else repr(texts)
    else:
        control.value = "" if value is None else str(value)


def _as_typed(name: str, text: str) -> Any:
    """What a box holds: plain words, or a hint as a message gives it, such as missing=['lost']."""
    text = text.removeprefix(f"{name}=")
    if text.strip().startswith(("[", "'", '"')):
        with suppress(SyntaxError, ValueError):
            value = ast.literal_eval(text.strip())
            if name in LISTS:
                return [str(item) for item in value] if isinstance(value, list) else [str(value)]
            if isinstance(value, str):
                return value
    if name in LISTS:
        return [part.strip() for part in text.split(";") if part.strip()]
    return text


def reading_options(controls: dict[str, Any]) -> dict[str, Any]:
    """The arguments for `read_table`."""
    options = {name: controls[name].value for name in READING}
    options = {name: value for name, value in options.items() if value not in (None, "")}
    for name in options.keys() & {*LISTS, "header", "encoding", "sheet"}:
        options[name] = _as_typed(name, options[name])
    if "header" in options:
        word = options["header"].strip().capitalize()
        if not word.isdecimal() and word not in ("True", "False"):
            raise RegkitError("header is the number of the row of names, or False if none.")
        options["header"] = int(word) if word.isdecimal() else word == "True"
    return options


def _row(controls: list[Any], least: str) -> Any:
    for control in controls:
        control.layout = {"width": "auto", "flex": f"1 1 {least}", "min_width": "0"}
    return widgets.Box(controls, layout={"flex_flow": "row wrap", "grid_gap": "0 12px"})


def bar(controls: dict[str, Any], upload: Any, change: Any) -> Any:
    first = _row([controls["data"], upload, *(controls[name] for name in MODEL[:2])], "170px")
    second = _row([controls["terms"], change, controls["weights"]], "200px")
    upload.layout.flex = "0 0 auto"
    controls["terms"].layout.flex = "2 1 200px"
    layout = {"width": "100%", "max_width": WIDTH, "grid_template_columns": "100%"}
    return widgets.GridBox([first, second], layout=layout).add_class("regkit-workbench-bar")


def tabs(pages: dict[str, Any], controls: dict[str, Any]) -> Any:
    *results, notes = pages.values()
    file = widgets.VBox([_row([controls[name] for name in READING], "22%"), notes])
    layout = {"width": "99%", "max_width": WIDTH}
    return widgets.Tab([*results, file], titles=list(pages), layout=layout)


def prose(html: str) -> str:
    return f'<div style="line-height: 1.35">{html}</div>'


def message(html: str, failed: bool) -> str:
    edge = "border-left: 4px solid #D55E00; padding-left: 0.6em" if failed else ""
    role = "alert" if failed else "status"
    return prose(
        f'<div role="{role}" style="max-width: 80em; white-space: pre-line; {edge}">{html}</div>'
    )


def copyable(html: str) -> str:
    style = "user-select: all; -webkit-user-select: all; white-space: pre-wrap; line-height: 1.3"
    return prose(f'Click the code, then copy it into a cell.<pre style="{style}">{html}</pre>')

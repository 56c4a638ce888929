"""The workbench's controls, and how they are laid out."""

import ast
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from html import escape
from typing import Any

import ipywidgets as widgets
import pandas as pd

from regkit.display import Shown, Table, as_html
from regkit.errors import RegkitError
from regkit.explore.apps.workbench import choices
from regkit.explore.board import quick_png
from regkit.explore.frame import menu, move
from regkit.models.autoregressive_p import MOST_ORDER
from regkit.plot.picture import Picture
from regkit.remedies.recipe import ERRORS, ESTIMATORS, TAKE_SANDWICHES, TAKE_WEIGHTS

UNSET: dict[str, Any] = dict.fromkeys(["decimal", "dayfirst", "sep"])
UNSET |= dict.fromkeys(["header", "missing", "text", "encoding", "sheet", "codes"], "")
READING = list(UNSET)
LISTS = ("missing", "text", "codes")
PROMPT = ("choose…", "")
NO_GROUPS: list[tuple[str, Any]] = [("work it out", None)]
NO_TIMES = [*NO_GROUPS, ("rows are in time order", True), ("there is none", False)]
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
        "transformation": menu("Transform it", choices.TRANSFORMATIONS),
        "terms": _typed("Terms", "x + log(z), then Enter"),
        "weights": _typed("Weights", "equal, or type 1/x^2"),
        "estimator": menu("Fit by", ESTIMATORS),
        "order": menu("Order", range(1, MOST_ORDER + 1)),
        "by": menu("Groups", NO_GROUPS),
        "time": menu("Time", NO_TIMES),
        "errors": menu("Standard errors", ERRORS),
        "lags": menu("Lags", range(1, choices.MOST_LAGS + 1)),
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


def offer_columns(controls: dict[str, Any], table: pd.DataFrame, model: choices.Settings) -> None:
    """Fill the menus that list a table's columns, and set the model. A lost column is let go."""
    offer(controls["response"], choices.responses(table))
    for name, fixed, columns in [
        ("by", NO_GROUPS, choices.group_columns(table)),
        ("time", NO_TIMES, choices.time_columns(table)),
    ]:
        controls[name].index = 0
        controls[name].options = [*fixed, *((column, column) for column in columns)]
        controls[name].index = 0
        if isinstance(model[name], str) and model[name] not in columns:
            model = model | {name: None}
    for name in choices.MODEL:
        put(name, controls[name], model[name])


def show_what_applies(controls: dict[str, Any]) -> None:
    """A control that still holds something stays live, so that it can be emptied."""
    estimator, weights, errors = controls["estimator"], controls["weights"], controls["errors"]
    weights.disabled = estimator.value not in TAKE_WEIGHTS and not weights.value
    errors.disabled = estimator.value not in TAKE_SANDWICHES and errors.value == "usual"
    is_binomial = estimator.value.endswith("binomial")
    weights.description = "Trials" if is_binomial else "Weights"
    weights.placeholder = "1, or type a column" if is_binomial else "equal, or type 1/x^2"
    controls["order"].layout.display = None if estimator.value == "AR" else "none"
    controls["lags"].layout.display = None if errors.value == "Newey-West" else "none"


def button(text: str, action: Callable[[], object]) -> Any:
    def clicked(_: Any) -> None:
        with suppress(Exception):  # it is already on show, and kept in `error`
            action()

    made = widgets.Button(description=text, layout={"width": "auto", "flex": "0 0 auto"})
    made.on_click(clicked)
    return made


def put(name: str, control: Any, value: Any) -> None:
    if hasattr(control, "options"):
        move(name, control, value)
        if value is None:  # to a menu, None also means that nothing is chosen
            control.index = 0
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


def bar(controls: dict[str, Any], upload: Any, change: Any, back: Any) -> Any:
    left = controls["response"], controls["transformation"]
    first = _row([controls["data"], upload, *left, back], "150px")
    second = _row([controls["terms"], change, controls["weights"]], "200px")
    method = ["estimator", "order", "by", "time", "errors", "lags"]
    third = _row([controls[name] for name in method], "130px")
    for narrow in (upload, back, controls["order"], controls["lags"]):
        narrow.layout.flex = "0 0 auto"
    controls["errors"].layout.flex = "1 1 180px"
    controls["terms"].layout.flex = "2 1 200px"
    layout = {"width": "100%", "max_width": WIDTH, "grid_template_columns": "100%"}
    return widgets.GridBox([first, second, third], layout=layout).add_class("regkit-workbench-bar")


def tabs(pages: dict[str, Any], controls: dict[str, Any], buttons: Any, outcome: Any) -> Any:
    words, *results, notes = pages.values()
    words.layout = {"flex": "1 1 0", "min_width": "0", "max_height": "15em", "overflow": "auto"}
    buttons.layout = {"flex": "0 0 auto"}
    findings = widgets.VBox([widgets.HBox([words, buttons]), outcome])
    file = widgets.VBox([_row([controls[name] for name in READING], "22%"), notes])
    layout = {"width": "99%", "max_width": WIDTH}
    return widgets.Tab([findings, *results, file], titles=list(pages), layout=layout)


def prose(html: str) -> str:
    return f'<div style="line-height: 1.35">{html}</div>'


def message(html: str, failed: bool) -> str:
    edge = "border-left: 4px solid #D55E00; padding-left: 0.6em" if failed else ""
    role = "alert" if failed else "status"
    return prose(
        f'<div role="{role}" style="max-width: 80em; white-space: pre-line; {edge}">{html}</div>'
    )


def outcome(result: Any) -> str:
    """What a remedy gave, when that is a plot or a table and not a fit."""
    if isinstance(result, Picture):
        source = f"data:image/png;base64,{b64encode(quick_png(result.pixels())).decode()}"
        style = "display: block; max-height: 20em; max-width: 100%"
        return f'<img src="{source}" alt="{escape(result.description)}" style="{style}">'
    if isinstance(result, pd.Series | pd.DataFrame) and not isinstance(result, Shown):
        result = Table(result).of_data()
    return prose(result._repr_html_() if isinstance(result, Shown) else as_html(result))


def copyable(html: str) -> str:
    style = "user-select: all; -webkit-user-select: all; white-space: pre-wrap; line-height: 1.3"
    return prose(f'Click the code, then copy it into a cell.<pre style="{style}">{html}</pre>')

"""The workbench: from a file to a diagnosis, and the code that repeats it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd
from PIL import Image

from regkit.advice.diagnosis import diagnose
from regkit.data.bundled import catalog
from regkit.data.files import file_content
from regkit.display import as_html
from regkit.errors import RegkitError, require_count
from regkit.explore.apps.workbench import choices
from regkit.explore.apps.workbench import controls as bench_controls
from regkit.explore.apps.workbench.choices import MODEL
from regkit.explore.apps.workbench.controls import READING
from regkit.explore.apps.workbench.tries import Source, Try, opening
from regkit.explore.board import Board, quick_png, still
from regkit.explore.frame import require_controls
from regkit.explore.live import Live
from regkit.models.fit import Fit
from regkit.plot.figures import off_screen
from regkit.plot.picture import picture_bundle
from regkit.remedies.following import settings_after
from regkit.remedies.recipe import run_remedy

ABOUT = "Four plots of the residuals: their bend, spread, shape, and sequence or influence."
FINDINGS_TAB, FIT_TAB, FILE_TAB = 0, 1, 3
# Moving one of these starts a fresh model, without the remedies that were run as code.
FRESH_START = {"response", "transformation", "terms", "weights", "estimator", "order"}


class Workbench(Live):
    """`fit`, `report` and `code` belong to the last try that worked.

    A setting that fails leaves that try in place. Its message is shown and kept in `error`, and
    `set` and `upload` raise it.
    """

    def __init__(self) -> None:
        self.sources = {name: Source(name) for name in catalog().index}
        self.controls = bench_controls.make(list(self.sources))
        self.current: Try | None = None
        self.previous: Try | None = None
        self.error: Exception | None = None
        self.sentence = ""
        self.unread = False  # True while the chosen file cannot be read
        self._paused = False
        self._source: Source | None = None
        self._table = pd.DataFrame()
        self._read_as: dict[str, Any] | None = None
        # The four plots stand in one row, which leaves room below for the findings.
        self._board = Board(4, (11, 2.55), columns=4, margins=(0.7, 0.66), gaps=(0.72, 0))
        self._pixels = Image.new("RGB", (int(self._board.figure.bbox.width), 1), "white")
        self.uploader = bench_controls.uploader()
        self.changes = bench_controls.changes()
        self.image = widgets.Image(value=quick_png(self._pixels), format="png")
        self.image.layout = {"width": "1040px", "max_width": "100%"}
        self.reading = widgets.HTML()
        self.pages = {name: widgets.HTML() for name in ("Findings", "Fit", "Code", "File")}
        self.remedies = widgets.VBox()
        self.outcome = widgets.HTML()
        self.tabs = bench_controls.tabs(self.pages, self.controls, self.remedies, self.outcome)
        self.back_button = bench_controls.button("Previous try", self.back)
        bar = bench_controls.bar(self.controls, self.uploader, self.changes, self.back_button)
        super().__init__([bar, self.image, self.reading, self.tabs])
        self.add_class("regkit-explorer").add_class("regkit-workbench")
        for name, control in self.controls.items():
            control.observe(lambda change, name=name: self._moved({name: change.new}), "value")
        self.changes.observe(lambda change: self._moved({"terms": change.new}), "value")
        self.uploader.observe(self._uploaded, "value")

    @property
    def report(self) -> Any:
        """What `rk.diagnose` found."""
        return self._last_good().report

    @property
    def fit(self) -> Fit:
        """The fit on show."""
        return self._last_good().report.fit

    @property
    def code(self) -> str:
        """Python that reads the table, and repeats the fit and its diagnosis."""
        return self._last_good().code

    def _last_good(self) -> Try:
        if self.current is None:
            raise RegkitError(f"Nothing has been fitted yet. {self.error}")
        return self.current

    def set(self, **values: Any) -> "Workbench":
        """Move controls from code, as in bench.set(transformation="log", terms="log(x)")."""
        require_controls(values, self.controls)
        self._apply(values)
        return self._finished()

    def follow(self, finding: int = 1) -> "Workbench":
        """Try the remedy of a finding, counted from 1, as its button does."""
        current = self._last_good()
        if not current.report.findings:
            raise RegkitError("There is no finding, and so no remedy to try.")
        require_count("finding", finding, 1, len(current.report.findings))
        line = current.report.findings[finding - 1].remedy
        recipe = settings_after(line, current.recipe, self.fit)
        if recipe and (settings := choices.settings_for(recipe, current.table)):
            self._return_to(current, current.settings | settings, recipe.then)
            if line.startswith("fit.table("):
                self.tabs.selected_index = FIT_TAB
            return self._finished()
        with self._showing_errors():
            with off_screen():
                result = run_remedy(line, self.fit)
            if isinstance(result, Fit):
                usual = current.settings | {"errors": "usual"}
                self._return_to(current, usual, (*current.recipe.then, line))
            else:
                self.outcome.value = f"Remedy {finding} gives:{bench_controls.outcome(result)}"
        return self._finished()

    def back(self) -> "Workbench":
        """Go back to the previous try, or after a failure to the last that worked."""
        earlier = self.current if self.error else self.previous
        if earlier is None:
            raise RegkitError("There has been only one try, so there is none to go back to.")
        self._return_to(earlier, earlier.settings, earlier.recipe.then)
        return self._finished()

    def _return_to(self, tried: Try, settings: choices.Settings, then: tuple[str, ...]) -> None:
        """The controls may have moved on since a try, even to another table, so set them all."""
        label = next(label for label, source in self.sources.items() if source is tried.source)
        self._apply(settings | {"data": label}, then)

    def _finished(self) -> "Workbench":
        if self.error:
            raise self.error
        return self._shown()

    def upload(self, name: str, content: bytes) -> "Workbench":
        """What the Upload button does."""
        return self.set(data=self._add(Source(name, content, uploaded=True)))

    def _add(self, source: Source) -> str:
        """List a file in the menu. A second file of the same name does not replace the first."""
        label = source.name
        copy = 1
        while label in self.sources:
            copy += 1
            label = f"{source.name} ({copy})"
        self.sources = {label: source} | self.sources
        with self._quietly():
            bench_controls.offer(self.controls["data"], list(self.sources))
        return label

    def _uploaded(self, change: Any) -> None:
        for file in change.new:
            self._apply({"data": self._add(Source(file.name, bytes(file.content), uploaded=True))})

    def _moved(self, values: dict[str, Any]) -> None:
        if not self._paused:
            self._apply(values)

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        self._paused = True
        try:
            yield
        finally:
            self._paused = False

    def _put(self, values: dict[str, Any], names: list[str]) -> None:
        for name in names:
            if name in values:
                bench_controls.put(name, self.controls[name], values[name])

    @contextmanager
    def _showing_errors(self) -> Iterator[None]:
        self.error = None
        try:
            yield
        except Exception as error:  # a widget would otherwise swallow it
            self.error = error
        self._say()

    def _apply(self, values: dict[str, Any], then: tuple[str, ...] | None = None) -> None:
        was_unread = self.unread
        with self._quietly():
            with self._showing_errors():
                source, options = self._open(values)
                self._choose(source, values, then)
                self._try(source, options)
            self._offer_changes()
            bench_controls.show_what_applies(self.controls)
        self.back_button.disabled = (self.current if self.error else self.previous) is None
        if self.unread or was_unread:
            self.tabs.selected_index = FILE_TAB if self.unread else FINDINGS_TAB

    def _open(self, values: dict[str, Any]) -> tuple[Source, dict[str, Any]]:
        """Read the chosen table, if it or the way to read it has changed."""
        self._put(values, ["data"])
        source = self.sources[self.controls["data"].value]
        if source is not self._source:
            self._source = source
            self._read_as = None
            self._put(bench_controls.UNSET | source.settings, READING)
        self._put(values, READING)
        source.settings |= {name: self.controls[name].value for name in READING}
        for name in READING:
            self.controls[name].disabled = source.content is None
        self.unread = True
        options = bench_controls.reading_options(self.controls)
        if options != self._read_as:
            self.pages["File"].value = ""
            self._table = source.read(options)
            self._read_as = options
            self._choose_model(source)
        notes = self._table.attrs.get("assumed", ["A bundled table needs no settings."])
        self.pages["File"].value = bench_controls.prose(as_html(" ".join(notes)))
        self.unread = False
        return source, options

    def _choose_model(self, source: Source) -> None:
        """The model last used on this table; else, for a corrected file, the one in hand."""
        model = source.settings
        if "response" not in model and self.current and source.content is not None:
            same = self.current.table.columns.equals(self._table.columns)
            model = self.current.source.settings if same else model
        if model.get("response") not in choices.responses(self._table):
            bundled_name = source.name if source.content is None else ""
            model = opening(bundled_name, self._table)
        bench_controls.offer_columns(self.controls, self._table, model)
        source.settings |= self._model()

    def _model(self) -> choices.Settings:
        model = {name: self.controls[name].value for name in MODEL}
        return model | {name: model[name].strip() for name in ("terms", "weights")}

    def _choose(self, source: Source, values: dict[str, Any], then: tuple[str, ...] | None) -> None:
        """Move the model's controls, and any others that have to follow them."""
        old = source.settings
        self._put(values, MODEL)
        self._put(choices.knock_on(old, values, self._table), MODEL)
        if "response" in values and "terms" not in values:
            with suppress(RegkitError):  # the new response cannot stay among the terms
                terms = self.controls["terms"]
                formula = choices.right_side(terms.value, self._table, old["response"])
                if values["response"] in formula.predictors and terms.value.strip() != ".":
                    terms.value = choices.terms_without(values["response"], formula)
        if then is not None or FRESH_START & values.keys():
            source.then = then or ()
        source.settings |= self._model()

    def _try(self, source: Source, options: dict[str, Any]) -> None:
        recipe = choices.recipe_for(source.settings, self._table, source.then)
        fit = recipe.fit(self._table)
        if not recipe.then:
            recipe = replace(recipe, formula=fit.formula)  # as it is tidied, with any dot spelt out
        report = diagnose(fit, **recipe.for_diagnosis)
        new = Try(source, options, self._table, dict(source.settings), recipe, report)
        # All that can fail comes first, so that a failure leaves the last try whole.
        pixels = report.plot(self._board.wiped()).pixels()
        summary = recipe.summary(fit)._repr_html_()
        if self.current and recipe.errors not in ("usual", self.current.recipe.errors):
            self.tabs.selected_index = FIT_TAB  # nothing else shows the change
        if self.current and not new.repeats(self.current):
            self.previous = self.current
        self.current = new
        self._pixels = pixels
        self.image.value = quick_png(pixels)
        self.pages["Findings"].value = bench_controls.prose(new.findings_html())
        self.pages["Fit"].value = bench_controls.prose(summary)
        self.pages["Code"].value = bench_controls.copyable(escape(new.code))
        self.outcome.value = ""
        self._offer_remedies(len(report.findings))

    def _offer_remedies(self, count: int) -> None:
        buttons = list(self.remedies.children)
        for place in range(len(buttons) + 1, count + 1):
            buttons.append(
                bench_controls.button(f"Try remedy {place}", partial(self.follow, place))
            )
        for place, button in enumerate(buttons):
            button.layout.display = None if place < count else "none"
        self.remedies.children = buttons

    def _offer_changes(self) -> None:
        changes = []
        if not self.unread:
            with suppress(RegkitError):  # terms that cannot be read must be mended by typing
                terms, response = self.controls["terms"].value, self.controls["response"].value
                formula = choices.right_side(terms, self._table, response)
                changes = choices.term_changes(self._table, formula)
        self.changes.index = 0
        self.changes.options = [bench_controls.PROMPT, *changes]

    def _say(self) -> None:
        if self.error:
            kept = f" The plots still show {self.current.label}." if self.current else ""
            start = "The file was not read." if self.unread else "That could not be fitted."
            where = " The options are in the File tab below." if self.unread else ""
            self.sentence = f"{start} {self.error}{where}{kept}"
        elif self.current:
            used, given = self.fit.n, len(self._table)
            rows = f"{used:,} rows" if used == given else f"{used:,} of the {given:,} rows"
            self.sentence = f"{self.current.label}, on {rows}: {self.current.verdict}."
            if self.previous:
                self.sentence += f" {self.current.against(self.previous)}"
        self.reading.value = bench_controls.message(as_html(self.sentence), bool(self.error))

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, and beside it a picture that takes its place in a saved notebook."""
        findings = self.report.findings if self.current else []
        words = " ".join([self.sentence, *(f"{f.title}. {f.evidence}" for f in findings)])
        picture = still(self._pixels, words, "Run the cell to upload a file and choose the model.")
        data, metadata = picture_bundle(picture, f"{ABOUT} {words}")
        return super()._repr_mimebundle_(**options) | data, metadata


def workbench(data: str | Path = "cars", **settings: Any) -> Workbench:
    """Fit and diagnose models by pointing and clicking, on an upload or any bundled table.

    Each try shows the plots and findings of `rk.diagnose`, how it compares with the try before, and
    the code that repeats it. A button beside each finding tries its remedy.

    Parameters
    ----------
    data : str or Path
        Where to start: a bundled table's name or a file's path.
    **settings : object
        Where the other controls start, as in response="Volume".

    Controls
    --------
    data
        A bundled table's name, or that of a file already opened.
    response
        A numeric column, or one of two words, such as yes and no.
    transformation
        Of the response: "none", "square root", "cube root", "log", "log(y + 1)", "1/√y", "1/y" or
        "square".
    terms
        The right side of the formula, such as "x + log(z)".
    weights
        An expression such as "1/x^2", or "" for none. For a binomial fit, the number of trials.
    estimator, order
        "least squares", "robust M", "robust MM", "binomial", "poisson", "quasibinomial",
        "quasipoisson", "grouped", "ridge", or "AR" with its order.
    by, time
        The columns of groups and of times, for the diagnosis and the fit alike. As in
        `rk.diagnose`, time=True says that the rows are in time order, and False that they are not.
    errors, lags
        The Fit tab's standard errors: "usual", "HC0" to "HC3", "clustered", or "Newey-West" with
        its lags.
    decimal, dayfirst, sep, header, missing, text, encoding, sheet, codes
        How to read a file, as in `rk.read_table`.

    Returns
    -------
    Workbench
        A live panel. Its `fit`, `report` and `code` belong to the last try that worked, `sentence`
        sums that up, and `set` moves the controls from code. `follow(1)` tries the first
        finding's remedy, and `back()` returns to the previous try.

    Examples
    --------
    >>> bench = rk.explore.workbench("trees", response="Volume", terms="log(Girth)")
    >>> print(bench.set(transformation="log").code.splitlines()[-2])
    fit = rk.lm("log(Volume) ~ log(Girth)", data)

    Lesson
    ------
    18-your-own-data
    """
    bench = Workbench()
    if not isinstance(data, str | Path):
        raise RegkitError(
            "Give a file's path or a bundled table's name, as in workbench(\"data.csv\"). "
            'To save a DataFrame as a file, use table.to_csv("data.csv", index=False).'
        )
    name = data if data in bench.sources else bench._add(Source(str(data), file_content(data)))
    require_controls(settings, bench.controls)
    bench._apply(dict(data=name, **settings))
    in_doubt = bench.unread and isinstance(bench.error, RegkitError)  # the widget can settle it
    if bench.error and not in_doubt:
        raise bench.error
    return bench._shown()

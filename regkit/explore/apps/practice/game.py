"""The practice game: name the fault, choose a remedy, and see what it does."""

from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from html import escape
from math import ceil
from typing import Any

import ipywidgets as widgets
from matplotlib.axes import Axes

from regkit import plot
from regkit.display import as_html
from regkit.explore.apps.practice import reasons
from regkit.explore.apps.practice.dealer import (
    LEVELS,
    RIGHT_REMEDY,
    Dealer,
    Round,
    faults_in,
    has_groups,
    remedies_in,
)
from regkit.explore.apps.practice.reasons import FAULT_NAMES, LESSONS, REMEDY_NAMES
from regkit.explore.board import Board, quick_png, still
from regkit.explore.frame import WIDTH, menu, switch
from regkit.explore.live import Live
from regkit.models.fit import Fit
from regkit.plot.overview import QUESTIONS
from regkit.plot.picture import Picture, picture_bundle

ABOUT = (
    "Four plots of a fit's studentised residuals: against the fitted values, their size against "
    "the fitted values, a Q-Q plot, and in sequence."
)
WIDER = "Two more show the residuals in each group with their mean, and the values that y takes."
WIDER_QUESTIONS = ("Do the groups differ?", "What values does y take?")
HINT = "Run the cell to play with fresh cases."
SIZE = 7.8, 4.8  # inches, for both figures, so that the buttons below them stay put
WIDER_SIZE = 9.75, 6.0  # the same shape, shown at the same width


def practice(seed: int | None = None, wider: bool = False) -> "Practice":
    """Endless cases to diagnose and mend: name the fault, choose a remedy, and see what it does.

    Each case has one fault or none. The kinds that you get wrong come up more often.

    Parameters
    ----------
    seed : int
        Give one to get the same game again. With none, every game is new.
    wider : bool
        Also deal counts, yes-or-no responses and rows in groups, as in lessons 21 and 22.

    Controls
    --------
    name(fault)
        "none", "nonlinearity", "variance", "normality", "autocorrelation" or "outlier". In the
        wider game, also "response" or "groups".
    apply(remedy)
        "leave", "square", "weights", "log", "ar1", "drop" or "robust". In the wider game, also
        "glm" or "grouped".
    deal()
        Moves on to a new case, at `level.value`: "easy", "medium" or "hard".

    Returns
    -------
    Practice
        The game. It has no `set`: the three methods above do what its buttons do. `round.fit` is
        the fit on show, and `round.case.truth` says how its data were made.

    Examples
    --------
    >>> game = rk.explore.practice(seed=7).name("variance")
    >>> print("I said", game.round.named, "and it was", game.round.case.fault)
    I said variance and it was normality

    Lesson
    ------
    02-reading-residual-plots
    """
    return Practice(seed, wider)


def _draw(fit: Fit, axes: list[Axes], reach: float, names: int) -> None:
    """Everything is studentised, so that the units of y are no clue."""
    plot.residuals(fit, names=names, ax=axes[0])
    plot.spread(fit, ax=axes[1])
    plot.qq(fit, simulations=200, ax=axes[2])
    plot.sequence(fit, kind="studentised", ax=axes[3])
    if has_groups(fit):
        plot.residuals(fit, "group", names=0, ax=axes[4])
        means = fit.rstudent.groupby(fit.data["group"]).mean()
        axes[4].plot(range(len(means)), means, "D", color=plot.ORANGE)
    for ax in axes[:5]:
        ax.set_ylim(0 if ax is axes[1] else -reach, reach)


def _draw_response(fit: Fit, ax: Axes) -> None:
    ax.hist(fit.y, bins=30, color=plot.BLUE)
    plot.titles(ax, "y", "rows")


def _reach(*fits: Fit) -> float:
    """A whole number, so that the frame seldom changes from one case to the next."""
    return ceil(1.05 * max(3, *(fit.rstudent.abs().max() for fit in fits)))


def case_board(wider: bool) -> Board:
    columns, size = (3, WIDER_SIZE) if wider else (2, SIZE)
    return Board(2 * columns, size, columns, margins=(0.7, 0.5), gaps=(0.75, 0.8))


def remedy_board(wider: bool) -> Board:
    columns, size = (5, WIDER_SIZE) if wider else (4, SIZE)
    return Board(2 * columns, size, columns, margins=(0.7, 0.5), gaps=(0.4, 0.8))


def _about(fit: Fit) -> str:
    return f"{ABOUT} {WIDER}" if has_groups(fit) else ABOUT


def case_figure(fit: Fit, board: Board | None = None) -> Picture:
    board = board or case_board(has_groups(fit))
    axes = board.wiped()
    _draw(fit, axes, _reach(fit), names=1)
    if has_groups(fit):
        _draw_response(fit, axes[5])
    for ax, question in zip(axes, QUESTIONS + WIDER_QUESTIONS, strict=False):
        plot.titles(ax, title=question)
    return board.figure.describe(f"{_about(fit)} {reasons.measurements(fit)}")


def remedy_figure(before: Fit, after: Fit, board: Board) -> Picture:
    """Each plot above its counterpart after the remedy, on the same scale."""
    axes = board.wiped()
    half = len(axes) // 2
    for when, fit, row in (("Before", before, axes[:half]), ("After", after, axes[half:])):
        _draw(fit, row, _reach(before, after), names=0)
        for ax, what in zip(row, ["bend", "spread", "shape", "order", "groups"], strict=False):
            plot.titles(ax, y=None if ax is row[0] else "", title=f"{when}: {what}")
            ax.legend_ = None
            for line in ax.lines:
                line.set_markersize(0.65 * line.get_markersize())
        row[2].set_xlabel("t quantile")
        row[3].set_xlabel("position")
    return board.figure.describe(
        f"{ABOUT} The top row is before the remedy. {reasons.measurements(before)} "
        f"The bottom row is after it. {reasons.measurements(after)}"
    )


def _image(figure: Picture) -> str:
    """An img tag, because the Image widget cannot carry alt text."""
    source = f"data:image/png;base64,{b64encode(quick_png(figure.pixels())).decode()}"
    style = f"display: block; width: {WIDTH}; max-width: 100%"
    return f'<img src="{source}" alt="{escape(figure.description)}" style="{style}">'


def _paragraph(lead: str, text: str = "", html: str = "") -> str:
    style = "line-height: 1.45; margin: 0.3em 0"
    return f'<p style="{style}"><b>{as_html(lead)}</b> {as_html(text)} {html}</p>'


def _link(fault: str) -> str:
    """It opens in a new tab, since leaving this one would interrupt the game."""
    lesson = LESSONS[fault]
    style = "color: var(--jp-content-link-color); text-decoration: underline"
    return f'<a href="{lesson}.ipynb" target="_blank" style="{style}">lesson {lesson[:2]}</a>'


def _scoreboard(dealer: Dealer) -> str:
    def row(heading: str, cells: list[str], tag: str = "td") -> str:
        style = "padding: 0.1em 0.4em; border-bottom: 1px solid #8885; text-align:"
        rest = "".join(f'<{tag} style="{style} center">{cell}</{tag}>' for cell in cells)
        return f'<tr><th style="{style} left">{heading}</th>{rest}</tr>'

    def tally(results: list[bool]) -> str:
        return f"{sum(results)} of {len(results)}" if results else "none\N{NO-BREAK SPACE}yet"

    score = dealer.score()
    records = score.values()
    rows = [
        row("Score", [FAULT_NAMES[fault] for fault in score], "th"),
        row("Named", [tally(record.named) for record in records]),
        row("Remedied", [tally(record.remedied) for record in records]),
    ]
    style = "border-collapse: collapse; line-height: 1.45; width: 100%; margin-top: 0.6em"
    table = f'<table style="{style}">{"".join(rows)}</table>'
    if weakest := dealer.weakest():
        advice = f"“{FAULT_NAMES[weakest]}”, so expect more of those. Reread"
        return table + _paragraph("Your weakest lately:", advice, f"{_link(weakest)}.")
    return table


class Practice(Live):
    """The game. `deal`, `name` and `apply` do from code what the buttons do.

    Whatever goes wrong appears as a message and is kept in `error`; those three also raise it.
    """

    def __init__(self, seed: int | None = None, wider: bool = False) -> None:
        self.dealer = Dealer(seed)
        self.error: Exception | None = None
        self._case_board = cache(case_board)
        self._remedy_board = cache(remedy_board)
        self.level = menu("Level", LEVELS)
        self.level.layout.width = "150px"
        self.level.observe(self._quietly(self.deal), "value")
        self.wider = switch("Counts and groups too", wider)
        self.wider.layout.width = "175px"
        self.wider.observe(self._quietly(self.deal), "value")
        self.next = self._button("Next case", self.deal)
        self.next.layout.flex = "0 0 auto"
        self.faults = {k: self._button(text, self.name, k) for k, text in FAULT_NAMES.items()}
        self.remedies = {k: self._button(text, self.apply, k) for k, text in REMEDY_NAMES.items()}
        self.heading, self.alert, self.picture = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.naming, self.treating, self.scores = widgets.HTML(), widgets.HTML(), widgets.HTML()
        wrap = {"flex_flow": "row wrap"}
        super().__init__(
            [
                widgets.Box([self.level, self.wider, self.next, self.heading], layout=wrap),
                self.alert,
                self.picture,
                widgets.HTML(_paragraph("1. What is wrong with the fit, if anything?")),
                widgets.Box(list(self.faults.values()), layout=wrap),
                self.naming,
                widgets.HTML(_paragraph("2. What would you do about it?")),
                widgets.Box(list(self.remedies.values()), layout=wrap),
                self.treating,
                self.scores,
            ],
            layout={"max_width": WIDTH},
        )
        self.add_class("regkit-practice")
        self._deal()
        self._shown()

    @property
    def round(self) -> Round:
        """The case on show, with its `fit` and the first answers given."""
        return self.dealer.rounds[-1]

    def deal(self) -> "Practice":
        """Move on to a new case at the chosen level."""
        self._deal()
        return self._shown()

    def _deal(self) -> None:
        with self._showing_errors():
            fit = self.dealer.deal(self.level.value, self.wider.value).fit
            # Clear the last case first, so that a failure cannot leave it on show.
            self.picture.value = self.naming.value = self.treating.value = ""
            self.heading.value = f"Case {len(self.dealer.rounds)}: {fit.formula}, {fit.n} rows"
            self._set_buttons()
            self.picture.value = _image(case_figure(fit, self._case_board(has_groups(fit))))

    def name(self, fault: str) -> "Practice":
        """Name the fault. The first answer stands."""
        with self._showing_errors():
            self.round.name(fault)
            verdict = reasons.on_naming(self.round, self.round.named or fault)
            self.naming.value = f'<div role="status">{_paragraph(*verdict)}</div>'
            self._set_buttons()
        return self._shown()

    def apply(self, remedy: str) -> "Practice":
        """Try a remedy on the original fit. Only the first one scores."""
        with self._showing_errors():
            played = self.round
            treated = played.apply(remedy)
            fault = played.case.fault
            board = self._remedy_board(has_groups(played.fit))
            self.picture.value = _image(remedy_figure(played.fit, treated.fit, board))
            code = "" if remedy == "leave" else f"<code>{escape(treated.code)}</code>"
            right = RIGHT_REMEDY[fault]
            advice = "the others too" if remedy == right else f"“{REMEDY_NAMES[right]}”"
            said = _paragraph(*reasons.on_treating(played, remedy, treated), code)
            said += _paragraph(
                "The truth.",
                f"{played.case.truth} Try {advice}: only your first choice scores. More in",
                f"{_link(fault)}.",
            )
            self.treating.value = f'<div role="status">{said}</div>'
            self._set_buttons(shown=remedy)
        return self._shown()

    def _set_buttons(self, shown: str | None = None) -> None:
        named = self.round.named
        wider = has_groups(self.round.fit)
        for fault, button in self.faults.items():
            button.layout.display = None if fault in faults_in(wider) else "none"
            button.disabled = named is not None
            button.style.font_weight = "bold" if fault == named else "normal"
        for remedy, button in self.remedies.items():
            button.layout.display = None if remedy in remedies_in(wider) else "none"
            button.disabled = named is None
            button.style.font_weight = "bold" if remedy == shown else "normal"
        self.scores.value = _scoreboard(self.dealer)

    @contextmanager
    def _showing_errors(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.error = error
            self.alert.value = (
                f'<div role="alert">{_paragraph("That did not work.", str(error))}</div>'
            )
            raise
        self.error = None
        self.alert.value = ""

    def _quietly(self, action: Callable[..., object], *arguments: str) -> Callable[[Any], None]:
        def handle(_: Any) -> None:
            with suppress(Exception):  # it is already on show, and kept in `error`
                action(*arguments)

        return handle

    def _button(self, text: str, action: Callable[..., object], *arguments: str) -> widgets.Button:
        layout = {"flex": "1 0 auto", "width": "auto", "max_width": "135px"}
        button = widgets.Button(description=text, layout=layout)
        button.on_click(self._quietly(action, *arguments))
        return button

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live game, and for a saved notebook a picture that is the same whatever was dealt."""
        choices = ", ".join(FAULT_NAMES[fault] for fault in faults_in(False)).lower()
        question = f"What is wrong with this sample case? The choices are: {choices}."
        picture = still(case_figure(Dealer(seed=0).deal().fit).pixels(), question, HINT)
        data, metadata = picture_bundle(picture, f"The practice game. {ABOUT} {question}")
        return super()._repr_mimebundle_(**options) | data, metadata

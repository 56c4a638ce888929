"""The revision widget: one question at a time, with its working and the way back to its lesson."""

import re
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from regkit.display import as_html
from regkit.errors import RegkitError
from regkit.explore.live import Live
from regkit.formula.expression import Evaluator, parse_expression
from regkit.seeds import generator
from regkit.teaching.exercises import Feedback
from regkit.teaching.questions import Choice
from regkit.teaching.study.attempts import Attempt
from regkit.teaching.study.folder import current_copy
from regkit.teaching.study.logbook import Logbook
from regkit.teaching.study.outline import outlines
from regkit.teaching.study.revision.cards import Topic, topics
from regkit.teaching.study.revision.dealing import lessons_reached, next_topic

REACHED, EVERYTHING = "the lessons that I have reached", "the whole course"
WIDTH = {"max_width": "720px"}
NOT_RUNNING = "Run this cell to be dealt a question."


class Quiz(Live):
    """Only the first try at a card counts, and asking for the working first counts as wrong."""

    def __init__(self, seed: int | None) -> None:
        self._rng = generator(seed)
        self._logbook = Logbook(current_copy())
        self._attempts = self._logbook.attempts()
        self.first_tries: list[bool] = []
        self.topic: Topic | None = None
        lessons = sorted({topic.lesson for topic in topics()})
        single = [(f"{number} {outlines()[number].title}", number) for number in lessons]
        self.scope = widgets.Dropdown(
            description="Ask me about",
            options=[(REACHED, REACHED), (EVERYTHING, EVERYTHING), *single],
            style={"description_width": "initial"},
            layout={"width": "420px"},
        )
        self._asked = widgets.HTML(layout=WIDTH)
        self._typed = widgets.Text(description="Your answer", placeholder="0.25, or 1/sqrt(16)")
        self._picked = widgets.RadioButtons(layout={"width": "auto"})
        self._reply = widgets.HTML(layout=WIDTH)
        buttons = [
            _button("Check", self._check, "primary"),
            _button("Show the working", self.give_up),
            _button("Next question", self.deal),
        ]
        parts = [self._asked, self._typed, self._picked, widgets.HBox(buttons), self._reply]
        super().__init__([self.scope, *parts])
        self.add_class("regkit-revision")
        self.scope.observe(lambda _: self.deal(), "value")
        self._typed.on_msg(self._key_pressed)
        self.deal()
        self._shown()

    def deal(self) -> None:
        """Move on to a new question."""
        scopes = {REACHED: lessons_reached(self._attempts), EVERYTHING: lessons_reached([])}
        lessons = scopes.get(self.scope.value, [self.scope.value])
        self.topic = next_topic(lessons, self._attempts, self.topic, self._rng)
        self.card = self.topic.deal(self._rng)
        self._tried = False
        options = self.card.question.options if isinstance(self.card.question, Choice) else []
        self._picked.options = options
        self._picked.value = None
        self._picked.layout.display = None if options else "none"
        self._typed.value = ""
        self._typed.layout.display = "none" if options else None
        self._asked.value = _paragraph(f"<big>{as_html(self.card.text)}</big>")
        self._reply.value = ""

    def answer(self, given: Any) -> Feedback:
        """Judge an answer to the current question: a number, arithmetic as text, or an option."""
        try:
            if isinstance(given, str) and not isinstance(self.card.question, Choice):
                given = _worked_out(given)
        except RegkitError as error:
            return self._say(Feedback("unattempted", str(error)))
        if given is None:
            return self._say(Feedback("unattempted", "Give an answer first, then press Check."))
        status, message, _ = self.card.question.in_a_lesson().judge(given)
        return self._say(Feedback(status, message + self._count(status)))

    def give_up(self) -> Feedback:
        """Show the working."""
        return self._say(Feedback("working", self.card.question.why + self._count("wrong")))

    def _key_pressed(self, box: Any, message: dict[str, Any], buffers: Any) -> None:
        if message.get("event") == "submit":  # Enter
            self._check()

    def _check(self) -> None:
        self.answer(self._picked.value if self._picked.options else self._typed.value)

    def _count(self, status: str) -> str:
        if self._tried or self.topic is None or status not in ("right", "wrong"):
            return ""
        self._tried = True
        self.first_tries.append(status == "right")
        entry = self.topic.lesson, self.topic.name, status, "revision"
        self._attempts.append(Attempt("", *entry))
        return f" {self._logbook.record(*entry)}".rstrip()

    def _say(self, feedback: Feedback) -> Feedback:
        html = feedback._repr_html_()
        if self._tried and self.topic:
            lesson = outlines()[self.topic.lesson]
            look = "color: var(--jp-content-link-color, blue); text-decoration: underline"
            name = as_html(f"lesson {lesson.number}, {lesson.title}")
            link = f'<a href="{lesson.file}" style="{look}">{name}</a>'
            score = f"{sum(self.first_tries)} of {len(self.first_tries)}"
            html += _paragraph(f"This is from {link}. Right first time: {score}.")
        self._reply.value = f'<div role="status" style="line-height: 1.5">{html}</div>'
        return feedback

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        saved = {"text/plain": NOT_RUNNING, "text/html": f"<p>{NOT_RUNNING}</p>"}
        return dict(super()._repr_mimebundle_(**options)) | saved


def _button(label: str, action: Any, style: str = "") -> Any:
    button = widgets.Button(description=label, button_style=style)
    button.on_click(lambda _: action())
    return button


def _paragraph(html: str) -> str:
    return f'<p style="line-height: 1.5; margin: 0.6em 0">{html}</p>'


def _worked_out(text: str) -> float | None:
    """Typed arithmetic, read by the formula language, so that nothing is run as Python."""
    text = re.sub(r"\bln\(", "log(", text.strip().removesuffix("%").replace("×", "*"))
    if not text:
        return None
    try:
        value = Evaluator(pd.DataFrame(index=[0])).evaluate(parse_expression(text, ()))[0]
        return float(np.asarray_chkfinite(value))
    except (TypeError, ValueError):
        raise RegkitError(
            "Type one number with a point for decimals, or arithmetic such as 3/sqrt(0.5^2 + 1)."
        ) from None

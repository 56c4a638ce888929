"""The one-screen report that diagnose gives."""

from base64 import b64encode
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from regkit.advice.findings import Finding
from regkit.display import as_html
from regkit.models.fit import Fit

if TYPE_CHECKING:
    from regkit.plot import Picture

PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title><style>
:root {{ color-scheme: light dark }}
body {{ font: 16px/1.45 system-ui, sans-serif; max-width: 52em; margin: 1em auto; padding: 0 1em }}
td, th {{ padding: 0.15em 0.7em; text-align: right }} img {{ max-width: 100% }}
</style></head><body><h1>Diagnosis</h1>{body}</body></html>
"""


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """`findings` are the faults worth acting on, most pressing first. `notes` give rival accounts,
    and say what was too slight to matter and what could not be seen."""

    fit: Fit
    findings: list[Finding]
    notes: list[str]
    time: Any = None  # as it was given to diagnose
    marked: tuple[int, ...] = ()  # the positions of the findings' rows, whose labels may repeat

    @property
    def headline(self) -> str:
        if not self.findings:
            return "Nothing clear was found. That does not show that the assumptions hold."
        if len(self.findings) == 1:
            return "One finding."
        return (
            f"{len(self.findings)} findings. Remedy the first and diagnose again: "
            "the rest may change."
        )

    def __repr__(self) -> str:
        lines = [f"Diagnosis of {self.fit.formula}. {self.headline}"]
        for place, f in enumerate(self.findings, start=1):
            lines += [f"{place}. {f.title}. {f.evidence}", f"   It harms {f.harms}. {f.advice}"]
            lines += [f"   {f.remedy}", f"   See lesson {f.lesson}."]
        return "\n".join(lines + self.notes)

    def _repr_html_(self, links: bool = True) -> str:
        items = []
        for f in self.findings:
            lesson = (
                f'<a href="{f.lesson}.ipynb">Lesson {f.lesson[:2]}</a>'
                if links
                else f"Lesson {f.lesson[:2]}"
            )
            items.append(
                f"<li><b>{f.title}.</b> {as_html(f.evidence)} It harms {f.harms}. "
                f"{as_html(f.advice)} "
                f"({lesson})<br><code>{escape(f.remedy)}</code></li>"
            )
        notes = "".join(
            f'<p style="opacity: 0.8; margin: 0.3em 0">{as_html(note)}</p>' for note in self.notes
        )
        return (
            "<div "
            f'class="regkit-report"><p>{self.headline}</p><ol>{"".join(items)}</ol>{notes}</div>'
        )

    def plot(self, axes: list[Any] | None = None) -> "Picture":
        """The key plots: form, spread, distribution, and sequence or influence."""
        from regkit.plot.overview import mark_rows, overview

        kinds = {finding.kind for finding in self.findings}
        by_row = bool(self.marked) and "autocorrelation" not in kinds
        by_row = by_row and not self.fit.no_deletion_formula
        figure = overview(self.fit, self.time, by_row, names=0 if self.marked else 1, axes=axes)
        if self.marked:
            panels = figure.axes if axes is None else np.ravel(np.array(axes, dtype=object))
            mark_rows(self.fit, self.marked, panels[0], panels[3] if by_row else None)
        return figure

    def _ipython_display_(self) -> None:
        from IPython.display import display

        from regkit.plot.figures import off_screen

        with off_screen():
            figure = self.plot()
        display(figure)
        display({"text/plain": repr(self), "text/html": self._repr_html_()}, raw=True)

    def html(self) -> str:
        """The plots and findings, as HTML that needs no other file."""
        from regkit.plot.figures import off_screen
        from regkit.plot.picture import png

        with off_screen():
            figure = self.plot()
        source = f"data:image/png;base64,{b64encode(png(figure.pixels())).decode()}"
        return (
            f'<img src="{source}" alt="{escape(figure.description)}" '
            f'width="780">{self._repr_html_(links=False)}'
        )

    def page(self) -> str:
        """A whole web page: the fit, the plots, the findings, and how the file was read."""
        assumed = "".join(
            f"<p>{escape(str(n))}</p>" for n in self.fit.design.table.attrs.get("assumed", [])
        )
        body = self.fit._repr_html_() + self.html() + assumed
        return PAGE.format(title=escape(self.fit.formula), body=body)

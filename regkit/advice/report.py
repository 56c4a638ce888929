"""diagnose() and its one-screen report."""

from base64 import b64encode
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

from regkit.advice import findings as wording
from regkit.advice.findings import Finding
from regkit.advice.predictors import Predictors, predictors_of
from regkit.advice.search import LEAST_DF, find_causes, sorted_by_response
from regkit.advice.treatments import transformation
from regkit.display import as_html
from regkit.models.fit import Fit, require_fit
from regkit.models.statsmodels_fits import from_statsmodels
from regkit.showing import shown

if TYPE_CHECKING:
    from regkit.plot import Picture

FEW_DF = 20  # below this, the tests miss most faults of an ordinary size
PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title><style>
:root {{ color-scheme: light dark }}
body {{ font: 16px/1.45 system-ui, sans-serif; max-width: 52em; margin: 1em auto; padding: 0 1em }}
td, th {{ padding: 0.15em 0.7em; text-align: right }} img {{ max-width: 100% }}
</style></head><body><h1>Diagnosis</h1>{body}</body></html>
"""


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """`findings` are the faults worth acting on, most pressing first. `notes` say what was too
    slight to matter, and what could not be seen."""

    fit: Fit
    findings: list[Finding]
    notes: list[str]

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
        from regkit.plot.overview import overview

        kinds = {finding.kind for finding in self.findings}
        by_row = kinds & {"outlier", "influence"} and "autocorrelation" not in kinds
        return overview(self.fit, None, bool(by_row), axes=axes)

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


def diagnose(fit: Any) -> Report:
    """Look for what is wrong with a fit, and get a line of code that would remedy it.

    Faults imitate each other, so take the first finding, apply its remedy, and diagnose again.
    Finding nothing does not show that the assumptions hold.

    Parameters
    ----------
    fit : Fit
        Your model. A statsmodels OLS or WLS result also works.

    Returns
    -------
    Report
        It shows as four plots and its `findings`, most pressing first. `notes` say what was
        negligible or could not be seen, `plot()` draws the plots, and `page()` is the whole as
        one HTML file. Each finding has a `kind` ("nonlinearity", "autocorrelation", "variance",
        "normality", "outlier", "influence" or "collinearity"), a `title`, its `evidence`, what it
        `harms`, `advice`, a `lesson`, and a `remedy`: code that needs only the names rk and fit.

    Examples
    --------
    >>> fit = rk.lm("demand ~ usage", rk.load("electric"))
    >>> first = rk.diagnose(fit).findings[0]
    >>> first.kind, first.remedy
    ('variance', 'rk.update(fit, "sqrt(.) ~ .")')

    Lesson
    ------
    18-your-own-data
    """
    given = fit
    fit = from_statsmodels(given)
    require_fit(fit)
    predictors = predictors_of(fit)
    causes, slight = find_causes(fit, predictors)
    power, cured = transformation(fit, predictors, causes)
    hints = []
    if power and "outlier" in cured:
        # Only the subject can say whether the rows or the scale are at fault, so offer both.
        cured.remove("outlier")
        hints = [f"The scale may be at fault, as no row stands out after {power.code}."]
    found = [
        wording.finding(
            cause.kind,
            wording.evidence_for(fit, cause),
            power if power and cause.kind in cured else wording.remedy_for(fit, cause),
        )
        for cause in causes
    ]
    if all(cause.kind == "autocorrelation" for cause in causes):  # others inflate Cook's distance
        found += wording.influential_rows(fit)
    found += wording.overlapping_terms(fit)
    if fit is not given:
        found = [wording.for_statsmodels(finding) for finding in found]
    notes = [f"Real, but negligible: {wording.evidence_for(fit, each)}" for each in slight]
    return shown(Report(fit, found, hints + notes + _blind_spots(fit, predictors)))


def _blind_spots(fit: Fit, predictors: Predictors) -> list[str]:
    notes = []
    if fit.df_resid < LEAST_DF:
        notes.append(
            f"With only {fit.n} rows for {fit.p} coefficients, "
            "too little can be seen to test anything."
        )
    elif fit.df_resid < FEW_DF:
        notes.append(
            f"With only {fit.n} rows, little can be seen: anything but a gross fault would be "
            "missed. Lean on what you know of the subject."
        )
    if sorted_by_response(fit, predictors):
        notes.append(
            "The rows are sorted by the response, so their independence could not be checked."
        )
    return notes

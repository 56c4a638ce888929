"""regkit diagnose: its flags, and the commands that it offers for following a remedy."""

import re
import shlex
from dataclasses import replace

import numpy as np
import pytest

import regkit as rk
from regkit import cli
from regkit.cli.model_flags import flags_for, read_recipe

ORTHODONT = ["orthodont", "distance ~ age + Sex"]
DIVORCE = ["divusa", "divorce ~ unemployed + femlab"]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("REGKIT_COMMAND", raising=False)


@pytest.fixture
def run(capsys):
    def run(table, formula, *flags, status=0):
        if not table.endswith(".csv"):
            rk.load(table).to_csv(f"my {table}.csv", index=False)
            table = f"my {table}.csv"
        assert cli.main(["diagnose", table, formula, *flags]) == status
        said = capsys.readouterr()
        return said.err if status else said.out

    return run


def offered(said):
    """The arguments of the command for the first finding."""
    return shlex.split(re.search(r"^1\. regkit diagnose (.*)$", said, re.MULTILINE)[1])


def advising(monkeypatch, remedy, notes=()):
    (found,) = rk.diagnose(rk.lm("Volume ~ Girth + Height", rk.load("trees"))).findings
    changes = {"findings": [replace(found, remedy=remedy)], "notes": list(notes)}
    real = rk.diagnose
    monkeypatch.setattr(rk, "diagnose", lambda fit, **given: replace(real(fit, **given), **changes))


@pytest.mark.parametrize(
    "case, flags, expected",
    [
        (DIVORCE, "--robust", lambda f, d: rk.rlm(f, d, "MM")),
        (DIVORCE, "--robust m --no-time", lambda f, d: rk.rlm(f, d)),
        (DIVORCE, "--ridge", rk.ridge),
        (DIVORCE, "--ar 1 --in-time-order", lambda f, d: rk.ar1(f, d, False)),
        (DIVORCE, "--ar 2 --time year", lambda f, d: rk.ar(f, d, 2, "year")),
        (DIVORCE, "--family quasipoisson", lambda f, d: rk.glm(f, d, "quasipoisson")),
        (DIVORCE, "--newey-west 3", lambda f, d: rk.lm(f, d).table(rk.newey_west(3))),
        (DIVORCE, "--sandwich --weights femlab", lambda f, d: rk.lm(f, d, "femlab").table("HC3")),
        (ORTHODONT, "--grouped Subject", lambda f, d: rk.grouped(f, d, "Subject")),
        (ORTHODONT, "--clustered Subject", lambda f, d: rk.lm(f, d).table(rk.clustered("Subject"))),
        (ORTHODONT, "--by Subject", rk.lm),
    ],
)
def test_each_flag_gives_the_librarys_fit(run, case, flags, expected):
    said = run(*case, *flags.split())
    assert repr(expected(case[1], rk.read_table(f"my {case[0]}.csv", quiet=True))) in said

    def recipe(words):
        return read_recipe(cli.parser().parse_args(["diagnose", *case, *words]))

    written = shlex.split(" ".join(flags_for(recipe(flags.split()))))
    assert recipe(written) == recipe(flags.split())


@pytest.mark.parametrize(
    "case, fitted",
    [
        (["stars", "log.light ~ log.Te"], "Robust fit by MM"),
        (["birthwt", "low ~ lwt + smoke"], "Binomial model"),
        (ORTHODONT, "Random intercept"),
        (DIVORCE, "errors by REML"),
        (["electric", "demand ~ usage"], "sqrt(demand) ~ usage"),
    ],
)
def test_the_command_that_is_offered_follows_the_remedy(run, case, fitted):
    command = offered(run(*case, "--decimal", "."))
    assert "--decimal" in command and "--follow" not in command
    assert fitted in run(*command) and fitted in run(*case, "--follow", "1")


def test_a_remedy_that_no_flag_can_say_is_followed_by_its_number(run, monkeypatch):
    advising(monkeypatch, "rk.without(fit, positions=[0])")
    once = run(*offered(run(*DIVORCE)))
    assert "76 rows" in once and "75 rows" in run(*offered(once))
    assert "has 1 finding" in run(*DIVORCE, "--follow", "2", status=2)


def test_a_table_or_a_plot_ends_the_chain(run, monkeypatch):
    advising(monkeypatch, "fit.residuals.quantile([0.5])")
    assert "Remedy 1 gives" in run(*offered(run(*DIVORCE)))
    assert "gives a table" in run(*DIVORCE, "--follow", "1", "--follow", "1", status=2)
    advising(monkeypatch, "rk.plot.pacf(fit)")
    assert "in a notebook" in run(*DIVORCE)
    assert "in a notebook" in run(*DIVORCE, "--follow", "1", status=2)


def test_code_in_a_note_becomes_a_command(run, monkeypatch):
    note = 'Or (perhaps) rk.update(fit, "log(.) ~ ."), or ask rk.diagnose(fit, by="a (b)").'
    advising(monkeypatch, "fit", [note])
    monkeypatch.setenv("REGKIT_COMMAND", "python run.py")
    command = 'python run.py diagnose "my cars.csv" "log(dist) ~ speed" --no-time'
    said = run("cars", "dist ~ speed", "--no-time")
    assert f'Or (perhaps) {command}, or ask --by "a (b)".' in said


def test_rows_in_time_order_are_asked_about_with_a_flag(run):
    case = rk.simulate("autocorrelation", seed=1)
    case.data.to_csv("series.csv", index=False)
    said = run("series.csv", case.formula)
    assert "--in-time-order" in said and "time=True" not in said and "--ar" not in said
    command = offered(run("series.csv", case.formula, "--in-time-order"))
    assert "AR(1) errors" in run(*command)


def test_a_response_in_words_is_pointed_to_its_flag(run):
    assert "--family binomial" in run("orthodont", "Sex ~ distance", status=2)
    assert "Binomial model" in run("orthodont", "Sex ~ distance", "--family", "binomial")


def test_awkward_names_survive_the_shell(run):
    data = rk.load("electric").rename(columns={"demand": "peak $", "usage": "it's use"})
    data.to_csv("a b.csv", index=False)
    assert "sqrt(`peak $`) ~ `it's use`" in run(*offered(run("a b.csv", "`peak $` ~ `it's use`")))


def test_the_page_has_the_standard_errors_that_were_asked_for(run, tmp_path):
    run(*ORTHODONT, "--clustered", "Subject", "--html", "out.html")
    page = (tmp_path / "out.html").read_text("utf-8")
    fit = rk.lm(ORTHODONT[1], rk.load("orthodont"))
    clustered, usual = (
        np.sqrt(fit.cov(k)["age"]["age"]) for k in (rk.clustered("Subject"), "classical")
    )
    assert f"{clustered:.7g}" in page and f"{usual:.7g}" not in page


@pytest.mark.parametrize(
    "flags, message",
    [
        ("--robust --family poisson", "--robust does not go with --family"),
        ("--grouped Subject --ar 1", "--grouped does not go with --ar"),
        ("--ridge --weights age", "takes no weights"),
        ("--robust --sandwich", "its own standard errors"),
        ("--sandwich --clustered Subject", "one kind of standard error"),
        ("--time age --in-time-order", "--time does not go with --in-time-order"),
        ("--ar 1 --no-time", "needs a time order"),
        ("--by Sex --grouped Subject", "different columns"),
        ("--ar 0", "from 1 to 24"),
        ("--grouped subjet", "Did you mean Subject"),
        ("--follow 0", "names no finding"),
    ],
)
def test_refusals(run, flags, message):
    assert message in run(*ORTHODONT, *flags.split(), status=2)


def test_a_reader_that_stops_early_is_not_blamed_on_a_file(tmp_path, capsys, monkeypatch):
    def closed(text):
        raise BrokenPipeError

    rk.load("cars").to_csv(tmp_path / "cars.csv", index=False)
    with monkeypatch.context() as patch:
        patch.setattr("sys.stdout.write", closed)
        assert cli.main(["diagnose", str(tmp_path / "cars.csv"), "dist ~ speed"]) == 2
    assert not capsys.readouterr().err

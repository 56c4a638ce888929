import os

# A progress bar appears only on a slow machine, where nbval would take it for a changed output.
os.environ["TQDM_DISABLE"] = "1"
# Tests run side by side, and a BLAS that starts threads of its own then only gets in the way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Frozen submissions, which are no lessons for nbval to run.
collect_ignore = ["tests/teaching/labs/received-1", "tests/teaching/labs/sealed-1"]

# What --quick runs: the statistics, the formulas, reading files, and the form of lessons and docs.
# Nothing here starts a kernel or a browser.
QUICK = [
    "tests/data/test_layouts.py",
    "tests/data/test_reading.py",
    "tests/diagnostics",
    "tests/formula",
    "tests/models",
    "tests/remedies",
    "tests/test_cheat_sheet.py",
    "tests/test_display.py",
    "tests/test_docs.py",
    "tests/test_glossary.py",
    "tests/test_habits.py",
    "tests/test_lesson_form.py",
    "tests/test_properties.py",
    "tests/test_structure.py",
    "tests/test_ties.py",
]


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run a subset in under two minutes")


def pytest_configure(config):
    # In the order of their names the long browser tests start early, and are not left to the end.
    config.option.loadscopereorder = False
    # Paths given beside --quick are run as well.
    if config.getoption("quick"):
        given = config.args if config.args_source is config.ArgsSource.ARGS else []
        config.args = [*(str(config.rootpath / path) for path in QUICK), *given]


def pytest_sessionfinish(session):
    """In CI nothing may skip."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = 1

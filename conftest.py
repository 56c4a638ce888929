import os

# A progress bar appears only on a slow machine, where nbval would take it for a changed output.
os.environ["TQDM_DISABLE"] = "1"
# Tests run side by side, and a BLAS that starts threads of its own then only gets in the way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_sessionfinish(session):
    """In CI nothing may skip."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = 1

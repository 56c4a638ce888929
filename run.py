"""Set regkit up and start it. This file needs nothing but Python.

python run.py            open your own copy of the course in JupyterLab
python run.py test       run every test; further words go to pytest
python run.py refresh    rerun the lessons and store their outputs
python run.py WORDS      anything else goes to the regkit command (try --help)
"""

# No annotations or newer syntax above the version check: an old Python must be able to reach it.
import hashlib
import os
import signal
import subprocess
import sys

HERE = os.path.dirname(os.path.abspath(__file__))
VENV = os.path.join(HERE, ".venv")
PYTHON = os.path.join(VENV, *(["Scripts", "python.exe"] if os.name == "nt" else ["bin", "python"]))
STAMP = os.path.join(VENV, "regkit-installed.txt")


def stop(message):
    # type: (str) -> None
    sys.stderr.write("\n" + message + "\n")
    sys.exit(2)


def check_version():
    # type: () -> None
    found = ".".join(str(part) for part in sys.version_info[:2])
    if not (3, 11) <= sys.version_info[:2] <= (3, 13):
        stop(
            "regkit needs Python 3.11, 3.12 or 3.13, and this is Python " + found + ".\n"
            "Install one of those from python.org, then run it by name: python3.13 run.py\n"
            "(on Windows: py -3.13 run.py)."
        )


def fingerprint():
    # type: () -> str
    """Changes when the requirements change or the folder moves; either calls for an install."""
    with open(os.path.join(HERE, "pyproject.toml"), "rb") as file:
        return hashlib.sha256(file.read() + os.fsencode(HERE)).hexdigest()


def installed():
    # type: () -> list[str]
    """What the last finished install recorded: its fingerprint, and whether tests can run."""
    if not (os.path.exists(STAMP) and os.path.exists(PYTHON)):
        return []
    with open(STAMP) as file:
        return file.read().split()


def works(*arguments):
    # type: (str) -> bool
    try:
        return subprocess.run([PYTHON] + list(arguments), capture_output=True).returncode == 0
    except OSError:
        return False


def set_up(for_tests):
    # type: (bool) -> None
    wanted = [fingerprint()] + ["test"] * for_tests
    if installed()[: len(wanted)] == wanted and works("-c", "pass"):
        return
    print("Installing regkit into .venv. This needs the internet and a few minutes, once.")
    sys.stdout.flush()
    if os.path.exists(STAMP):
        os.remove(STAMP)
    if not works("-m", "pip", "--version") and subprocess.call(
        [sys.executable, "-m", "venv", "--clear", VENV]
    ):
        stop(
            "Python could not make the folder .venv. Check that you can write here. On Debian or\n"
            "Ubuntu, first run: sudo apt install python3-venv. Then run this command again."
        )
    pip = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--quiet"]
    if subprocess.call(pip + ["--editable", ".[test]" if for_tests else "."], cwd=HERE):
        stop(
            "The install did not finish; pip's reason is above. Check your internet connection\n"
            "and free disk space, then run this command again. Your own work is untouched."
            + "\nIf a path was too long, first move this folder to C:\\regkit."
            * (os.name == "nt")
        )
    with open(STAMP, "w") as file:
        file.write(" ".join(wanted))


def run(arguments, folder=None):
    # type: (list[str], str | None) -> int
    process = subprocess.Popen([PYTHON] + arguments, cwd=folder)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C reaches the program itself
    signal.signal(signal.SIGTERM, lambda *_: process.terminate())
    return process.wait()


def main(words):
    # type: (list[str]) -> int
    check_version()
    set_up(for_tests=words[:1] == ["test"])
    if words[:1] == ["test"]:
        # nbval needs each notebook's cells to run in order, in one process.
        return run(
            ["-m", "pytest", "-n", "auto", "--maxprocesses=4", "--dist=loadfile"] + words[1:], HERE
        )
    if words[:1] == ["refresh"]:
        return run([os.path.join(HERE, "tools", "refresh.py")] + words[1:])
    if not words or words[0] in ("--no-open", "--no-browser"):
        words = ["start"] + words
    if words[0] == "start" and all(word.startswith("-") for word in words[1:]):
        words = words + [os.path.join(HERE, "my-course")]  # the same copy, from any folder
    return run(["-m", "regkit"] + words)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        stop("Stopped. Run the same command again to carry on.")

"""Set regkit up and start it. This file needs nothing but Python.

python run.py            open your own copy of the course in JupyterLab
python run.py progress   show what you have finished
python run.py update     get corrected lessons, with your answers carried over
python run.py reset 08   start one lesson afresh
python run.py test       run every test, or some with --quick; further words go to pytest
python run.py refresh    rerun the lessons and store their outputs
python run.py renew      write the newest versions of the libraries into constraints.txt
python run.py WORDS      anything else goes to the regkit command
"""

# No annotations or newer syntax above the version check: an old Python must be able to reach it.
import hashlib
import os
import shutil
import signal
import subprocess
import sys

HERE = os.path.dirname(os.path.abspath(__file__))
VENV = os.path.join(HERE, ".venv")
PYTHON = os.path.join(VENV, *(["Scripts", "python.exe"] if os.name == "nt" else ["bin", "python"]))
STAMP = os.path.join(VENV, "regkit-installed.txt")
OLDEST, NEWEST_TESTED = (3, 11), (3, 15)
WORDS_BEFORE_COPY = {"start": 1, "progress": 1, "update": 1, "reset": 2}
PIP = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--quiet"]
# How pip words a failure that other versions of the libraries would not cure.
NOT_THE_VERSIONS = ["Retrying (", "Connection", "timed out", "SSLError", "OSError"]


def say(message):
    # type: (str) -> None
    print(message)
    sys.stdout.flush()


def stop(message):
    # type: (str) -> None
    sys.stderr.write("\n" + message + "\n")
    sys.exit(2)


def dotted(version):
    # type: (tuple[int, int]) -> str
    return ".".join(str(part) for part in version)


def check_version():
    # type: () -> None
    if sys.version_info[:2] >= OLDEST:
        return
    names = ["python3." + str(minor) for minor in range(NEWEST_TESTED[1], OLDEST[1] - 1, -1)]
    # Python 2 has no shutil.which.
    found = [name for name in names if hasattr(shutil, "which") and shutil.which(name)]
    if found:
        remedy = "This computer has a newer one. Type: " + found[0] + " run.py"
    else:
        remedy = (
            "Install the newest from https://www.python.org/downloads/, open a new terminal, and\n"
            "type: python3 run.py (on Windows: py run.py).\n"
            "With Anaconda, type this instead: conda env create, then follow environment.yml."
        )
    problem = "regkit needs Python " + dotted(OLDEST) + " or newer, and this is Python "
    stop(problem + dotted(sys.version_info[:2]) + ".\n" + remedy)


def fingerprint():
    # type: () -> str
    """Changes when the requirements change or the folder moves; either calls for an install."""
    digest = hashlib.sha256(os.fsencode(HERE))
    for name in ("pyproject.toml", "constraints.txt"):
        with open(os.path.join(HERE, name), "rb") as file:
            digest.update(file.read())
    return digest.hexdigest()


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


def pip(arguments):
    # type: (list[str]) -> str
    """Install, and return pip's complaint: nothing if it worked."""
    done = subprocess.run(PIP + arguments, cwd=HERE, stderr=subprocess.PIPE)
    if done.returncode == 0:
        return ""
    return done.stderr.decode(errors="replace").strip() or "pip gave no reason."


def install(package):
    # type: (str) -> None
    """Install the tested versions, so that a whole class sees the same outputs all term."""
    # Ready-made builds only: compiling an old numpy for a new Python takes long, and then fails.
    complaint = pip(["--constraint=constraints.txt", "--only-binary=:all:", "--editable", package])
    if complaint and not any(sign in complaint for sign in NOT_THE_VERSIONS):
        say(
            "The tested versions of the libraries do not fit this Python, so the newest that do\n"
            "will be installed instead. A few outputs may differ from those in the lessons."
        )
        complaint = pip(["--prefer-binary", "--editable", package])
    if not complaint:
        return
    advice = "Check your internet connection and free disk space, then run this command again."
    if sys.version_info[:2] > NEWEST_TESTED:
        advice += "\nIf the libraries are not ready for this Python, run this command with "
        advice += "Python " + dotted(NEWEST_TESTED) + "."
    if os.name == "nt":
        advice += "\nIf a path was too long, first move this folder to C:\\regkit."
    summary = "The install did not finish; pip's reason is above. Your own work is untouched."
    stop(complaint + "\n\n" + summary + "\n" + advice)


def set_up(for_tests):
    # type: (bool) -> None
    wanted = [fingerprint(), "test"] if for_tests else [fingerprint()]
    if installed()[: len(wanted)] == wanted and works("-c", "pass"):
        return
    say("Installing regkit into .venv. This needs the internet and a few minutes, once.")
    if sys.version_info[:2] > NEWEST_TESTED:
        say("regkit was tested up to Python " + dotted(NEWEST_TESTED) + ". Trying this newer one.")
    # An unfinished .venv may belong to a Python that has since been given up on.
    reusable = installed() and works("-m", "pip", "--version")
    if not reusable and subprocess.call([sys.executable, "-m", "venv", "--clear", VENV]):
        stop(
            "Python could not make the folder .venv. Check that you can write here. On Debian or\n"
            "Ubuntu, first run: sudo apt install python3-venv. Then run this command again."
        )
    install(".[test]" if for_tests else ".")
    with open(STAMP, "w") as file:
        file.write(" ".join(wanted))


def renew():
    # type: () -> int
    """uv can choose versions for every system and Python at once, which pip cannot."""
    complaint = pip(["uv"])
    if complaint:
        stop(complaint + "\nCheck your internet connection, then run this command again.")
    command = "-m uv pip compile pyproject.toml --output-file constraints.txt --upgrade --quiet"
    scope = ["--universal", "--all-extras", "--python-version", dotted(OLDEST)]
    looks = ["--no-annotate", "--custom-compile-command", "python run.py renew"]
    return run(command.split() + scope + looks, HERE)


def run(arguments, folder=None):
    # type: (list[str], str | None) -> int
    process = subprocess.Popen([PYTHON] + arguments, cwd=folder)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C reaches the program itself
    signal.signal(signal.SIGTERM, lambda *_: process.terminate())
    return process.wait()


def is_a_pack():
    # type: () -> bool
    """Whether this folder came from `regkit pack`, and not from a clone."""
    present = os.listdir(HERE)
    return "notebooks" in present and "tests" not in present


def main(words):
    # type: (list[str]) -> int
    check_version()
    if words[:1] in (["test"], ["refresh"]) and is_a_pack():
        stop("This is the students' edition, which has no tests or tools. Type: python run.py")
    if words[:1] in (["--help"], ["-h"]):
        say(__doc__)
        if installed()[:1] != [fingerprint()]:  # asking for help should not start a download
            say("After the first start, this also lists the regkit command's own words.")
            return 0
    set_up(for_tests=words[:1] == ["test"])
    if words[:1] == ["test"]:
        # nbval needs each notebook's cells to run in order, in one process.
        return run(
            ["-m", "pytest", "-n", "auto", "--maxprocesses=4", "--dist=loadfile"] + words[1:], HERE
        )
    if words[:1] == ["refresh"]:
        return run([os.path.join(HERE, "tools", "refresh.py")] + words[1:])
    if words[:1] == ["renew"]:
        return renew()
    if not words or words[0] in ("--no-open", "--no-browser"):
        words = ["start"] + words
    plain = [word for word in words if not word.startswith("-")]
    if plain and len(plain) == WORDS_BEFORE_COPY.get(words[0]):
        words = words + [os.path.join(HERE, "my-course")]  # the same copy, from any folder
    os.environ["REGKIT_COMMAND"] = "python run.py"
    return run(["-m", "regkit"] + words)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        stop("Stopped. Run the same command again to carry on.")

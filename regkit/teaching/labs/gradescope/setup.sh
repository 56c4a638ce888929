#!/usr/bin/env bash
# Gradescope runs this once, to build the autograder's image.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
if [ -d "$here/source" ]; then here=$here/source; fi

make_environment() {
    for python in python3 python3.14 python3.13 python3.12 python3.11; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null &&
            "$python" -m venv --clear "$here/venv"; then
            return 0
        fi
    done
    return 1
}

if ! make_environment; then
    # Ubuntu 22.04 comes with Python 3.10, and has 3.11 as a package.
    export DEBIAN_FRONTEND=noninteractive
    apt-get update
    apt-get install -y python3.11 python3.11-venv || apt-get install -y python3 python3-venv
    make_environment || {
        echo "regkit needs Python 3.11 or later. Choose Ubuntu 22.04 or later as the base image." >&2
        exit 1
    }
fi

# Grading reads recorded answers, so it needs neither Jupyter nor plots.
"$here/venv/bin/python" -m pip install --quiet numpy scipy pandas charset-normalizer tqdm
# Fail now, while the instructor is watching, if anything is missing.
cd "$here"
venv/bin/python -c 'import regkit.cli, regkit.teaching.labs.gradescope.results'

"""The rules of docs/architecture.md: which way imports point, and what stays inside models/."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[1]
LAYERS = ["data", "formula", "models", "diagnostics", "remedies", "plot", "advice", "explore"]
LAYERS += ["teaching", "lab", "cli", "__main__"]
GRAPHICS = {"matplotlib", "ipywidgets"}


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


SOURCES = {module_name(path): path.read_text("utf-8") for path in (ROOT / "regkit").rglob("*.py")}


def imports_of(source):
    """Every module imported, be it inside a function or only for a type checker."""
    found = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "write imports in full"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            found |= {name if name in SOURCES else node.module for name in names}
    return found


IMPORTS = {module: imports_of(source) for module, source in SOURCES.items()}


def layer(module):
    """Small shared modules, such as errors, come before every layer. regkit itself gathers all."""
    if module == "regkit":
        return LAYERS.index("lab")
    name = module.split(".")[1]
    return LAYERS.index(name) if name in LAYERS else -1


def test_imports_point_one_way():
    for module, imported in IMPORTS.items():
        for name in imported:
            assert name not in SOURCES or layer(name) <= layer(module), (module, name)
            may_draw = layer(module) >= LAYERS.index("plot")
            assert may_draw or name.split(".")[0] not in GRAPHICS, (module, name)


def test_no_modules_import_each_other_in_a_circle():
    order = list(TopologicalSorter(IMPORTS).static_order())  # a circle raises, and is named
    assert order.index("regkit.models.working") < order.index("regkit.models.fit")


def test_only_models_touch_the_solver_or_a_whitener():
    inside = r"\.solution\b|\.whiten\b|\._whitener|\bfit_design\b|models\.(solve|whiten)\b"
    users = {module for module, source in SOURCES.items() if re.search(inside, source)}
    assert users and all(module.startswith("regkit.models.") for module in users), users


def test_importing_regkit_loads_no_graphics():
    code = "import regkit, sys; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "regkit" in loaded.split() and not {*GRAPHICS, "statsmodels"} & set(loaded.split())

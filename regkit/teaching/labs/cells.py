"""One cell of a master: who sees it, and its code as plain Python."""

import ast
from typing import Any

ROLES = ("recipe", "key", "solution", "answer")
HIDDEN = ("recipe", "key", "solution")
WRAPPING_MAGICS = ("time", "capture")  # these run the code that follows them


def tags(cell: Any) -> list[str]:
    found = cell.metadata.get("tags") or []
    return [str(tag) for tag in (found if isinstance(found, list) else [found])]


def role(cell: Any) -> str:
    """A cell's tag: recipe, answer, solution or key. Untagged cells go to the student."""
    return next((tag for tag in ROLES if tag in tags(cell)), "")


def parse(source: str) -> ast.Module:
    """A cell's code without Jupyter's magics, such as `%matplotlib inline` and `!ls`."""
    try:
        tree = ast.parse(source)
    except SyntaxError:
        from IPython.core.inputtransformer2 import TransformerManager

        tree = ast.parse(TransformerManager().transform_cell(source))
    return ast.fix_missing_locations(WithoutMagics().visit(tree))


class WithoutMagics(ast.NodeTransformer):
    """IPython has turned each magic into a call of `get_ipython()`."""

    def visit_Expr(self, statement: ast.Expr) -> ast.stmt | list[ast.stmt]:
        if not _is_magic(statement.value):
            return statement
        return _wrapped(statement.value) or ast.copy_location(ast.Pass(), statement)

    def visit_Assign(self, statement: ast.Assign) -> ast.stmt:
        """`fit = %time rk.lm(...)` keeps its value, and `files = !ls` gets None."""
        if _is_magic(statement.value):
            match _wrapped(statement.value):
                case [ast.Expr(value)]:
                    statement.value = value
                case _:
                    statement.value = ast.Constant(None)
        return statement


def _is_magic(call: ast.expr) -> bool:
    match call:
        case ast.Call(ast.Attribute(ast.Call(ast.Name("get_ipython")))):
            return True
    return False


def _wrapped(call: ast.expr) -> list[ast.stmt]:
    """The code that a magic such as `%time` would run."""
    match call:
        case ast.Call(args=[ast.Constant(magic), *options, ast.Constant(str(code))]):
            if magic in WRAPPING_MAGICS:  # only a whole cell's magic has options
                return ast.increment_lineno(parse(code), 1 if options else call.lineno - 1).body
    return []


class WithoutPlots(ast.NodeTransformer):
    """Skips the statements that only draw. A `plt.savefig` goes with them, or it would save a
    blank over the instructor's file."""

    def visit_Expr(self, statement: ast.Expr) -> ast.stmt:
        if ast.unparse(statement).startswith(("rk.plot.", "rk.plot(", "rk.explore.", "plt.")):
            return ast.copy_location(ast.Pass(), statement)
        return statement


def statements_to_run(cell: Any) -> list[ast.stmt]:
    """Nobody is looking while a master is run, and figures are slow."""
    body = parse(cell.source).body
    shows = ("rk.plot.", "rk.explore.")
    body = [s for s in body if not (isinstance(s, ast.Expr) and ast.unparse(s).startswith(shows))]
    if role(cell) == "recipe":  # there, a nested plot may draw from lab.rng, and so shape the data
        return body
    return [WithoutPlots().visit(statement) for statement in body]

"""How a file of commands adds one: by its function, and a line that says what it does."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable

Run = Callable[[Namespace], int]
AddCommand = Callable[[Run, str], ArgumentParser]

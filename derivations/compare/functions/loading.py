"""Find the function that `path.py:function` names."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

from derivations.compare.functions import guard
from derivations.decoding import read_text

LIMIT_BYTES = 10_000_000

_MODULE_NAME = "_fas_verify_user_code"


def names_function(target: str) -> bool:
    """Whether the argument is Python code rather than a saved curve."""
    return target.lower().endswith(".py") or target.rpartition(":")[0].lower().endswith(".py")


@contextmanager
def loaded(target: str, *, seconds: float) -> Iterator[Callable[..., Any]]:
    """Yield the function; meanwhile its file can import its neighbours, as a script can."""
    file, _, name = (target, "", "") if target.lower().endswith(".py") else target.rpartition(":")
    path = Path(file)
    source = read_text(path, limit_bytes=LIMIT_BYTES)
    outer = sys.path, sys.argv
    sys.path, sys.argv = [str(path.resolve().parent), *sys.path], [file]
    try:
        yield _function(_run(source, path, seconds), name, path)
    finally:
        sys.path, sys.argv = outer
        sys.modules.pop(_MODULE_NAME, None)


def _run(source: str, path: Path, seconds: float) -> ModuleType:
    module = sys.modules[_MODULE_NAME] = ModuleType(_MODULE_NAME)
    module.__file__ = str(path.resolve())
    mend = "mend it, or move script code under `if __name__ == '__main__':`"
    try:
        with guard.quietly(), guard.time_limit(seconds):
            exec(compile(source, path, "exec"), vars(module))
    except guard.OutOfTime:
        raise ValueError(f"{path} was still loading after {seconds:g} s; {mend}") from None
    except (Exception, SystemExit) as error:
        raise ValueError(f"{path} failed to load, with {guard.describe(error)}; {mend}") from None
    return module


def _function(module: ModuleType, name: str, path: Path) -> Callable[..., Any]:
    try:
        function = attrgetter(name)(module)
    except AttributeError:
        function = None
    if callable(function):
        return function
    own = [
        own_name
        for own_name, value in vars(module).items()
        if inspect.isfunction(value) and value.__module__ == _MODULE_NAME
    ]
    problem = f"{path} has no function {name!r}" if name else f"name a function, as {path}:NAME"
    raise ValueError(f"{problem}; it defines {', '.join(own) or 'none'}")

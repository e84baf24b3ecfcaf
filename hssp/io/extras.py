"""The check that an optional dependency is there."""

from importlib.util import find_spec


def require(module: str, extra: str) -> None:
    """Refuse to go on without this module, and give the command that installs it."""
    if find_spec(module) is None:
        raise ModuleNotFoundError(
            f"this needs {module}, which is not installed: pip install 'hssp-toolkit[{extra}]'",
            name=module,
        )

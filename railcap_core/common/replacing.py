"""Replaces files, which Windows refuses while another program has one of them open."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from railcap_core.common.errors import PassingError
from railcap_core.common.messages import Message


class FileInUseError(PassingError):
    """Another program holds a file that must be replaced."""


@contextmanager
def unless_in_use(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise FileInUseError(
            Message(
                "{file} is open in another program, or access to it is denied. It and the files "
                "that go with it are as they were. Close it, and run the command again.",
                file=str(path),
            )
        ) from error


def replace_together(sources: Mapping[Path, Path | None], aside: Path) -> None:
    """Replaces every target by its source, or none. A target without a source is removed.

    The old files all move to the folder ``aside`` before a new one comes, so not even a crash
    mixes them. The last target is the first to go and the last to come.
    """
    aside.mkdir(exist_ok=True)
    with ExitStack() as undo:
        for number, target in enumerate(reversed(list(sources))):
            if target.is_file():
                with unless_in_use(target):
                    target.replace(aside / str(number))
                undo.callback((aside / str(number)).replace, target)
        for target, source in sources.items():
            if source:
                target.parent.mkdir(parents=True, exist_ok=True)
                source.replace(target)
                undo.callback(target.unlink)
        undo.pop_all()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a file to write, which takes the place of ``path`` only once it is whole."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.unlink(missing_ok=True)
        yield partial
        with unless_in_use(path):
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)

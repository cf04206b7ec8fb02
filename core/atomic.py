"""Writing a file so that a reader finds the old one or the new one, and never a part."""

from __future__ import annotations

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from ..solver.errors import SpecificationError
from .text import FilePath


def suffix_of(path: FilePath, known: tuple[str, ...]) -> str:
    """Which of the `known` suffixes the path has."""
    if not isinstance(path, str | os.PathLike):
        raise SpecificationError(f"The path of a file is needed, not {path!r}.")
    if (suffix := Path(path).suffix.lower()) not in known:
        raise SpecificationError(f"The name of {path} must end in {' or '.join(known)}, which decides its format.")
    return suffix


def write_bytes(path: FilePath, data: bytes) -> None:
    try:
        target = Path(path).expanduser().resolve()
        draft = target.with_name(f".{secrets.token_hex(8)}.part")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        raise SpecificationError(f"Cannot write {path}: {getattr(error, 'strerror', None) or error}.") from None

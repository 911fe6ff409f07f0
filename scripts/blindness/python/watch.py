"""Sees and refuses each attempt to reach the database, so that no database is needed."""
import os
import traceback
from typing import NoReturn

# The stack of each attempt, outermost frame first.
attempts: list[list[str]] = []


class Refused(RuntimeError):
    pass


def refuse(*_args: object, **_kwargs: object) -> NoReturn:
    frames = [frame for frame in traceback.extract_stack() if frame.filename != __file__]
    attempts.append([f"{os.path.relpath(frame.filename)}:{frame.lineno} {frame.name}" for frame in frames])
    raise Refused("The database was used")


def install() -> None:
    from django.db.backends.base.base import BaseDatabaseWrapper
    from django.test import testcases

    BaseDatabaseWrapper.ensure_connection = refuse
    testcases._DatabaseFailure.__call__ = refuse

"""Reads {folder: [start, ...]} and tells what each start does in an interpreter that has none of the folder's modules.

A start is a module to import, or a file to run as __main__.
"""
import contextlib
import importlib
import io
import json
import os
import runpy
import sys
import traceback


def attempt(folder, start):
    before = set(sys.modules)
    sys.path.insert(0, folder)
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            if start.endswith(".py"):
                runpy.run_path(os.path.join(folder, start), run_name="__main__")
            else:
                importlib.import_module(start)
    except Exception as error:
        frame = [f for f in traceback.extract_tb(error.__traceback__) if f.filename.startswith(folder + os.sep)][-1]
        message = str(error).split(f" ({folder}")[0]
        return {"file": os.path.relpath(frame.filename, folder), "line": frame.lineno, "exception": f"{type(error).__name__}: {message}"}
    finally:
        sys.path.remove(folder)
        for name in set(sys.modules) - before:
            del sys.modules[name]
    return None


with open(sys.argv[1]) as jobs:
    print(json.dumps({folder: {start: attempt(folder, start) for start in starts} for folder, starts in json.load(jobs).items()}))

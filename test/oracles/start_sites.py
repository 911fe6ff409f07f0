"""Starts each Django site in a process of its own, and prints what it raised.

The argument is a JSON object from a folder to a file to run, a module to import, or "" to set Django up.
"""

import importlib
import json
import os
import runpy
import sys
import types

import django
import django.contrib.admin
import django.core.asgi
import django.db.models

sys.modules["celery"] = types.SimpleNamespace(Celery=object)


def start(folder, target):
    sys.path.insert(0, folder)
    if target.endswith(".py"):
        runpy.run_path(os.path.join(folder, target), run_name="__main__")
    elif target:
        importlib.import_module(target)
    else:
        os.environ["DJANGO_SETTINGS_MODULE"] = f"{folder}.settings"
        django.setup()


for folder, target in json.loads(sys.argv[1]).items():
    if os.fork() == 0:
        outcome = "ok"
        try:
            start(folder, target)
        except Exception as error:
            outcome = type(error.__cause__ or error).__name__
        os.write(2, f"{folder} {outcome}\n".encode())
        os._exit(0)
    os.wait()

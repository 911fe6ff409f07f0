"""Runs the program of each folder in a process of its own, and prints what each wrote and its exit status."""

import json
import os
import runpy
import sys


def start(folder):
    reader, writer = os.pipe()
    child = os.fork()
    if child == 0:
        os.dup2(writer, 1)
        os.chdir(folder)
        sys.path[0] = os.getcwd()
        status = 1
        try:
            runpy.run_path(
                os.path.abspath("main.py" if os.path.exists("main.py") else "manage.py"), run_name="__main__"
            )
            status = 0
        finally:
            sys.stdout.flush()
            os._exit(status)
    os.close(writer)
    with os.fdopen(reader) as output:
        return output.read(), os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


print(json.dumps([start(folder) for folder in sys.argv[1:]]))

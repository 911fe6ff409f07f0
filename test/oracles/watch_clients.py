"""Imports each named module under real clients that have no server, and prints as JSON whether it needed one."""

import faulthandler
import importlib
import importlib.util
import json
import os
import socket
import sqlite3
import sys
import threading
import warnings

sys.path.insert(0, os.getcwd())
warnings.simplefilter("ignore")
uses = []


class NoServer(Exception):
    """Stops a client at the moment when it would wait for its server."""


def refuse(*args, **kwargs):
    uses.append("server")
    raise NoServer


def reserve_port(variable):
    """A port of our own on which nothing listens."""
    holder = socket.socket()
    holder.bind(("127.0.0.1", 0))
    os.environ[variable] = str(holder.getsockname()[1])
    return holder


server, mongo = reserve_port("PORT"), reserve_port("MONGO_PORT")


def watch_sockets(event, args):
    if event != "socket.connect":
        return
    # MongoDB's monitors try their server in the background, and nobody waits for them.
    if args[1] == mongo.getsockname() or threading.current_thread() is not threading.main_thread():
        raise ConnectionRefusedError
    refuse()


def has_file(connection):
    return any(row[2] for row in connection.execute("pragma database_list"))


def watch_sqlite(*args, original=sqlite3.connect, **options):
    connection = original(*args, **options)
    if has_file(connection):
        connection.set_trace_callback(uses.append)
    return connection


sqlite3.connect("shelf.db").executescript("create table book (id integer primary key, title text)")
sqlite3.connect = sqlite3.dbapi2.connect = watch_sqlite
sys.addaudithook(watch_sockets)
os.environ["MOTOR_MAX_WORKERS"] = "1"
os.environ["AIRFLOW_HOME"] = os.getcwd()

import sqlalchemy


@sqlalchemy.event.listens_for(sqlalchemy.engine.Engine, "engine_connect")
def watch_sqlalchemy(connection, *_):
    if connection.engine.url.database not in (None, "", ":memory:"):
        uses.append("sqlalchemy")


if importlib.util.find_spec("pymongo"):
    from pymongo.asynchronous.topology import Topology as AsyncTopology
    from pymongo.synchronous.topology import Topology

    Topology.select_servers = AsyncTopology.select_servers = refuse

outcomes = {}
for name in sys.argv[1:]:
    # A client that waits for ever fails the run, and says where.
    faulthandler.dump_traceback_later(25, exit=True)
    uses.clear()
    failure = None
    try:
        importlib.import_module(name)
    except Exception as error:
        failure = repr(error)
    if "motor.frameworks.asyncio" in sys.modules:
        sys.modules["motor.frameworks.asyncio"]._EXECUTOR.submit(int).result()
    outcomes[name] = bool(uses) or failure or False
print("\n" + json.dumps(outcomes), flush=True)
# Clients that were never closed still have threads.
os._exit(0)

"""Imports each named module under the real libraries, and prints what became of it as JSON."""
import importlib
import json
import os
import socket
import sqlite3
import sys

sys.path.insert(0, os.getcwd())
os.environ["DJANGO_SETTINGS_MODULE"] = "site_config.settings"
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

import django
import psycopg
import sqlalchemy

django.setup()

from books.models import Author, Book
from django.contrib.contenttypes.models import ContentType
from django.contrib.sites.models import Site
from django.core.management import call_command
from django.db.backends.base.base import BaseDatabaseWrapper

call_command("migrate", run_syncdb=True, verbosity=0)
Book.objects.create(title="Emma", author=Author.objects.create(name="Austen"))
uses = []


class NoServer(BaseException):
    """Stops a driver at the moment when it would open a connection."""


def refuse(*args, **kwargs):
    uses.append("connection")
    raise NoServer


def watch_django(connection, original=BaseDatabaseWrapper.ensure_connection):
    uses.append("django")
    return original(connection)


def has_file(connection: sqlite3.Connection) -> bool:
    """SQLite itself says whether a database is on disk."""
    return any(file for _, _, file in connection.execute("pragma database_list"))


def watch_sqlite(name, original=sqlite3.connect, **options):
    connection = original(name, **options)
    if has_file(connection):
        connection.set_trace_callback(uses.append)
    return connection


BaseDatabaseWrapper.ensure_connection = watch_django
socket.create_connection = refuse
sqlite3.connect = watch_sqlite


@sqlalchemy.event.listens_for(sqlalchemy.Engine, "engine_connect")
def watch_sqlalchemy(connection):
    if has_file(connection.connection.dbapi_connection):
        uses.append("sqlalchemy")


outcomes = {}
for name in sys.argv[1:]:
    uses.clear()
    ContentType.objects.clear_cache()
    Site.objects.clear_cache()
    try:
        importlib.import_module(name)
    except NoServer:
        pass
    except psycopg.OperationalError:
        uses.append("no socket in the project's folder")
    except django.db.OperationalError:
        pass  # Asynchronous code gets a connection of its own, to an empty database.
    except Exception as error:
        outcomes[name] = repr(error)
        continue
    outcomes[name] = bool(uses)
print(json.dumps(outcomes))

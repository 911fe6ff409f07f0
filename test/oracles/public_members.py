"""Prints, as JSON, the public methods and properties of each named class, or the functions of each named module."""

import inspect
import json
import pkgutil
import sys

import django
from django.conf import settings

request = json.load(sys.stdin)
settings.configure(
    INSTALLED_APPS=request["djangoApps"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}},
)
django.setup()

targets = {name: pkgutil.resolve_name(name) for name in request["names"]}


def functions_of(module):
    package = module.__name__.partition(".")[0]
    for name, member in vars(module).items():
        is_own = inspect.isfunction(member) and (member.__module__ + ".").startswith(module.__name__ + ".")
        is_exported = inspect.isfunction(member) and name in getattr(module, "__all__", ())
        if is_own or (is_exported and member.__module__.startswith(package)):
            yield name


def members_of(cls):
    """What it inherits unchanged from another target, or from the standard library, is left out."""
    bases = [base for base in cls.__mro__[1:] if any(base is target for target in targets.values())]
    covered = {ancestor for base in bases for ancestor in base.__mro__}
    for owner in cls.__mro__:
        if owner in covered or owner.__module__.partition(".")[0] in sys.stdlib_module_names:
            continue
        for name, member in vars(owner).items():
            is_column = type(member).__module__.startswith("django.db.models")
            if hasattr(type(member), "__get__") and not is_column and not inspect.ismemberdescriptor(member):
                yield name


def public(target):
    names = functions_of(target) if inspect.ismodule(target) else members_of(target)
    return sorted({name for name in names if not name.startswith("_")})


print(json.dumps({name: public(target) for name, target in targets.items()}))

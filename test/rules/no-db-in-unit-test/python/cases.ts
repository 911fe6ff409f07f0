import fs from "node:fs";

const SETTINGS = fs.readFileSync(
  new URL("../../../../fixtures/lending/site_config/settings.py", import.meta.url),
  "utf8",
);

/** Test modules for `fixtures/lending`. Each follows `PRELUDE`. */
export const PRELUDE = `\
import contextlib
import unittest
from unittest import mock

import pytest
from django.test import Client, SimpleTestCase, modify_settings, override_settings
from django.urls import reverse, reverse_lazy

from books import desk
from books.desk import stock
from books.models import Author, Book

from .base import Mocked, PlainBase, StockChecks

`;

const TAKES_STOCK = "from books.desk import stock\ndef run():\n    stock()\n";

export const SUPPORT = {
  // Each of these is imported by one case alone, since a module loads only once.
  ...Object.fromEntries(
    ["before", "during", "beside", "top", "patched", "early", "after", "reloaded"].map((name) => [
      `books/late_${name}.py`,
      TAKES_STOCK,
    ]),
  ),
  "books/guards.py": `
    import datetime
    import logging

    from django.core.cache import cache

    from books.desk import stock

    log = logging.getLogger(__name__)

    class Refused(Exception):
        pass

    class Shelves(dict):
        pass

    class Counter:
        def size(self):
            if not hasattr(self, "_size"):
                self._size = stock()
            return self._size

    def when(condition):
        if condition:
            stock()

    def cached(key):
        when(cache.get(key) is None)

    def refuse(notify):
        log.info("at %s", datetime.datetime.now())
        notify()
        stock()
        raise Refused

    def search(request):
        when(request.GET.get("q"))
  `,
  "books/late_source.py": "from books.desk import stock as size\n",
  "books/late_chain.py": "from books.late_source import size\ndef run():\n    size()\n",
  "books/late_table.py": "from books.desk import stock\nSTEPS = [stock]\ndef run():\n    STEPS[0]()\n",
  "books/late_library.py":
    "from django.shortcuts import get_list_or_404\nfrom books.models import Book\ndef run():\n    get_list_or_404(Book)\n",
  "books/management/commands/late.py": `
    from django.core.management import BaseCommand

    from books.desk import stock

    class Command(BaseCommand):
        def handle(self, **options):
            stock()
  `,
  "site_config/settings.py": `${SETTINGS.replace('"books",', '"books.apps.BooksConfig",')}AUTH_USER_MODEL = "auth.User"\n`,
  "books/tests/base.py": `
    import unittest
    from unittest import mock

    from books import desk

    class PlainBase(unittest.TestCase):
        def count(self):
            return desk.stock()

    class Mocked:
        def setUp(self):
            self.enterContext(mock.patch.object(desk, "Book"))

    class StockChecks:
        def test_stock(self):
            desk.stock()
  `,
  "books/loading.py": `
    from importlib import import_module

    from django.apps import apps

    def optional(name):
        try:
            return import_module(name)
        except ImportError:
            return None

    def load(label, name):
        package = apps.get_app_config(label).name
        for module in [optional(package + ".local_desk"), optional(package + ".desk")]:
            if hasattr(module, name):
                found = getattr(module, name)
                break
        return found
  `,
  "books/apps.py": "from django.apps import AppConfig\nclass BooksConfig(AppConfig):\n    name = 'books'\n",
  "books/management/commands/recount.py": `
    from django.core.management.base import BaseCommand

    from books import desk

    class Command(BaseCommand):
        def add_arguments(self, parser):
            parser.add_argument("shelf")

        def handle(self, *args, **options):
            desk.stock()
  `,
  "books/management/commands/tidy.py": `
    from django.core.management import BaseCommand

    from books import desk

    class Command(BaseCommand):
        def add_arguments(self, parser):
            parser.add_argument("--dry", action="store_true")

        def handle(self, dry=False, **options):
            if not dry:
                desk.stock()
  `,
  "books/counting.py": `
    import os

    from books import desk

    def count_first(get_response):
        return lambda request: (desk.stock(), get_response(request))[1]

    ALWAYS = ["books.counting.count_first"]
    SOMETIMES = []
    if os.environ.get("LENDING_COUNTS"):
        SOMETIMES.append("books.counting.count_first")
  `,
  "books/mounted_urls.py": `
    import os
    from django.urls import include, path

    mount = ""
    if os.environ.get("LENDING_MOUNT"):
        mount = os.environ["LENDING_MOUNT"]
    urlpatterns = [path(mount, include("books.urls"))]
  `,
  "books/open_urls.py": `
    from django.urls import include, path
    from django.views.decorators.csrf import csrf_exempt

    from . import views

    urlpatterns = [path("gift/", csrf_exempt(views.Donate.as_view())), path("", include("site_config.urls"))]
  `,
  "books/quiet_urls.py":
    "from django.urls import path\nfrom . import views\nurlpatterns = [path('books/total/', views.hours)]\n",
};

const indent = (code: string, spaces: number) => code.replace(/^/gm, " ".repeat(spaces));
const inClass = (body: string, base = "SimpleTestCase") => `class Case(${base}):\n${indent(body, 4)}`;
const inTest = (body: string, base?: string) => inClass(`def test_it(self):\n${indent(body, 4)}`, base);
const CALL_COMMAND = "from django.core.management import CommandError, call_command\n";
const behind = (list: string, url: string) =>
  inTest(
    `from books import counting\nwith override_settings(MIDDLEWARE=counting.${list}):\n    self.client.get('${url}')`,
  );
const PASSES = "def test_it(self):\n    pass";

const through = (middleware: string, settings: string, request: string) =>
  `@override_settings(MIDDLEWARE=["django.middleware.${middleware}Middleware"], ${settings})\n${inTest(request)}`;
const csrf = (request: string) => through("csrf.CsrfView", "ROOT_URLCONF='books.open_urls'", request);
const STRICT_CLIENT = "Client(enforce_csrf_checks=True)";
const total = (options = "") => `self.client.get('/books/total/', ${options})`;
const PREFETCHED = "author = Author(pk=1)\nauthor._prefetched_objects_cache = {'book_set': [Book()]}\n";
const FETCHED = "rows = Book.objects.all()\nrows._result_cache = [Book()]\nrows._prefetch_done = True\n";

const importedUnder = (target: string, module: string) =>
  `with mock.patch('${target}'):\n    from books import ${module}\n${module}.run()`;

const guarded = (body: string) =>
  `import datetime, types\nfrom django.contrib.auth.models import AnonymousUser, User\nfrom django.test import RequestFactory\nfrom books import guards, views\nfrom books.guards import when\n${inTest(body)}`;
const asUser = (user: string) =>
  guarded(`request = RequestFactory().get('/')\nrequest.user = ${user}\nviews.private(request)`);

export const FAILS_UNDER_DJANGO = {
  "a guard that a mock passes": guarded("when(mock.MagicMock().user.is_active)"),
  "a mock's result, which is not None": guarded("when(mock.Mock(spec=guards.Counter).size() is not None)"),
  "a guard that a date passes": guarded("when(datetime.date(2020, 1, 1))"),
  "a guard on a namespace": guarded("when(types.SimpleNamespace(name='Emma').name)"),
  "a guard on a text's length": guarded("when(len('Emma') > 3)"),
  "a guard on a subclass of dict": guarded("shelves = guards.Shelves()\nshelves['a'] = 1\nwhen('a' in shelves)"),
  "a cache that is empty": guarded("guards.cached('cold')"),
  "a result that is not remembered yet": guarded("guards.Counter().size()"),
  "a patch on a logger": guarded("with mock.patch('books.guards.log.info'):\n    stock()"),
  "harmless calls on the way to the project's exception": guarded(
    "with self.assertRaises(guards.Refused):\n    guards.refuse(mock.Mock())",
  ),
  "a query string": guarded("guards.search(RequestFactory().get('/', {'q': 'Emma'}))"),
  "a user who is logged in": asUser("User()"),
  "the first item of a generator": guarded("def managers():\n    yield Book.objects\nnext(managers()).count()"),
  "a patch that comes after the first import": inTest(
    "from books import late_before\nwith mock.patch('books.desk.stock'):\n    late_before.run()",
  ),
  "a patch of a module that the file has imported": `import books.late_top\n${inTest(importedUnder("books.desk.stock", "late_top"))}`,
  "an import after a patch at the top level has ended": `with mock.patch("books.desk.stock"):\n    pass\nfrom books import late_after\n${inTest("late_after.run()")}`,
  "a first import under a patch of something else": inTest(importedUnder("books.desk.fine", "late_beside")),
  "a relation beside the prefetched one": inTest(`${PREFETCHED}list(author.translations.all())`),
  "a filter on fetched rows": inTest(`${FETCHED}list(rows.filter(pages=1))`),
  "a foreign key beside the cached one": inTest(
    "book = Book(author_id=1)\nbook._state.fields_cache['editor'] = Author()\nwith contextlib.suppress(Author.DoesNotExist):\n    book.author",
  ),
  "a post that the client spares the CSRF check": csrf("self.client.post('/books/donate/')"),
  "a get under the CSRF check": csrf(`${STRICT_CLIENT}.get('/books/total/')`),
  "a post to a view that is exempt from the CSRF check": csrf(`${STRICT_CLIENT}.post('/gift/')`),
  "a request to REST framework, which is exempt too": csrf(`${STRICT_CLIENT}.delete('/api/books/1/')`),
  "a secure request": through("security.Security", "SECURE_SSL_REDIRECT=True", total("secure=True")),
  "a request that nothing redirects": through("security.Security", "", total()),
  "an allowed host": through("common.Common", "ALLOWED_HOSTS=['.books.test']", total("HTTP_HOST='my.books.test:80'")),
  "middleware that is taken out": `@modify_settings(MIDDLEWARE={"remove": "books.middleware.ClosedShelves"})\n${inTest(
    "self.client.get('/closed/total/')",
  )}`,
  "a function that is loaded by its app's label": inTest("from books.loading import load\nload('books', 'stock')()"),
  "a model whose label is not known": inTest(
    "from django.apps import apps\nmodel = apps.get_model(' books.Book'.lstrip())\nmodel._meta.seen = True\nmodel.objects.count()",
  ),
  "the user model, by its split label": inTest(
    "from django.apps import apps\nfrom django.conf import settings\napp, name = settings.AUTH_USER_MODEL.split('.')\napps.get_model(app, name).objects.create_user('ann')",
  ),
  "a query on the way to an expected ValueError": inTest(
    "with self.assertRaises(ValueError):\n    desk.stock()\n    int('x')",
  ),
  "a plain TestCase": inTest("desk.summary()", "unittest.TestCase"),
  "a helper of the project's base": inTest("self.count()", "PlainBase"),
  "an inherited test": inClass("pass", "StockChecks, SimpleTestCase"),
  setUpClass: inClass(
    `@classmethod\ndef setUpClass(cls):\n    cls.size = desk.stock()\n${PASSES}`,
    "unittest.TestCase",
  ),
  "a cleanup": inTest("self.addCleanup(desk.find, 'Emma')"),
  "a lazy query from setUp": inClass(
    "def setUp(self):\n    self.rows = Book.objects.all()\ndef test_it(self):\n    self.assertNotIn(1, self.rows)",
  ),
  "an expected exception": inTest("with self.assertRaises(Book.DoesNotExist):\n    Book.objects.get(pk=-1)"),
  "both sides of an unknown branch": inTest("if id(self) % 3:\n    desk.stock()\nelse:\n    desk.summary()"),
  "a subtest in a loop": inTest("for title in 'a b'.split():\n    with self.subTest(title):\n        desk.stock()"),
  "a patch of something else": inClass("@mock.patch('books.desk.fine')\ndef test_it(self, fine):\n    desk.stock()"),
  "a patch where the name is not looked up": inTest("with mock.patch('books.desk.stock'):\n    stock()"),
  "a stopped patch": inTest(
    "patcher = mock.patch.object(desk, 'stock')\npatcher.start()\npatcher.stop()\ndesk.stock()",
  ),
  "a class's patch, in setUp": `@mock.patch("books.desk.stock", lambda: 0)\n${inClass(`def setUp(self):\n    desk.stock()\n${PASSES}`)}`,
  "a replacement that queries": inTest("with mock.patch('books.desk.fine', lambda days: stock()):\n    desk.fine(1)"),
  "an included view": inTest("self.client.get('/books/total/?page=2')"),
  "a view under a prefix that the environment may change": inTest(
    "with override_settings(ROOT_URLCONF='books.mounted_urls'):\n    self.client.get('/total/')",
  ),
  "a command of the project": inTest(`${CALL_COMMAND}call_command('recount', 'top')`),
  "middleware that queries": behind("ALWAYS", "/hours/"),
  "a view behind optional middleware": behind("SOMETIMES", "/books/total/"),
  "a reversed view": inTest("self.client.post(reverse('books:donate'))"),
  "a lazily reversed view": inClass(
    "url = reverse_lazy('books:total')\ndef test_it(self):\n    self.client.get(self.url)",
  ),
  "a regular expression's view": inTest("self.client.get('/old/1999/')"),
  "a generic view": inTest("self.client.get('/books/7/')"),
  "a router's view set": inTest("self.client.get('/api/books/', HTTP_ACCEPT='application/json')"),
  "an asynchronous test": inClass("async def test_it(self):\n    await Book.objects.acount()"),
};

export const PASSES_UNDER_DJANGO = {
  "mocks that are false": guarded(
    [
      "a, b, c, d = mock.MagicMock(), mock.MagicMock(), mock.Mock(), mock.Mock()",
      "a.__bool__.return_value = False",
      "type(b).on = mock.PropertyMock(return_value=False)",
      "setattr(c, ' on'.lstrip(), False)",
      "when(a), when(b.on), when(c.on), when(d.called), when(d.call_count)",
      "when(mock.MagicMock(spec=list)), when(mock.MagicMock(dict)), when(mock.create_autospec([]))",
    ].join("\n"),
  ),
  "a mock that is set up out of sight": guarded("fake = mock.Mock()\nmax([fake]).return_value = None\nwhen(fake())"),
  "a patch on a mock": guarded("fake = mock.Mock()\nwith mock.patch.object(fake, 'on', False):\n    when(fake.on)"),
  "a mock that raises the project's exception": guarded(
    "with self.assertRaises(guards.Refused):\n    guards.refuse(mock.Mock(side_effect=guards.Refused))",
  ),
  "entries that are gone from a subclass of dict": guarded(
    "shelves = guards.Shelves(a=1, b=2)\ndel shelves['a']\nshelves.pop('b')\nwhen('a' in shelves), when(shelves.get('b'))",
  ),
  "a cache that the test fills": guarded("guards.cache.set('warm', 1)\nguards.cached('warm')"),
  "a cache whose backend is patched": guarded(
    "with mock.patch('django.core.cache.backends.locmem.LocMemCache.get'):\n    guards.cached('any')",
  ),
  "a result that is remembered by hand": guarded(
    "one, other = guards.Counter(), guards.Counter()\none._size = 1\nobject.__setattr__(other, '_size', 2)\none.size(), other.size()",
  ),
  "no query string": guarded("guards.search(RequestFactory().get('/'))"),
  "a user who is not logged in": asUser("AnonymousUser()"),
  "a detail view without a key": guarded(
    "with self.assertRaises(AttributeError):\n    views.BookPage.as_view()(RequestFactory().get('/'))",
  ),
  "a first import under a patch": inTest(importedUnder("books.desk.stock", "late_during")),
  "a first import of a module that passes the patch on": inTest(importedUnder("books.desk.stock", "late_chain")),
  "an import under a patch at the top level": `with mock.patch("books.desk.stock"):\n    from books import late_early\n    from books.desk import stock as size\n${inTest("late_early.run()\nsize()")}`,
  "a reload under a patch": `import importlib\nfrom books import late_reloaded\n${inTest(
    "with mock.patch('books.desk.stock'):\n    importlib.reload(late_reloaded)\nlate_reloaded.run()",
  )}`,
  "a first import that stores the patch": inTest(importedUnder("books.desk.stock", "late_table")),
  "a first import under a patch of a library": inTest(
    importedUnder("django.shortcuts.get_list_or_404", "late_library"),
  ),
  "a first import that a second patch makes": inTest(
    "with mock.patch('books.desk.stock'), mock.patch('books.late_patched.__doc__'):\n    pass\nfrom books import late_patched\nlate_patched.run()",
  ),
  "a command that is first loaded under a patch": inTest(
    `${CALL_COMMAND}with mock.patch('books.desk.stock'):\n    call_command('late')`,
  ),
  "rows that are prefetched by hand": inTest(`${PREFETCHED}self.assertEqual(len(author.book_set.all()), 1)`),
  "a queryset that is prefetched by hand": inTest(
    `${FETCHED}book = Book(pk=1)\nbook._prefetched_objects_cache = {}\nbook._prefetched_objects_cache['translators'] = rows\nbook.translators.count()\nlist(book.translators.all())`,
  ),
  "groups that are prefetched by hand": inTest(
    "from django.contrib.auth.models import User\nuser = User(pk=1)\nuser._prefetched_objects_cache = {'groups': []}\nlist(user.groups.all())",
  ),
  "rows that are fetched by hand": inTest(`${FETCHED}list(rows), len(rows), rows[0], rows.exists(), rows.count()`),
  ...Object.fromEntries(
    [
      "book._state.fields_cache['author'] = Author()",
      "book._state.fields_cache = {'author': Author()}",
      "Book.author.field.set_cached_value(book, Author())",
      "Book._meta.get_field('author').set_cached_value(book, Author())",
    ].map((fill) => [fill, inTest(`book = Book(author_id=1)\n${fill}\nbook.author.name`)]),
  ),
  "cached properties that are filled by hand": `import functools\nclass Shelf:\n    size = functools.cached_property(lambda self: stock())\n${inTest(
    "one, other = Shelf(), Shelf()\none.__dict__['size'] = 1\nvars(other).update(size=2)\none.size + other.size",
  )}`,
  "a site that is cached by hand": inTest(
    "from django.contrib.sites.models import SITE_CACHE, Site\nSITE_CACHE[1] = Site()\nSite.objects.get_current()\nSITE_CACHE.clear()",
  ),
  "a content type that is cached by hand": inTest(
    "from django.contrib.contenttypes.models import ContentType as Type\nType.objects._add_to_cache('default', Type(app_label='books', model='book'))\nType.objects.get_for_model(Book)\nType.objects.clear_cache()",
  ),
  "a post without a CSRF token": csrf(`${STRICT_CLIENT}.post('/books/donate/')`),
  "a client whose CSRF check is switched on later": csrf(
    "self.client.handler.enforce_csrf_checks = True\nself.client.post('/books/donate/')",
  ),
  "a redirect to HTTPS": through("security.Security", "SECURE_SSL_REDIRECT=True", total()),
  "a redirect to www": through("common.Common", "PREPEND_WWW=True", total()),
  "a host that is refused": through("common.Common", "", total("headers={'host': 'other.test'}")),
  "a user agent that is refused": `import re\n${through(
    "common.Common",
    "DISALLOWED_USER_AGENTS=[re.compile('bot')]",
    "Client(HTTP_USER_AGENT='bot').get('/books/total/')",
  )}`,
  "a login that added middleware demands": `@modify_settings(MIDDLEWARE={"append": "django.contrib.auth.middleware.LoginRequiredMiddleware"})\n${inTest(total())}`,
  "optional middleware that queries": behind("SOMETIMES", "/hours/"),
  "a command's option": inTest(`${CALL_COMMAND}call_command('tidy', '--dry')`),
  "a command whose arguments are refused": inTest(
    `${CALL_COMMAND}with self.assertRaises(CommandError):\n    call_command('recount')`,
  ),
  "keys that may be none": inTest(
    "keys = []\nif id(self) == 0:\n    keys = [1]\nBook.objects.in_bulk(keys)\nlist(Book.objects.filter(pk__in=keys).values('pk'))",
  ),
  "a setUpTestData that nothing calls": inClass(`@classmethod\ndef setUpTestData(cls):\n    desk.stock()\n${PASSES}`),
  "a query that Django cannot compile": inTest(
    "from django.core.exceptions import FieldError\nwith self.assertRaises(FieldError):\n    list(Book.objects.select_related('pages'))",
  ),
  "a value that Django rejects": inTest("self.assertRaises(ValueError, Book.objects.get, pk='abc')"),
  "a call with too many arguments": inTest("self.assertRaises(TypeError, desk.stock, 1, 2, 3)"),
  "a migration executor without a connection": inTest(
    "from django.db.migrations.executor import MigrationExecutor\nMigrationExecutor(None)",
  ),
  "a patch as a decorator": inClass("@mock.patch('books.desk.stock')\ndef test_it(self, fake):\n    desk.summary()"),
  "a patch on the class": `@mock.patch("books.desk.stock", lambda: 0)\n${inClass("pass", "StockChecks, SimpleTestCase")}`,
  "a patch from a mixin's setUp": inTest("desk.stock()", "Mocked, SimpleTestCase"),
  "a patch from setUpClass": inClass(
    "@classmethod\ndef setUpClass(cls):\n    cls.enterClassContext(mock.patch('books.desk.Book'))\ndef test_it(self):\n    desk.stock()",
    "unittest.TestCase",
  ),
  "a patched manager": inTest("with mock.patch.object(Book, 'objects'):\n    desk.stock()"),
  "a patched manager method": inTest("with mock.patch('books.desk.Book.objects.count'):\n    desk.stock()"),
  "a patched queryset method": inTest("with mock.patch('django.db.models.query.QuerySet.count'):\n    desk.stock()"),
  "a patched save": inTest("with mock.patch('django.db.models.Model.save'):\n    Book().save()"),
  "a patch deep in Django": inTest("with mock.patch('django.db.models.sql.query.Query.get_count'):\n    desk.stock()"),
  "a patched method": inTest(
    "with mock.patch.object(desk.Desk, 'check_in', autospec=True):\n    desk.Desk().check_in('Emma')",
  ),
  "patch.multiple": inTest("with mock.patch.multiple('books.desk', stock=mock.DEFAULT):\n    desk.summary()"),
  "an exit stack": inTest(
    "with contextlib.ExitStack() as stack:\n    stack.enter_context(mock.patch('books.desk.stock'))\n    desk.summary()",
  ),
  "a patch whose target is computed": inTest("with mock.patch(desk.stock.__module__ + '.stock'):\n    desk.summary()"),
  "the project's own patching context": `@contextlib.contextmanager\ndef no_stock():\n    with mock.patch("books.desk.stock"):\n        yield\n${inClass(
    "def test_it(self):\n    with no_stock():\n        desk.summary()\n@no_stock()\ndef test_too(self):\n    desk.summary()",
  )}`,
  "a call that raises first": inTest("self.assertRaises(ValueError, desk.find, '')"),
  "a call that may raise first": inTest("with self.assertRaises(ValueError):\n    desk.find(' '.lstrip())"),
  "one side of an unknown branch": inTest("desk.find('Emma', search=id(self) < 0)"),
  "a skipped test": inClass("@unittest.skip('later')\ndef test_it(self):\n    desk.stock()"),
  "a test that skips itself": inTest("self.skipTest('later')\ndesk.stock()"),
  "a view without a query": inTest("self.client.get('/hours/')"),
  "the other method of a view": inTest("self.client.get(reverse('books:donate'))"),
  "a method that the view refuses": inTest("self.client.post('/books/total/')"),
  "a view behind a login": inTest("self.client.get('/books/private/')"),
  "a request that middleware answers": inTest("self.client.get('/closed/total/')"),
  "another URLconf": `@override_settings(ROOT_URLCONF="books.quiet_urls")\n${inTest("self.client.get('/books/total/')")}`,
};

export const PYTEST_SUPPORT = {
  "requirements.txt": "Django\npytest-django\npytest-mock\n",
  "pytest.ini": "[pytest]\nDJANGO_SETTINGS_MODULE = site_config.settings\n",
  "conftest.py": `
    import pytest

    pytest_plugins = ["books.fixtures"]

    @pytest.fixture
    def size():
        from books import desk
        return desk.stock()

    @pytest.fixture
    def label(size):
        return str(size)
  `,
  "books/fixtures.py": `
    from unittest import mock

    import pytest

    @pytest.fixture(name="library")
    def library_fixture(db):
        return "open"

    @pytest.fixture
    def no_stock():
        with mock.patch("books.desk.stock"):
            yield
  `,
};

export const FAILS_UNDER_PYTEST = {
  "a capture of queries":
    "from django.db import connection\nfrom django.test.utils import CaptureQueriesContext\ndef test_it():\n    with CaptureQueriesContext(connection):\n        desk.fine(1)",
  "a function": "def test_it():\n    desk.stock()",
  "a fixture of a fixture": "def test_it(label):\n    pass",
  "an autouse fixture": "@pytest.fixture(autouse=True)\ndef counted():\n    desk.stock()\ndef test_it():\n    pass",
  "a fixture's teardown":
    "@pytest.fixture\ndef counted():\n    yield\n    desk.stock()\ndef test_it(counted):\n    pass",
  "a lazy query from a fixture":
    "@pytest.fixture\ndef rows():\n    return Book.objects.all()\ndef test_it(rows):\n    assert len(rows) == 0",
  "an override that extends a fixture":
    "@pytest.fixture\ndef size(size):\n    return size\ndef test_it(size):\n    pass",
  usefixtures: "@pytest.mark.usefixtures('size')\ndef test_it():\n    pass",
  setup_method:
    "class TestIt:\n    def setup_method(self):\n        desk.stock()\n    def test_it(self):\n        pass",
  "a parametrised test": "@pytest.mark.parametrize('a, b', [(1, 2)])\ndef test_it(a, b, tmp_path):\n    desk.stock()",
  "a patch of something else": "@mock.patch('books.desk.fine')\ndef test_it(fine, settings):\n    desk.stock()",
  "the client fixture": "def test_it(client):\n    client.get('/books/total/')",
  "an undone monkeypatch":
    "def test_it(monkeypatch):\n    monkeypatch.setattr(desk, 'stock', int)\n    monkeypatch.undo()\n    desk.stock()",
  "a plain TestCase": inTest("desk.stock()", "unittest.TestCase"),
};

export const PASSES_UNDER_PYTEST = {
  "a module's mark": "pytestmark = [pytest.mark.django_db(transaction=True)]\ndef test_it(size):\n    pass",
  "a base class's mark": "@pytest.mark.django_db\nclass Base:\n    pass\nclass TestIt(Base, StockChecks):\n    pass",
  "a mark under another name":
    "uses_db = pytest.mark.django_db\n@uses_db\n@mock.patch('books.desk.fine')\ndef test_it(fine):\n    desk.stock()",
  "a plugin's renamed fixture": "def test_it(library):\n    desk.stock()",
  "an autouse database":
    "@pytest.fixture(autouse=True)\ndef open_library(db):\n    pass\ndef test_it():\n    desk.stock()",
  "a database fixture for a plain TestCase": `@pytest.mark.usefixtures("db")\n${inTest("desk.stock()", "unittest.TestCase")}`,
  "a database asked for by name": "def test_it(request):\n    request.getfixturevalue('db')\n    desk.stock()",
  "an overridden fixture": "@pytest.fixture\ndef size():\n    return 1\ndef test_it(label):\n    pass",
  "a parameter that hides a fixture": "@pytest.mark.parametrize('size', [1])\ndef test_it(label):\n    pass",
  "a patching fixture": "def test_it(no_stock):\n    desk.summary()",
  "mocker.patch": "def test_it(mocker):\n    mocker.patch('books.desk.stock')\n    desk.summary()",
  "mocker.patch.object": "def test_it(mocker):\n    mocker.patch.object(Book.objects, 'count')\n    desk.stock()",
  "monkeypatch by path":
    "def test_it(monkeypatch):\n    monkeypatch.setattr('books.desk.stock', int)\n    desk.summary()",
  "the settings fixture":
    "def test_it(client, settings):\n    settings.ROOT_URLCONF = 'books.quiet_urls'\n    client.get('/books/total/')",
  "the urls mark": "@pytest.mark.urls('books.quiet_urls')\ndef test_it(client):\n    client.get('/books/total/')",
  "an expected block": "def test_it():\n    with pytest.raises(RuntimeError):\n        desk.stock()",
  "a skipped test": "@pytest.mark.skip\ndef test_it():\n    desk.stock()",
};

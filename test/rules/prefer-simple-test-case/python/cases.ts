/** Test modules for `fixtures/lending`, each with one `TestCase`. Each follows `PRELUDE`. */
export const PRELUDE = `\
import json
import operator
import re
from datetime import date, timedelta
from decimal import Decimal
from unittest import mock

from django import forms
from django.conf import settings
from django.contrib.auth import authenticate
from django.template import Context, Engine
from django.test import TestCase, override_settings, skipUnlessDBFeature
from django.utils.text import slugify

from books import desk, shelf
from books.models import Author, Book, Loan
from books.shelf import ISBN

`;

export const SUPPORT = {
  "books/apps.py": `
    from django.apps import AppConfig

    class Config(AppConfig):
        name = "books"

        def ready(self):
            from . import desk, shelf

            shelf.open_up()
            shelf.HOOKS.append(desk.stock)
            shelf.Sign.lit = True
  `,
  "books/shelf.py": `
    import re
    from dataclasses import dataclass

    from django import forms
    from django.dispatch import Signal, receiver
    from django.utils.functional import SimpleLazyObject

    from . import desk
    from .models import Book

    ISBN = re.compile(r"\\d{13}")
    ALL = Book.objects.all()
    TOTAL = SimpleLazyObject(desk.stock)
    HOOKS = [print]
    is_open = False
    returned = Signal()

    def open_up():
        global is_open
        is_open = True

    @receiver(returned)
    def recount(**kwargs):
        desk.stock()

    class BookForm(forms.Form):
        book = forms.ModelChoiceField(ALL)

    class Overdue(Exception):
        def __init__(self, days):
            super().__init__(f"{days} days")

    @dataclass
    class Label:
        text: str

        def loud(self):
            return self.text.upper()

    class Shelf:
        def __lt__(self, other):
            return desk.stock() > 0

    class Key:
        def __hash__(self):
            return desk.stock()

    class Sign:
        lit = False

        @property
        def total(self):
            return desk.stock()

    def renew(days):
        if days > 30:
            raise Overdue(days)

    def lookup(code):
        if ISBN.match(code) is None:
            return desk.stock()
  `,
};

const testCase = (body, members = "", decorator = "") =>
  `${decorator}class T(TestCase):\n${members}    def test_it(self, *mocks):\n        ${body.replaceAll("\n", "\n        ")}\n`;

/** Reported. */
export const PURE = {
  "a function of the project": testCase("self.assertEqual(desk.fine(2), 20)"),
  "an argument that avoids the query": testCase('self.assertIsNone(desk.find("a", search=False))'),
  "an expected exception": testCase("with self.assertRaises(shelf.Overdue):\n    shelf.renew(31)"),
  "the standard library": testCase(
    'self.assertEqual(json.loads(json.dumps({"a": str(Decimal("1.5"))}))["a"].strip(), "1.5")',
  ),
  dates: testCase("self.assertEqual((date(2020, 1, 1) + timedelta(days=1)).day, 2)"),
  "a compiled pattern": testCase('self.assertIsNone(ISBN.match("a"))'),
  "Django's text helpers": testCase('self.assertEqual(slugify("A b"), "a-b")'),
  "an unsaved row": testCase('self.assertEqual(Book(title="a").shout(), "A")'),
  "a dataclass from setUp": testCase(
    'self.assertEqual(self.label.loud(), "A")',
    '    def setUp(self):\n        self.label = shelf.Label("a")\n',
  ),
  subtests: testCase(
    'for n in range(50):\n    with self.subTest(f"{n}"):\n        self.assertEqual(desk.fine(n), n * 10)',
  ),
  "a mocked model": testCase(
    "desk.stock()\nmocks[0].objects.count.assert_called_once()",
    "",
    '@mock.patch("books.desk.Book")\n',
  ),
  "a mocked function": testCase(
    'with mock.patch.object(desk, "stock", return_value=3):\n    self.assertIn("3", desk.summary())',
  ),
  "a setting": testCase("self.assertEqual(settings.SITE_ID, 2)", "", "@override_settings(SITE_ID=2)\n"),
};

/** Each passes as it is, and fails as a `SimpleTestCase`. */
export const NEEDS_DATABASE = {
  "a query": testCase("desk.summary()"),
  "a query in tearDown": testCase("pass", "    def tearDown(self):\n        desk.stock()\n"),
  "a cleanup": testCase("self.addCleanup(desk.stock)"),
  captureOnCommitCallbacks: testCase("self.captureOnCommitCallbacks()"),
  "a late pass of a loop": testCase("for n in range(50):\n    if n == 40:\n        desk.stock()"),
  "a branch on a pure result": testCase('shelf.lookup("a")'),
  "a field's default": testCase("Loan()"),
  "a related manager": testCase("Author(pk=1).output"),
  "a foreign key": testCase("with self.assertRaises(Author.DoesNotExist):\n    Book(author_id=1).author"),
  full_clean: testCase("with self.assertRaises(forms.ValidationError):\n    Book(author_id=1).full_clean()"),
  "a form": testCase('shelf.BookForm({"book": 1}).is_valid()'),
  "the client": testCase('self.client.get("/books/total/")'),
  "a template": testCase('Engine().from_string("{{ sign.total }}").render(Context({"sign": shelf.Sign()}))'),
  "a signal": testCase("shelf.returned.send(None)"),
  "a library's function": testCase('authenticate(username="a", password="b")'),
  "a lazy query in a global": testCase("self.assertIsNotNone(repr(shelf.ALL))"),
  "a lazy object": testCase("self.assertEqual(shelf.TOTAL, 0)"),
  "a special method": testCase("sorted([shelf.Shelf(), shelf.Shelf()])"),
  "a callback of a pure function": testCase('re.sub("a", lambda match: desk.summary(), "a")'),
  "a hash": testCase("{shelf.Key()}"),
  "a global that start-up sets": testCase("if shelf.is_open:\n    desk.stock()"),
  "a class attribute that start-up sets": testCase("if shelf.Sign().lit:\n    desk.stock()"),
  "a list that start-up fills": testCase("for hook in shelf.HOOKS:\n    hook()"),
  "a key function": testCase("max([1, 2], key=lambda n: desk.stock())"),
  "an attribute that a pure function reads": testCase('operator.attrgetter("total")(shelf.Sign())'),
  "an attribute that a format reads": testCase('"{0.total}".format(shelf.Sign())'),
  "an attribute with a computed name": testCase('getattr(shelf.Sign(), slugify("Total"))'),
  "a mock's side effect": testCase('with mock.patch.object(desk, "fine", side_effect=desk.stock):\n    desk.fine()'),
  "a function that a mock is given": testCase("fake = mock.Mock()\nfake.side_effect = desk.stock\nfake()"),
  assertNumQueries: testCase("with self.assertNumQueries(0):\n    pass"),
  setUpTestData: testCase("self.limit", "    @classmethod\n    def setUpTestData(cls):\n        cls.limit = 1\n"),
  "a test for a database feature": testCase("pass", '    @skipUnlessDBFeature("supports_transactions")\n'),
  "a subclass": `${testCase("pass")}class U(T):\n    def test_more(self):\n        desk.stock()\n`,
  "a test that is added later": `${testCase("pass")}T.test_more = lambda self: desk.stock()\n`,
};

/** Plain test classes for `fixtures/lending` that pass as they are, and what each relies on. `TITLE` is theirs alone. */

export const SUPPORT = {
  "books/tests/test_control.py": `
    from django.test import TestCase
    from books import desk

    class Control(TestCase):
        """Django makes a test database only if some test asks for one."""
        def test_empty(self):
            self.assertEqual(desk.stock(), 0)
  `,
  "books/post.py": `
    import functools
    import threading

    from django.db import IntegrityError, transaction
    from django.db.models.signals import post_delete, post_save
    from django.db.transaction import on_commit as afterwards
    from django.dispatch import receiver

    from .models import Author, Book, Loan

    SENT = []

    def announce(title):
        with transaction.atomic():
            Book.objects.create(title=title)
            afterwards(lambda: SENT.append(title))

    def announce_some(title):
        if Book.objects.create(title=title).pages > 1:
            transaction.on_commit(lambda: SENT.append(title))

    @functools.singledispatch
    def dispatch(title):
        announce(title)

    @receiver(post_save, sender=Author)
    def welcome(instance, **kwargs):
        transaction.on_commit(lambda: SENT.append(instance.name))

    def settle(instance, **kwargs):
        transaction.on_commit(lambda: SENT.append(instance.ticket))

    post_delete.connect(settle, sender=Loan)

    def shelve(pk, title):
        try:
            Book.objects.create(pk=pk, title=title)
        except IntegrityError:
            pass

    class Counter(threading.Thread):
        def run(self):
            self.found = Book.objects.filter(title=self.name).count()

    class Courier:
        def deliver(self, title):
            announce(title)
            transaction.on_commit(lambda: None)
  `,
};

export const IMPORTS = `\
import asyncio
import pickle
import unittest
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from django.db import IntegrityError, connection, transaction

from books import post
from books.models import Author, Book, Loan
`;

const indent = (code: string) => code.replace(/^(?=.)/gm, "    ");
const method = (name: string, ...lines: string[]) => `def ${name}(self):\n${indent(lines.join("\n"))}\n`;
const hook = (name: string, ...lines: string[]) => `@classmethod\ndef ${name}(cls):\n${indent(lines.join("\n"))}\n`;
const test = (...lines: string[]) => method("test_it", ...lines);
const plain = (...members: string[]) => `class Case(unittest.TestCase):\n${indent(members.join("\n"))}`;

const MAKE = "Book.objects.create(title=TITLE)";
const OWN = "Book.objects.filter(title=TITLE)";
const counts = (rows: number) => `self.assertEqual(${OWN}.count(), ${rows})`;
const SENT = "self.assertIn(TITLE, post.SENT)";
const USES_DATABASE = test(MAKE, counts(1));
const HAS_OWN_CLIENT = test(counts(0), "self.assertEqual(self.client, 'ours')");

/** `django.test.TestCase` keeps these working. */
export const ROLLS_BACK = {
  "a row of its own": plain(USES_DATABASE),
  "a row from setUp": plain(
    method("setUp", MAKE),
    method("tearDown", `${OWN}.delete()`),
    test(counts(1)),
    method("test_too", counts(1)),
  ),
  "a row from setUpClass": plain(hook("setUpClass", MAKE), hook("tearDownClass", `${OWN}.delete()`), test(counts(1))),
  "an empty table after a test that writes": plain(
    test(MAKE, `${OWN}.delete()`),
    method("test_then", counts(0), `self.assertFalse(${OWN}.exists())`),
  ),
  "a row that is missing": plain(test("with self.assertRaises(Book.DoesNotExist):", `    ${OWN}.get()`, counts(0))),
  "a client from setUp": plain(method("setUp", "self.client = 'ours'"), HAS_OWN_CLIENT),
  "an atomic block": plain(test("with transaction.atomic():", `    ${MAKE}`, counts(1))),
  "an error inside an atomic block": plain(
    test(
      `book = ${MAKE}`,
      "with self.assertRaises(IntegrityError), transaction.atomic():",
      "    Book.objects.create(pk=book.pk)",
      counts(1),
    ),
  ),
  "a commit hook that is mocked away": plain(
    test("with mock.patch('books.post.announce'):", "    post.announce(TITLE)", counts(0)),
  ),
  "a thread in a test without the database": plain(
    USES_DATABASE,
    method("test_pool", "with ThreadPoolExecutor() as pool:", "    pool.submit(len, TITLE)"),
  ),
};

/** Only `TransactionTestCase` does. */
export const COMMITS = {
  "a commit hook under another name": plain(test("post.announce(TITLE)", SENT)),
  "a commit hook behind a condition": plain(test("post.announce_some(TITLE)", SENT)),
  "a commit hook behind a decorator": plain(test(counts(0), "post.dispatch(TITLE)", SENT)),
  "a commit hook in a receiver": plain(test("Author.objects.create(name=TITLE)", SENT)),
  "a commit hook in a connected function": plain(
    test("Loan.objects.create(ticket=len(TITLE)).delete()", "self.assertIn(len(TITLE), post.SENT)"),
  ),
  "a commit hook in a subclass": `${plain(USES_DATABASE)}\nclass Sub(Case):\n${indent(test("post.announce(TITLE + '!')", "self.assertIn(TITLE + '!', post.SENT)"))}`,
  "a commit": plain(test(MAKE, "transaction.commit()")),
  "being outside a transaction": plain(test(counts(0), "self.assertFalse(connection.in_atomic_block)")),
  "a thread": plain(
    test(MAKE, "counter = post.Counter(name=TITLE)", "counter.start()", "counter.join()", "assert counter.found == 1"),
  ),
  "a pool": plain(
    test(MAKE, "with ThreadPoolExecutor() as pool:", `    assert pool.submit(${OWN}.count).result() == 1`),
  ),
  "an event loop": plain(test(MAKE, `assert asyncio.run(${OWN}.acount()) == 1`)),
  "a query after an expected error": plain(
    test(`book = ${MAKE}`, "self.assertRaises(IntegrityError, Book.objects.create, pk=book.pk)", counts(1)),
  ),
  "a query after a handled error": plain(test(`post.shelve(${MAKE}.pk, TITLE)`, counts(1))),
};

/** No base can be chosen for these without a person. */
export const DOUBTFUL = {
  "a client on the class": plain("client = 'ours'\n", HAS_OWN_CLIENT),
  "a client from setUpClass": plain(hook("setUpClass", "cls.client = 'ours'"), HAS_OWN_CLIENT),
  "a client that is made on demand": plain(
    method("setUp", "if not hasattr(self, 'client'):", "    self.client = 'ours'"),
    HAS_OWN_CLIENT,
  ),
  "a subclass's client": `${plain(test(counts(0)))}\nclass Sub(Case):\n${indent(`client = 'ours'\n${HAS_OWN_CLIENT}`)}`,
  "fixtures of another kind": plain("fixtures = ['lamp']\n", USES_DATABASE),
  "a helper of a later mixin": `class Helpers:\n    def assertContains(self, a, b):\n        self.assertIn(b, a)\n\n${plain(
    test(counts(0), "self.assertContains('ab', 'a')"),
  ).replace("TestCase", "TestCase, Helpers")}`,
  "a row from the test before": plain(method("test_add", MAKE), method("test_find", counts(1))),
  "a row from numbered tests": plain(method("test_1", MAKE), method("test_2", `assert len(str(${OWN}.first())) > 4`)),
  "a row kept on the class": plain(
    method("test_add", `type(self).book = ${MAKE}`),
    method("test_reload", "self.book.refresh_from_db()"),
  ),
  "a commit hook and a row from setUpClass": plain(
    hook("setUpClass", MAKE),
    test("post.announce(TITLE + '!')", "self.assertIn(TITLE + '!', post.SENT)"),
    method("test_too", counts(1)),
  ),
  "a commit hook in a method of an unknown object": plain(
    test(counts(0), "pickle.loads(pickle.dumps(post.Courier())).deliver(TITLE)", SENT),
  ),
};

export function moduleOf(classes: string, title: string) {
  return `${IMPORTS}\nTITLE = "${title}"\n\n\n${classes}`;
}

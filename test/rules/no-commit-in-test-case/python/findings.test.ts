import { beforeAll, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";
import { applySuggestion } from "../../../support/suggestions.js";

const rule = "no-commit-in-test-case";
const PRELUDE = `\
from unittest import mock
from django.db import connection, transaction
from django.test import TestCase, TransactionTestCase
from books import ledger

`;
const LEDGER = `\
from django.db import connection, transaction
from django.db.transaction import rollback as undo

def close():
    transaction.commit()

def close_if_free():
    if not connection.in_atomic_block:
        transaction.commit()

def cancel():
    undo()

def notify():
    transaction.on_commit(print)
`;
const CLERKS = `\
from books.ledger import close as lock_up

class Clerk:
    def leave(self):
        lock_up()

on_duty = Clerk()
`;

const testCase = (body, { base = "TestCase", members = "" } = {}) =>
  `class T(${base}):\n${members}    def test_it(self):\n        ${body.join("\n        ")}\n`;
const REGISTERS = "transaction.on_commit(lambda: seen.append(1))";
const expectsCall = (...body) => ["seen = []", ...body, "self.assertEqual(seen, [1])"];

// prettier-ignore
const modules = [
  ["commit", "forbidden", testCase(["transaction.commit()"])],
  ["commit through a helper", "forbidden", testCase(["ledger.close()"])],
  ["rollback under another name", "forbidden", testCase(["ledger.cancel()"])],
  ["commit through an object that another module made", "forbidden", testCase(["from books.clerks import on_duty", "on_duty.leave()"])],
  ["the connection's commit", "forbidden", testCase(["connection.commit()"])],
  ["commit in setUp", "forbidden", testCase(["pass"], { members: "    def setUp(self):\n        ledger.close()\n" })],
  ["a callback", "neverCalled", testCase(expectsCall(REGISTERS))],
  ["a callback over several lines", "neverCalled", testCase(expectsCall("transaction.on_commit(", "    lambda: seen.append(1)", ")"))],
  ["a callback after the capture", "neverCalled", testCase(expectsCall("with self.captureOnCommitCallbacks(execute=True):", "    pass", REGISTERS))],
  ["a TransactionTestCase", undefined, testCase(expectsCall("ledger.close()", REGISTERS), { base: "TransactionTestCase" })],
  ["a guarded commit", undefined, testCase(["ledger.close_if_free()"])],
  ["a mocked commit", undefined, testCase(['with mock.patch("books.ledger.transaction"):', "    ledger.close()"])],
  ["an expected error", undefined, testCase(["with self.assertRaises(transaction.TransactionManagementError):", "    ledger.close()"])],
  ["a savepoint", undefined, testCase(["transaction.savepoint_rollback(transaction.savepoint())"])],
  ["a commit before the transaction opens", undefined, testCase(["pass"], { members: "    @classmethod\n    def setUpClass(cls):\n        ledger.close()\n        super().setUpClass()\n" })],
  ["a captured callback", undefined, testCase(expectsCall("with self.captureOnCommitCallbacks(execute=True):", `    ${REGISTERS}`))],
  ["a capture in the caller", undefined, testCase(expectsCall("with self.captureOnCommitCallbacks(execute=True):", "    self.add(seen)"), { members: `    def add(self, seen):\n        ${REGISTERS}\n` })],
  ["a callback that the test runs", undefined, testCase(expectsCall(REGISTERS, "connection.run_on_commit[-1][1]()"))],
  ["a callback of the code under test", undefined, testCase(["ledger.notify()"])],
].map(([name, messageId, code], index) => ({ name, messageId, code, module: `test_case_${index}` }));

let root, output, messages;

beforeAll(async () => {
  const files = modules.map(({ module, code }) => [`books/tests/${module}.py`, PRELUDE + code]);
  root = makeProject({ "books/ledger.py": LEDGER, "books/clerks.py": CLERKS, ...Object.fromEntries(files) }, "lending");
  output = run(root, "python manage.py test").output;
  messages = await lint(root, { rule });
});

it.each(modules)("agrees with Django on $name", ({ module, messageId }) => {
  const verdict = new RegExp(`^(ERROR|FAIL): .*\\b${module}\\b`, "m").exec(output)?.[1];
  expect(verdict, output).toBe({ forbidden: "ERROR", neverCalled: "FAIL" }[messageId]);
  const reported = messages.filter(({ file }) => file.endsWith(`/${module}.py`));
  expect(reported.map((message) => message.messageId)).toEqual(messageId ? [messageId] : []);
});

it("warns at the test's own call, with the chain", () => {
  const message = messages.find(({ file }) => file.endsWith("/test_case_1.py"));
  expect(message).toMatchObject({ severity: 1, line: 8, column: 9, endLine: 8, endColumn: 23 });
  expect(message.message).toContain("ledger.close() → transaction.commit() (books/ledger.py:5)");
});

it("follows a request to a view that commits, though the test names neither", async () => {
  const ways = ["end", "decorated", "inherited"];
  const project = makeProject(
    {
      "site_config/urls.py": `from django.urls import path
from books import ledger, pages
urlpatterns = [path('end/', ledger.end), path('calm/', pages.calm)]
urlpatterns += [path('decorated/', ledger.decorated)]
urlpatterns.append(path('inherited/', ledger.Closing.as_view()))
`,
      "books/pages.py": `from django.http import HttpResponse
from django.views import View
def calm(request):
    return HttpResponse()
def logged(view):
    return lambda request: view(request)
class Page(View):
    def get(self, request):
        return self.respond()
`,
      "books/ledger.py": `from books.pages import Page, logged
${LEDGER}
def end(request):
    close()
@logged
def decorated(request):
    close()
class Closing(Page):
    def respond(self):
        close()
`,
      // The path is in two pieces, so that no test spells a view's name.
      ...Object.fromEntries(
        [...ways, "calm"].map((way) => [
          `books/tests/test_${way}.py`,
          `from django.test import TestCase\n${testCase([`self.client.get('/${way[0]}' '${way.slice(1)}/')`])}`,
        ]),
      ),
    },
    "lending",
  );
  const { output } = run(project, "python manage.py test books.tests");
  expect([...output.matchAll(/^ERROR: .*tests\.test_(\w+)\./gm)].map(([, way]) => way)).toEqual(ways.toSorted());
  expect(await lint(project, { rule })).toMatchObject(
    ways.toSorted().map((way) => ({ file: `books/tests/test_${way}.py`, messageId: "forbidden" })),
  );
});

it("makes every test pass with its first suggestion", async () => {
  for (const message of messages) applySuggestion(root, message);
  const after = run(root, "python manage.py test");
  expect(after.status, after.output).toBe(0);
  expect(await lint(root, { rule })).toEqual([]);
});

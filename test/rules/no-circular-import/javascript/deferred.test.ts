import { expect, test } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";
import { analyse, ESM } from "./support.js";

// Node 20 cannot run these. The verdicts follow the proposal: a namespace's module runs at the first read of a member.
const withPayment = (code: string) =>
  makeProject({
    ...ESM,
    "main.js": 'import "./payment.js";\n',
    "payment.js": `import defer * as cards from "./card.js";\n${code}\nexport class Payment {}\n`,
    "card.js": 'import { Payment } from "./payment.js";\nexport class Card extends Payment {}\n',
  });

test.each([
  ["read in a function", "export const byCard = () => new cards.Card();"],
  ["only passed on", "export const kinds = [cards];"],
])("a deferred namespace that is %s runs nothing at load", async (_, code) => {
  expect(await lint(withPayment(code))).toEqual([]);
});

test.each([
  ["at the top level", "export const first = cards.Card;"],
  ["through a call", "const first = () => cards.Card; first();"],
  ["for its keys", "export const names = Object.keys(cards);"],
])("a deferred namespace that is read %s runs its module there", (_, code) => {
  expect(analyse(withPayment(code)).errors.map(({ file, line }) => `${file}:${line}`)).toEqual(["card.js:2"]);
});

test("an import phase that no parser here knows is no parse error", async () => {
  const root = makeProject({ ...ESM, "main.js": 'import source code from "./add.wasm";\nconsole.log(code);\n' });
  expect(await lint(root)).toEqual([]);
});

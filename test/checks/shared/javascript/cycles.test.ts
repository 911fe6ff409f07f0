import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";
import { accept, offered, read, snapshot } from "../../../support/fixes.js";

const BASE = "export class Item { price = 3; }\n";
const barrel = (others = {}) => ({
  "main.ts": 'import { Sale } from "./shop/index.js";\nconsole.log(new Sale().price);\n',
  "shop/index.ts": 'export * from "./sale.js";\nexport * from "./item.js";\n',
  "shop/item.ts": BASE,
  "shop/sale.ts": 'import { Item } from "./index.js";\nexport class Sale extends Item {}\n',
  ...others,
});
const typed = (line, others = {}) => ({
  "main.ts": 'import { Item } from "./item.js";\nconsole.log(new Item().price);\n',
  "item.ts": `${line}\nexport class Item { price = 3; of(sale: Sale) { return sale; } }\n`,
  "sale.ts":
    'import { Item } from "./item.js";\nexport class Sale { item() { return new Item(); } }\nexport interface Terms {}\n',
  ...others,
});

// What is offered, whether it crashes before, and the files.
const CASES = {
  "a barrel": ["fix", true, barrel()],
  "a barrel that renames": [
    "fix",
    true,
    barrel({
      "shop/index.ts":
        'export * from "./sale.js";\nexport { default as Item, type Kind } from "./item.js";\nexport * as tax from "./tax.js";\n',
      "shop/item.ts": "export default class { price = 1; }\nexport type Kind = 1;\n",
      "shop/tax.ts": "export const RATE = 3;\n",
      "shop/sale.ts":
        'import { Item as Base, type Kind, tax } from "./index.js";\nexport class Sale extends Base { price = tax.RATE; kind?: Kind; }\n',
    }),
  ],
  "a barrel that loads a side effect": [
    "suggestion",
    true,
    barrel({
      "shop/index.ts": 'import "./setup.js";\nexport * from "./sale.js";\nexport * from "./item.js";\n',
      "shop/setup.ts": "Object.assign(globalThis, { ready: true });\n",
    }),
  ],
  "a barrel that a test mocks": [
    "suggestion",
    true,
    barrel({ "fake.ts": 'export const fake = (vi) => vi.mock("./shop/index.js");\n' }),
  ],
  "a name that the barrel defines": [
    "nothing",
    true,
    barrel({ "shop/index.ts": `export * from "./sale.js";\n${BASE}` }),
  ],
  "types alone": ["fix", false, typed('import { Sale, type Terms } from "./sale.js";')],
  "types from a module with a side effect": [
    "suggestion",
    false,
    typed('import { type Sale } from "./sale.js";', {
      "sale.ts":
        'import { Item } from "./item.js";\nexport class Sale { item() { return new Item(); } }\nObject.assign(globalThis, { Sale });\n',
    }),
  ],
};

describe("compiled by tsc and run by Node", () => {
  const cases = Object.entries(CASES).map(([name, [offer, crashes, files]], index) => ({
    name,
    offer,
    crashes,
    files,
    folder: `case${index}`,
  }));
  const root = makeProject({
    "package.json": JSON.stringify({
      type: "module",
      scripts: Object.fromEntries(cases.map(({ folder }) => [folder, `node out/${folder}/main.js`])),
    }),
    "tsconfig.json": JSON.stringify({
      compilerOptions: {
        module: "NodeNext",
        target: "ES2022",
        verbatimModuleSyntax: true,
        noImplicitAny: false,
        rootDir: ".",
        outDir: "out",
        types: [],
        lib: ["ES2022", "DOM"],
        skipLibCheck: true,
      },
    }),
    ".gitignore": "out\n",
    ...Object.fromEntries(
      cases.flatMap(({ folder, files }) => Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text])),
    ),
  });
  function observe() {
    expect(run(root, path.join(repository, "node_modules/.bin/tsc")).output).toBe("");
    return Object.fromEntries(cases.map(({ folder }) => [folder, run(root, `node out/${folder}/main.js`).output]));
  }
  let messages, before, after;

  beforeAll(async () => {
    before = observe();
    messages = await lint(root);
    for (const message of messages) if (offered(message) !== "nothing") accept(root, message);
    after = observe();
  });

  it.each(cases)("$name: $offer", ({ folder, offer, crashes }) => {
    expect(messages.filter(({ file }) => file.startsWith(`${folder}/`)).map(offered)).toEqual([offer]);
    expect(before[folder]).toMatch(crashes ? "ReferenceError" : /^3\n$/);
    if (offer !== "nothing") expect(after[folder]).toBe("3\n");
  });

  it("leaves no cycle that it offered to cure, and changes nothing on a second run", async () => {
    const files = snapshot(root);
    expect(await lint(root, { fix: true })).toHaveLength(cases.filter(({ offer }) => offer === "nothing").length);
    expect(snapshot(root)).toEqual(files);
  });
});

it("keeps quotes, semicolons, comments and CRLF", async () => {
  const root = makeProject({
    "shop/index.js": "export * from './sale'\nexport * from './item'\nexport * from './tax'\n",
    "shop/item.js": BASE,
    "shop/tax.js": "export const RATE = 3\n",
    "shop/sale.js": "import {Item, RATE} from '.' // both\r\nexport class Sale extends Item { rate = RATE }\r\n",
  });
  expect(await lint(root, { fix: true })).toEqual([]);
  expect(read(root, "shop/sale.js")).toMatch(
    /^import \{Item\} from '.\/item'\r\nimport \{RATE\} from '.\/tax' \/\/ both\r\n/,
  );
});

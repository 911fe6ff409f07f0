import { createRequire } from "node:module";
import { expect, it } from "vitest";
import { withoutFlowTypes } from "../../../../src/syntax/javascript/flow.js";
import { makeProject } from "../../../support/project.js";
import { analyse, askNode, ESM, essenceOf } from "./support.js";

const removeTypes = createRequire(import.meta.url)("flow-remove-types");

const project = (b: string) => ({
  ...ESM,
  "main.js": 'import "./a.js";',
  "a.js": '// @flow\nimport "./b.js";\nexport opaque type Id = {| +id: string |};\nexport const x: ?number = 1;',
  "b.js": `// @flow\n${b}`,
});

it("reports the read at which Node crashes once the types are out", () => {
  const files = project(
    'import { type Id, x } from "./a.js";\nconst f = (id: ?Id): {|\n  a: 1,\n|} => id;\nf((x: any));',
  );
  const stripped = Object.fromEntries(Object.entries(files).map(([file, text]) => [file, `${removeTypes(text)}`]));
  const [real] = askNode([{ files: stripped, starts: ["main.js"] }]);
  expect(analyse(makeProject(files)).errors.map((it) => essenceOf(it, false))).toEqual([
    essenceOf(real["main.js"], false),
  ]);
});

it.each(['import { type Id } from "./a.js";', 'import typeof { x } from "./a.js";'])("%s loads nothing", (code) => {
  expect(analyse(makeProject(project(code)))).toEqual({ errors: [], warnings: [] });
});

it("keeps each offset after return types of several lines", () => {
  const text = "const f = (): {|\n|} => '😀', g = () =>\n    1, h = ():\nT => 2; end();";
  expect(withoutFlowTypes(text)?.indexOf("end()")).toBe(text.indexOf("end()"));
});

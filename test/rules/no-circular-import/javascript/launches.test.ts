import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { describe, expect, it } from "vitest";
import { makeProject, repository, run } from "../../../support/project.js";
import { analyse, built, manifest } from "./support.js";

const startedBy = (scripts: Record<string, string>, fields = {}) => ({
  "package.json": manifest({ type: "module", scripts, ...fields }),
});
const errorsIn = (root: string) => analyse(root).errors.map(({ start, file }) => `${start}: ${file}`);

describe("Node's type stripping", () => {
  const files = (clause: string) => ({
    "main.ts": 'import { Base } from "./base.ts";\nconsole.log(Base);',
    "base.ts": `import ${clause} from "./child.ts";\nexport class Base { child?: Child; }`,
    "child.ts": 'import { Base } from "./base.ts";\nexport class Child extends Base {}',
  });

  it.each([
    ["node main.ts", "{ type Child }", true],
    ["node --experimental-strip-types --test main.ts", "{ type Child }", true],
    ["node main.ts", "type { Child }", false],
    ["node --import tsx main.ts", "{ type Child }", false],
    ["NODE_OPTIONS='--loader ts-node/esm' node main.ts", "{ type Child }", false],
  ])("under %s, with import %s", (start, clause, crashes) => {
    const root = makeProject({ ...startedBy({ start }), ...files(clause) });
    expect(errorsIn(root)).toEqual(crashes ? ["Running main.ts: child.ts"] : []);
    if (process.features.typescript && start === "node main.ts") expect(run(root, start).status).toBe(Number(crashes));
  });
});

describe("Node's options", () => {
  const imports = { "#first": { demo: "./base.js", default: "./child.js" } };
  const files = {
    "main.js": 'import "#first";\nimport "./base.js";',
    "base.js": 'import "./child.js";\nexport class Base {}',
    "child.js": 'import { Base } from "./base.js";\nexport class Child extends Base {}',
  };

  it.each([
    ["node main.js", false],
    ["node --conditions=demo main.js", true],
    ["NODE_OPTIONS='-C demo' node main.js", true],
    ["node main.js --conditions=demo", false],
    ["node --import ./child.js -C demo main.js", false],
  ])("are those of %s", (start, crashes) => {
    const root = makeProject({ ...startedBy({ start }, { imports }), ...files });
    expect(run(root, start).status).toBe(Number(crashes));
    expect(errorsIn(root)).toEqual(crashes ? ["Running main.js: child.js"] : []);
  });

  it("do not reach a test that is run without them", () => {
    const scripts = { start: "node -C demo other.js", test: "node --test" };
    const root = makeProject({
      ...startedBy(scripts, { imports }),
      ...files,
      "other.js": "",
      "a.test.js": files["main.js"],
    });
    expect(errorsIn(root)).toEqual([]);
  });
});

describe("TypeORM's command", () => {
  const entity = (name: string, other: string) =>
    `import { Entity, OneToOne } from "typeorm";\nimport { ${other} } from "./${other}.js";
     @Entity() export class ${name} { @OneToOne(() => ${other}) other: ${other}; }`;
  const compilerOptions = { module: "nodenext", experimentalDecorators: true, emitDecoratorMetadata: true };
  const project = (scripts: Record<string, string>, source: string) => ({
    ...startedBy(scripts, { dependencies: { typeorm: "*" } }),
    "tsconfig.json": JSON.stringify({
      compilerOptions: { ...compilerOptions, noLib: true, types: [], outDir: "dist" },
    }),
    "source.ts": `import { DataSource } from "typeorm";\n${source}`,
    "entities/A.ts": entity("A", "B"),
    "entities/B.ts": entity("B", "A"),
  });
  const listed =
    'import { A } from "./entities/A.js";\nexport default new DataSource({ type: "sqljs", entities: [A] });';
  const byGlob = 'export default new DataSource({ type: "sqljs", entities: ["dist/entities/*.js"] });';

  it("loads the data source", () => {
    const files = project({ migrate: "typeorm -d dist/source.js migration:run" }, listed);
    const { errors } = analyse(makeProject(files));
    expect(errors).toMatchObject([{ start: "Loading source.ts", file: "entities/B.ts" }]);
    const root = makeProject(built(files));
    fs.symlinkSync(path.join(repository, "node_modules"), path.join(root, "node_modules"), "junction");
    expect(run(root, "node node_modules/typeorm/cli.js -d source.js migration:run").output).toContain(
      errors[0].exception.replace("ReferenceError: ", ""),
    );
  });

  it.each([
    [{ typeorm: "typeorm-ts-node-esm", migrate: "npm run typeorm -- migration:run -d source.ts" }, listed, "source.ts"],
    [{ migrate: "typeorm --dataSource=dist/source.js migration:run" }, byGlob, "entities/A.ts"],
    [{ migrate: "bun run typeorm -d dist/source.js migration:run" }, listed, "source.ts"],
    [{ migrate: "tsx node_modules/typeorm/cli.js -d source.ts migration:run" }, listed, undefined],
  ])("is found in %j", (scripts, source, start) => {
    expect(errorsIn(makeProject(project(scripts, source)))).toEqual(start ? [`Loading ${start}: entities/B.ts`] : []);
  });
});

import fc from "fast-check";
import madge from "madge";
import { describe, expect, it } from "vitest";
import { loadTimeDependencies } from "../../../../src/loading/javascript/replay/dependencies.js";
import { ModuleGraph } from "../../../../src/loading/javascript/replay/module-graph.js";
import { makeProject, workspaceAt } from "../../../support/project.js";
import { analyse, askNode, built, COMMONJS, ESM, essenceOf, typescript } from "./support.js";

const MODULES = ["a", "b", "c", "d"];
const SEED = Number(process.env.SEED ?? 20_240_607);
const RUNS = Number(process.env.RUNS ?? 30);

/** A declaration needs only earlier ones, so nothing but the order of loading can break a program. */
const programs = fc.record({
  declarations: fc.array(
    fc.record({
      module: fc.constantFrom(...MODULES),
      kind: fc.constantFrom("object", "var", "function", "arrow", "class", "subclass", "enum", "alias"),
      needs: fc.nat(),
      route: fc.constantFrom("named", "named", "namespace", "star", "listed"),
    }),
    { minLength: 5, maxLength: 9 },
  ),
  order: fc.shuffledSubarray(MODULES, { minLength: MODULES.length }),
  first: fc.constantFrom(...MODULES, "star", "listed"),
  styles: fc.array(fc.constantFrom("each", "replace", "assign"), { minLength: 4, maxLength: 4 }),
  awaits: fc.option(fc.constantFrom(...MODULES), { freq: 2 }),
});

const USES = { object: "$.n", var: "$.n", enum: "$.n", function: "$()", arrow: "$()", class: "new $().n" };

function render({ declarations, order, first, styles, awaits }, { base, extension, syntax, canAwait }) {
  const parts = Object.fromEntries(MODULES.map((name) => [name, { imports: new Set(), body: [], names: [] }]));
  const isEsm = syntax === "esm";
  const declared = [];
  for (const [position, { module, kind, needs, route }] of declarations.entries()) {
    const name = `v${position}`;
    const { imports, body, names } = parts[module];
    const needed = declared[needs % declared.length];
    let reference = needed?.name;
    if (needed && needed.module !== module) {
      const source = route === "star" || route === "listed" ? route : needed.module;
      if (route === "namespace") reference = `${source}.${needed.name}`;
      const binding = route === "namespace" ? `${isEsm ? "* as " : ""}${source}` : `{ ${needed.name} }`;
      const isTaken = route !== "namespace" && [...imports].some((line) => line.includes(binding));
      if (!isTaken)
        imports.add(
          isEsm ? `import ${binding} from "./${source}.js";` : `const ${binding} = require("./${source}.js");`,
        );
    }
    const value = needed ? USES[needed.shape].replace("$", reference) : "1";
    const [shape, text] = {
      object: ["object", `const ${name} = { n: ${value} };`],
      var: ["var", `var ${name} = { n: ${value} };`],
      function: ["function", `function ${name}() { return ${value}; }`],
      arrow: ["arrow", `const ${name} = () => ${value};`],
      class: ["class", `class ${name} { n = ${value}; }`],
      subclass: ["class", `class ${name} ${needed?.shape === "class" ? `extends ${reference}` : ""} {}`],
      enum: ["enum", extension === "ts" ? `enum ${name} { n }` : `const ${name} = { n: 0 };`],
      alias: [needed?.shape ?? "object", `const ${name} = ${reference ?? "{}"};`],
    }[kind];
    const exportsEach = !isEsm && styles[MODULES.indexOf(module)] === "each";
    body.push(isEsm ? `export ${text}` : text, ...(exportsEach ? [`exports.${name} = ${name};`] : []));
    names.push(name);
    declared.push({ name, module, shape });
  }

  const files = { ...base };
  const add = (name, lines) => (files[`${name}.${extension}`] = lines.join("\n") + "\n");
  for (const [position, module] of MODULES.entries()) {
    const { imports, body, names } = parts[module];
    const ending = {
      each: "",
      replace: `module.exports = { ${names} };`,
      assign: `Object.assign(exports, { ${names} });`,
    };
    add(module, [
      ...imports,
      canAwait && awaits === module ? "await 0;" : "",
      ...body,
      isEsm ? "export {};" : ending[styles[position]],
    ]);
  }
  const listed = order.flatMap((module) => parts[module].names.map((name) => ({ module, name })));
  const copies = listed.map(({ module, name }) => `${name}: require("./${module}.js").${name},`);
  add(
    "star",
    isEsm ? order.map((module) => `export * from "./${module}.js";`) : ["module.exports = {", ...copies, "};"],
  );
  add(
    "listed",
    listed.map(({ module, name }) =>
      isEsm ? `export { ${name} } from "./${module}.js";` : `exports.${name} = require("./${module}.js").${name};`,
    ),
  );
  const last = declared.at(-1);
  const use = USES[last.shape].replace("$", `last.${last.name}`);
  add(
    "main",
    isEsm
      ? [`import "./${first}.js";`, `import * as last from "./${last.module}.js";`, `${use};`]
      : [`require("./${first}.js");`, `const last = require("./${last.module}.js");`, `${use};`],
  );
  return files;
}

const KINDS = {
  ESM: { base: ESM, extension: "js", syntax: "esm", canAwait: true },
  CommonJS: { base: COMMONJS, extension: "js", syntax: "commonjs" },
  "TypeScript as ESM": { base: typescript("esm"), extension: "ts", syntax: "esm", canAwait: true },
  "TypeScript as CommonJS": { base: typescript("commonjs"), extension: "ts", syntax: "esm" },
};

describe.each(Object.entries(KINDS))("generated %s programs", (_, kind) => {
  const projects = fc.sample(programs, { seed: SEED, numRuns: RUNS }).map((program) => render(program, kind));
  const essence = (crash) => essenceOf(crash, kind.extension === "ts");
  const main = `main.${kind.extension}`;

  it("get an error exactly where Node crashes, and warnings that Node confirms", () => {
    const found = projects.map((files) => analyse(makeProject(files)));
    const members = [...MODULES, "star", "listed"].map((name) => `${name}.${kind.extension}`);
    const real = askNode(projects.map((files) => ({ files, starts: [main, ...members] })));
    for (const [position, { errors, warnings }] of found.entries()) {
      const outcomes = real[position];
      const context = JSON.stringify(projects[position], null, 1).replaceAll("\\n", "\n    ");
      expect.soft(errors.map(essence), context).toEqual(outcomes[main] ? [essence(outcomes[main])] : []);
      const fragile = warnings.filter(({ messageId }) => messageId === "orderDependent");
      for (const warning of fragile.filter(({ exception }) => exception)) {
        const outcome = outcomes[warning.start];
        expect.soft(essence(warning), context).toBe(outcome && essence(outcome));
      }
      if (!outcomes[main] && Object.values(outcomes).some(Boolean)) expect.soft(fragile, context).not.toEqual([]);
    }
    const crashing = real.filter((outcomes) => outcomes[main]).length;
    expect(crashing).toBeGreaterThan(RUNS / 10);
    expect(crashing).toBeLessThan(RUNS * 0.9);
  });

  it("have the load-time graph that madge finds in the code that runs", async () => {
    const inFolders = (all) =>
      makeProject(
        Object.fromEntries(
          all.flatMap((files, folder) => Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text])),
        ),
      );
    const some = projects.slice(0, 5);
    const ours = loadTimeDependencies(new ModuleGraph(workspaceAt(inFolders(some)))).map(({ from, to }) =>
      `${from.path} ${to.path}`.replaceAll(".ts", ".js"),
    );
    const graph = (await madge(inFolders(some.map(built)))).obj();
    const theirs = Object.entries(graph).flatMap(([from, targets]) => targets.map((to) => `${from} ${to}`));
    expect(theirs.length).toBeGreaterThan(50);
    expect([...new Set(ours)].sort()).toEqual(theirs.sort());
  });
});

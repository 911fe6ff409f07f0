import path from "node:path";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { findings, project } from "./support.js";

const config = (rest = {}, options = {}) => ({
  "tsconfig.json": { compilerOptions: { types: [], noLib: true, noEmit: true, ...options }, ...rest },
});

const parsedIn = (root: string) =>
  ts.parseJsonConfigFileContent(
    ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile).config,
    ts.sys,
    root,
  );

describe("folders that differ only in case", () => {
  const files = {
    "main.ts": 'import "./MQTT/a";\nimport "./Mqtt/b";\nimport "./Mqtt/c";',
    "MQTT/a.ts": "export {};",
    "Mqtt/b.ts": "export {};",
    "Mqtt/c.ts": "export {};",
  };

  /** The compiler on a disk that ignores case, where the two are one folder under the first name. */
  function isRefused(root: string) {
    const { fileNames, options } = parsedIn(root);
    const host = {
      ...ts.createCompilerHost(options),
      useCaseSensitiveFileNames: () => false,
      getCanonicalFileName: (name: string) => name.toLowerCase(),
    };
    const read = host.getSourceFile;
    host.getSourceFile = (name, version) => read(name.replace(/MQTT(?=\/[bc])/, "Mqtt"), version);
    const program = ts.createProgram(
      fileNames.map((name) => name.replace("Mqtt", "MQTT")),
      options,
      host,
    );
    return ts
      .getPreEmitDiagnostics(program)
      .concat(program.getSemanticDiagnostics())
      .some(({ code }) => code === 1149 || code === 1261);
  }

  it.each([
    [true, ["Mqtt/b.ts sameFolderButCase"]],
    [false, []],
  ])("with forceConsistentCasingInFileNames %s", async (forceConsistentCasingInFileNames, expected) => {
    const root = project({ ...files, ...config({}, { forceConsistentCasingInFileNames }) });
    expect(await findings(root)).toEqual(expected);
    expect(isRefused(root)).toBe(expected.length > 0);
  });
});

describe("declarations beside a module of their name", () => {
  const files = { "env.ts": "export {};", "env.d.ts": "declare global { var port: number; }\nexport {};" };

  it.each([
    [{}, ["env.ts hidesDeclarations"]],
    [{ files: ["env.d.ts"], include: ["*"] }, []],
  ])("under %j", async (inputs, expected) => {
    const root = project({ ...files, ...config(inputs) });
    expect(await findings(root)).toEqual(expected);
    expect(parsedIn(root).fileNames.includes(path.join(root, "env.d.ts"))).toBe(expected.length === 0);
  });

  it("leaves old output alone", async () => {
    expect(await findings(project({ ...files, "env.ts": files["env.d.ts"], ...config() }))).toEqual([]);
  });
});

it("reports a Svelte module that is imported under a component's name", async () => {
  const files = { "main.js": 'import "./count.svelte";', "count.svelte.js": "export {};", "Count.svelte": "<p></p>" };
  expect(await findings(project(files))).toEqual(["count.svelte.js sameImportButCase"]);
});

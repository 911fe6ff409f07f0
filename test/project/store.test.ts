import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { rules } from "../../rules/index.js";
import { findingsOf } from "../../src/eslint/rule.js";
import { RankQueue } from "../../src/model/queue.js";
import { FactsCache } from "../../src/project/cache/facts.js";
import { hashOf } from "../../src/project/cache/folder.js";
import { Store } from "../../src/project/cache/store.js";
import { brokenConfigFiles, readJson } from "../../src/project/config-files.js";
import { Disk } from "../../src/project/disk.js";
import { isSourceFile } from "../../src/project/paths.js";
import { stored, Workspace } from "../../src/project/workspace.js";
import { makeProject, workspaceAt, writeFiles } from "../support/project.js";
import { applyCommit, BODY_EDITS, commit, makeChangingProject } from "./changing-project.js";

beforeEach(() => {
  vi.stubEnv("HERMETIC_NO_CACHE", "");
  // Broken configs are warned of.
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** As a process of its own would. */
function resumed(root, action, { unsaved = undefined, settings = {} } = {}) {
  const [workspace, store] = [workspaceAt(root, settings), new Store()];
  workspace.edit(unsaved, store.resume(workspace));
  const result = action(workspace);
  store.save(workspace);
  return result;
}

const sourcesOf = (workspace) => workspace.files().filter(isSourceFile);
const findings = (workspace, files = sourcesOf(workspace)) =>
  files.flatMap((file) =>
    Object.entries(rules).flatMap(([rule, each]) =>
      findingsOf(each, workspace, file, {}).map((it) => ({ file, rule, ...it })),
    ),
  );
const cacheOf = (root) => fs.readdirSync(path.join(root, ".hermetic_cache"));

const STEPS = Number(process.env.HERMETIC_STORE_STEPS ?? 40);
const SEED = Number(process.env.HERMETIC_STORE_SEED ?? 1);

it.each([{}, { strict: true }])(
  "finds what a fresh workspace finds, live and from the store, with settings %j",
  (settings) => {
    const root = makeChangingProject();
    const live = workspaceAt(root, settings);
    const seen = new Set();
    const step = fc.record({ changes: commit, use: fc.constantFrom("all", "all", "some", "editor"), pick: fc.nat() });
    const steps = fc.sample(step, {
      seed: settings.strict ? SEED + 1 : SEED,
      numRuns: settings.strict ? STEPS / 2 : STEPS,
    });
    for (const [position, { changes, use, pick }] of steps.entries()) {
      applyCommit(root, changes);
      const label = `step ${position}: ${JSON.stringify(changes)}`;
      const fresh = workspaceAt(root, settings);
      const expected = findings(fresh);
      for (const { rule, messageId } of expected) seen.add(`${rule} ${messageId}`);
      live.edit(undefined, live.disk.refresh());
      expect(findings(live), label).toEqual(expected);

      const sources = sourcesOf(fresh);
      const file = sources[pick % sources.length];
      const files = use === "all" ? sources : [file];
      expect(
        resumed(root, (it) => findings(it, files), { settings }),
        label,
      ).toEqual(findings(fresh, files));
      if (use !== "editor") continue;
      // It opens on a text that is not saved, and then goes back to the one that is.
      const unsaved = { file, text: "" };
      const edited = findings(new Workspace(new Disk(root), settings, unsaved));
      const edit = (workspace) => [findings(workspace), (workspace.edit(undefined), findings(workspace))];
      expect(resumed(root, edit, { unsaved, settings }), label).toEqual([edited, expected]);
    }
    expect(seen.size, [...seen].join()).toBeGreaterThan(5);
  },
);

it("parses only what a commit reaches, and no file for one that changes no code", () => {
  const root = makeChangingProject();
  const [python, typescript] = [
    (value) => `def helper():\n    return ${value}\n`,
    (value) => `export const helper = () => ${value};\n`,
  ];
  const parsedAfter = (files) => {
    writeFiles(root, files);
    const parsed = vi.spyOn(FactsCache.prototype, "ofText");
    resumed(root, findings);
    const count = new Set(parsed.mock.calls.map(([, file]) => file)).size;
    parsed.mockRestore();
    return count;
  };
  const all = parsedAfter({
    "docs/index.md": "",
    "locale/fr.po": "",
    "books/helper.py": python(1),
    "web/helper.ts": typescript(1),
  });
  expect(all).toBeGreaterThan(20);
  expect(parsedAfter({ "README.md": "# Loans\n", "docs/new.md": "", "locale/de.po": "" })).toBe(0);
  expect(parsedAfter({ "books/helper.py": python(1000) })).toBeLessThan(5);
  expect(parsedAfter({ "web/helper.ts": typescript(1000) })).toBeLessThan(5);
});

it("finds what a fresh workspace finds after each edit to a function's body", () => {
  const root = makeChangingProject();
  writeFiles(root, { "web/main.ts": 'import "./ready";\n' });
  const files = ["web/ready.ts", "web/helpers.ts"];
  const seen = new Set();
  for (const changes of BODY_EDITS) {
    applyCommit(root, changes);
    const expected = findings(workspaceAt(root), files);
    for (const { rule } of expected) seen.add(rule);
    expect(
      resumed(root, (it) => findings(it, files)),
      JSON.stringify(changes),
    ).toEqual(expected);
  }
  expect([...seen]).toEqual(expect.arrayContaining(["no-import-time-query", "no-circular-import"]));
});

it("loads no importer again after an edit to a body that no load entered", () => {
  const root = makeChangingProject();
  const [entered] = BODY_EDITS[0].filter(({ write }) => write === "web/helpers.ts");
  const parsedAfter = (text) => {
    writeFiles(root, { "web/helpers.ts": text, "web/ready.ts": 'import { prepare } from "./helpers";\nprepare();\n' });
    const parsed = vi.spyOn(FactsCache.prototype, "ofText");
    resumed(root, (it) => findings(it, ["web/ready.ts"]));
    const files = parsed.mock.calls.map(([, file]) => file);
    parsed.mockRestore();
    return files;
  };
  parsedAfter(entered.text);
  expect(parsedAfter(entered.text.replace("books", "loans"))).not.toContain("web/ready.ts");
  expect(parsedAfter(entered.text.replace("return", "Date.now();\n  return"))).toContain("web/ready.ts");
});

const calls: string[] = [];
const lengthOf = stored(
  "test length",
  (workspace, file) => (calls.push(`length ${file}`), workspace.read(file)?.length),
);
const total = stored("test total", (workspace) => {
  calls.push("total");
  return workspace.files().reduce((sum, file) => sum + lengthOf(workspace, file), 0);
});
const askTotal = (workspace) => workspace.answer("test", "", (view) => (calls.push("answer"), total(view)));

it("does again only what a change reaches, and stops where a summary stays the same", () => {
  const root = makeProject({ a: "12", b: "345" });
  const after = (files, removed = []) => {
    writeFiles(root, files);
    for (const file of removed) fs.rmSync(path.join(root, file));
    calls.length = 0;
    return [resumed(root, askTotal), ...calls];
  };
  expect(after({})).toEqual([5, "answer", "total", "length a", "length b"]);
  expect(after({})).toEqual([5]);
  expect(after({ a: "21" })).toEqual([5, "length a"]);
  expect(after({ a: "1" })).toEqual([4, "length a", "total", "answer"]);
  expect(after({ c: "" })).toEqual([4, "total", "length c"]);
  expect(after({}, ["b"])).toEqual([1, "length b", "total", "answer"]);
});

it("is right when an older process saves after a newer one", () => {
  const root = makeProject({ a: "1", b: "22" });
  resumed(root, askTotal);
  writeFiles(root, { a: "333" });
  const older = resumed(root, (workspace) => {
    const total = askTotal(workspace);
    writeFiles(root, { a: "1", b: "4444" });
    expect(resumed(root, askTotal)).toBe(5);
    writeFiles(root, { c: "55555" });
    expect(resumed(root, askTotal)).toBe(10);
    return total;
  });
  expect([older, resumed(root, askTotal)]).toEqual([5, 10]);
});

it("goes on from a store that it can no longer write", () => {
  const root = makeProject({ a: "1", b: "22" });
  resumed(root, askTotal);
  const before = cacheOf(root);
  vi.spyOn(fs, "renameSync").mockImplementation(() => {
    throw Object.assign(new Error("read-only file system"), { code: "EROFS" });
  });
  const totals = ["333", "4444", "1"].map((a) => (writeFiles(root, { a }), resumed(root, askTotal)));
  expect(totals).toEqual([5, 6, 3]);
  expect(cacheOf(root)).toEqual(before);
});

it("does not believe another version's store, though its checksum is right", () => {
  const root = makeProject({ a: "1" });
  resumed(root, askTotal);
  const file = path.join(
    root,
    ".hermetic_cache",
    cacheOf(root).find((name) => name.startsWith("store-")),
  );
  const entry = fs.readFileSync(file);
  const body = entry.subarray(entry.indexOf("\n") + 1);
  fs.writeFileSync(file, Buffer.concat([Buffer.from(`${hashOf("another version", root, body)}\n`), body]));
  calls.length = 0;
  expect([resumed(root, askTotal), ...calls]).toEqual([1, "answer", "total", "length a"]);
});

it("sees a change that keeps a file's size and the time of its last write", async () => {
  const root = makeProject({ a: "old" });
  const file = path.join(root, "a");
  const text = (workspace) => workspace.answer("test", "a", (view) => view.read("a"));
  fs.utimesSync(file, 1, 1);
  // Long enough for its stamp to be trusted.
  await new Promise((resolve) => setTimeout(resolve, 60));
  expect(resumed(root, text)).toBe("old");
  fs.writeFileSync(file, "new");
  fs.utimesSync(file, 1, 1);
  expect(resumed(root, text)).toBe("new");
});

it("does not trust the stamp of a file that has only just been written", () => {
  const root = makeProject({ a: "old" });
  const stats = fs.statSync(path.join(root, "a"));
  // A clock that stands still, so that the second write leaves the same times.
  vi.spyOn(Date, "now").mockReturnValue(stats.ctimeMs);
  vi.spyOn(fs, "statSync").mockReturnValue(stats);
  const text = (workspace) => workspace.answer("test", "a", (view) => view.read("a"));
  expect(resumed(root, text)).toBe("old");
  writeFiles(root, { a: "new" });
  expect(resumed(root, text)).toBe("new");
});

it("distrusts what it saved about a file that changed during the run", async () => {
  const root = makeProject({ a: "old" });
  await new Promise((resolve) => setTimeout(resolve, 60));
  const ask = (question) => (workspace) => workspace.answer(question, "a", (view) => view.read("a"));
  resumed(root, ask("first"));
  resumed(root, (workspace) => (writeFiles(root, { a: "new" }), ask("second")(workspace)));
  expect(resumed(root, ask("first"))).toBe("new");
  writeFiles(root, { a: "old" });
  expect(resumed(root, ask("second"))).toBe("old");
});

it("warns of a broken config for as long as an answer rests on it", () => {
  const root = makeProject({ "a.json": "{", choice: "a.json" });
  const broken = (workspace) => {
    workspace.answer("test", "", (view) => readJson(view, view.read("choice")));
    return brokenConfigFiles(workspace).map(({ file }) => file);
  };
  expect([resumed(root, broken), resumed(root, broken)]).toEqual([["a.json"], ["a.json"]]);
  writeFiles(root, { choice: "b.json" });
  expect(resumed(root, broken)).toEqual([]);
});

it("stays the same size while files are edited, added and removed, and clears what old versions left", () => {
  const root = makeChangingProject();
  writeFiles(root, { ".hermetic_cache/results-old": "", ".hermetic_cache/abandoned.tmp": "" });
  fs.utimesSync(path.join(root, ".hermetic_cache/abandoned.tmp"), 1, 1);
  const live = workspaceAt(root);
  const sizes = [0, 1, 2, 3, 4, 5].map((round) => {
    for (const extension of ["py", "ts"])
      fs.rmSync(path.join(root, `books/new${round - 1}.${extension}`), { force: true });
    writeFiles(root, {
      [`books/new${round}.py`]: "from . import a\n",
      [`books/new${round}.ts`]: 'import "../web/db";\n',
    });
    applyCommit(root, [{ shift: "books/a.py" }, { shift: "web/db.ts" }]);
    resumed(root, findings);
    live.edit(undefined, live.disk.refresh());
    findings(live);
    const saved = resumed(root, ({ computations }) => computations.saved.size);
    return { entries: cacheOf(root).length, saved, live: [...live.computations.members()].length };
  });
  expect(cacheOf(root).filter((name) => /old$|tmp$/.test(name))).toEqual([]);
  for (const measure of ["entries", "saved", "live"])
    expect(sizes[5][measure], measure).toBeLessThanOrEqual(sizes[1][measure] * 1.02);
});

it("takes ranked items lowest first", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(20)), (ranks) => {
      const queue = new RankQueue();
      for (const rank of ranks) queue.add({ rank });
      expect([...ranks.map(() => queue.take().rank), queue.take()]).toEqual([
        ...ranks.toSorted((a, b) => a - b),
        undefined,
      ]);
    }),
    { seed: 1 },
  );
});

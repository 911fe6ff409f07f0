import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { exportOf, sourcesMissingFrom } from "../../../scripts/ecosystem/clones.js";
import { Records } from "../../../scripts/ecosystem/records.js";
import { summaryOf } from "../../../scripts/ecosystem/summary.js";
import { makeProject, repository, writeFiles } from "../../support/project.js";
import { commitIn, ecosystem, git, queries } from "./support.js";

const RULE = "hermetic/no-import-time-query";
const COMMIT = "a".repeat(40);

const finding = (file, fields = {}) => ({
  file,
  line: 2,
  rule: RULE,
  messageId: "query",
  level: "error",
  message: "Old words.",
  verdict: null,
  reason: "",
  ...fields,
});
const judged = (file, verdict, fields = {}) => finding(file, { verdict, reason: `It is ${verdict}.`, ...fields });
const firstLook = (findings, fields = {}) => ({ firstLook: { analyzer: "0123456789", findings, ...fields } });
const recordOf = (fields) => ({ repository: "acme/shop", language: "python", commit: COMMIT, ...fields });

/** A clone of acme/shop, which is in batch 1 if a record is given. */
function setUp(files, fields = undefined) {
  const root = makeProject({});
  const commit = commitIn(path.join(root, "clones/acme+shop"), files);
  if (fields) writeFiles(root, { "records/1/acme+shop.json": JSON.stringify(recordOf({ commit, ...fields })) });
  const record = () => JSON.parse(fs.readFileSync(path.join(root, "records/1/acme+shop.json"), "utf8"));
  const command = (args = "") => {
    const { status, output } = ecosystem(root, `--records records --clones clones ${args}`);
    const plain = output.replaceAll(`${root}/`, "").replaceAll(commit.slice(0, 10), "COMMIT");
    // The rule's tests have its wording, and the summary's have its layout.
    const lines = plain
      .replace(/Importing this module.*/g, "…")
      .replace(/ +\|/g, " |")
      .split("\n");
    return { status, lines: lines.filter((line) => !/^$|^\| (Batch|-)|^Errors and warnings/.test(line)) };
  };
  return { root, commit, record, command };
}

const FILES_LINE = "  Its files are in cache/hermetic-ecosystem/acme+shop@COMMIT";
const RECORDED_LINE = "  Recorded in records/1/acme+shop.json";

it("pins a project, and takes its first look at that commit only when told to record it", () => {
  const { root, commit, record, command } = setUp({ "a.py": queries("count") });
  expect(command("--add acme/shop --batch 1 --language python")).toEqual({
    status: 0,
    lines: ["Added acme/shop at COMMIT to batch 1."],
  });
  commitIn(path.join(root, "clones/acme+shop"), { "later.py": queries("count") });
  expect(command()).toEqual({
    status: 2,
    lines: ["Cannot check acme/shop: it has had no first look, and only --record takes one"],
  });

  const row = "| 1 | python | 1 | 0 | 0 / 0 / 0 / 1 | 0 / 0 / 0 / 0 | 0 |";
  const rest = [FILES_LINE, "First looks", row, "Now", row];
  const unjudged = `  ? a.py:2 error ${RULE}: …`;
  expect(command("--record --batch 1")).toEqual({
    status: 0,
    lines: ["acme/shop: first look, 1 without a verdict", unjudged, RECORDED_LINE, ...rest],
  });
  const findings = [finding("a.py", { message: expect.stringContaining("User.objects.count()") })];
  expect(record()).toEqual(recordOf({ commit, ...firstLook(findings, { analyzer: expect.any(String) }) }));
  expect(command("acme/shop")).toEqual({
    status: 0,
    lines: ["acme/shop: 0 new, 0 gone, 1 without a verdict", unjudged, ...rest],
  });
});

it("fails on a difference until it is recorded, carries verdicts over, and keeps the first look", () => {
  const files = { "kept.py": queries("count"), "new.py": queries("count"), "raised.py": queries("count") };
  const first = firstLook([
    judged("gone.py", "false"),
    judged("kept.py", "useful"),
    judged("raised.py", "useful", { level: "warning" }),
  ]);
  const { record, command } = setUp(files, first);
  const differences = [
    "acme/shop: 2 new, 2 gone, 1 without a verdict",
    `  - gone.py:2 error ${RULE} (false): Old words.`,
    `  - raised.py:2 warning ${RULE} (useful): Old words.`,
    `  + new.py:2 error ${RULE}: …`,
    `  + raised.py:2 error ${RULE} (useful): …`,
  ];
  const rest = [
    FILES_LINE,
    "First looks",
    "| 1 | python | 1 | 1 | 1 / 0 / 1 / 0 | 1 / 0 / 0 / 0 | 0 |",
    "Now",
    "| 1 | python | 1 | 0 | 2 / 0 / 0 / 1 | 0 / 0 / 0 / 0 | 0 |",
  ];
  expect(command()).toEqual({ status: 1, lines: [...differences, ...rest] });
  expect(record().expected).toBeUndefined();

  expect(command("--record")).toEqual({ status: 0, lines: [...differences, RECORDED_LINE, ...rest] });
  const message = expect.stringContaining("User.objects.count()");
  expect(record().firstLook).toEqual(first.firstLook);
  expect(record().expected.findings).toEqual([
    judged("kept.py", "useful", { message }),
    finding("new.py", { message }),
    judged("raised.py", "useful", { message }),
  ]);
  expect(command().status).toBe(0);
});

it("records a crash without losing verdicts, and gives no first look to a project that was tuned on", () => {
  const findings = [judged("a.py", "useful")];
  const { commit, record, command } = setUp({ "README.md": "" }, { expected: { findings } });
  expect(command().status).toBe(1);
  expect(command("--record").status).toBe(0);
  expect(record()).toEqual(recordOf({ commit, expected: { crash: expect.stringContaining("no Python"), findings } }));
  expect(command()).toEqual({
    status: 0,
    lines: [
      `acme/shop: still crashes: ${record().expected.crash}`,
      "Now",
      "| 1 | python | 1 | 0 | 0 / 0 / 0 / 0 | 0 / 0 / 0 / 0 | 1 |",
    ],
  });
});

it("says how to get a missing clone or commit, and goes on", () => {
  const { root, command } = setUp({ "a.py": "" }, { commit: COMMIT, ...firstLook([]) });
  writeFiles(root, { "records/1/acme+blog.json": JSON.stringify(recordOf({ repository: "acme/blog" })) });
  expect(command("--record")).toEqual({
    status: 2,
    lines: [
      "Cannot check acme/blog: there is no clone. Run: git clone --bare https://github.com/acme/blog.git clones/acme+blog",
      `Cannot check acme/shop: its clone lacks the commit. Run: git -C clones/acme+shop/.git fetch https://github.com/acme/shop.git ${COMMIT}`,
    ],
  });
  expect(fs.readdirSync(path.join(root, "cache/hermetic-ecosystem"))).toEqual([]);
});

it.each([
  ["--add acme/Shop --batch 2 --language python", "Cannot add acme/Shop: it is in batch 1 already"],
  ["--add acme/blog --batch 2 --language go", "Cannot add acme/blog: it needs --language, with python or javascript"],
  ["--batch 2", "There are no projects in records/2."],
  ["acme/blog", "There is no project acme/blog in records."],
])("refuses %s", (args, message) => {
  expect(setUp({ "a.py": "" }, {}).command(args)).toEqual({ status: 2, lines: [message] });
});

describe("an export", () => {
  it.each(
    [".", "repo"].flatMap((folder) => [
      [folder, "--bare"],
      [folder, ""],
    ]),
  )("comes from a clone in %s %s", (folder, flag) => {
    const [source, root] = [makeProject({}), makeProject({})];
    const commit = commitIn(source, { ".gitignore": "kept.py\n", "shop/kept.py": "x = 1\n" });
    git(root, `clone --quiet ${flag} ${source} ${path.join("acme+shop", folder)}`);
    const exported = exportOf(recordOf({ commit }), root, path.join(root, "exports"));
    expect(fs.readFileSync(path.join(exported, "shop/kept.py"), "utf8")).toBe("x = 1\n");
    expect(git(exported, "rev-parse --show-toplevel")).toBe(exported);
    expect(git(exported, "ls-files --cached --ignored --exclude-standard")).toBe("shop/kept.py");
  });

  it("names a file that a partial clone lacks, and does not fetch it", () => {
    const [source, root] = [makeProject({}), makeProject({})];
    const commit = commitIn(source, { "large.py": "x = 1\n".repeat(1000), "small.py": "import large\n" });
    git(source, "config uploadpack.allowFilter true");
    git(root, `clone --quiet --bare --filter=blob:limit=1k file://${source} acme+shop`);
    const exported = exportOf(recordOf({ commit }), root, path.join(root, "exports"));
    expect(fs.readdirSync(exported)).toEqual([".git", "small.py"]);
    expect(sourcesMissingFrom(exported)).toEqual(["large.py"]);
  });
});

describe("the records", () => {
  it("are summed up with no clones", () => {
    const warning = (verdict) => judged("w.py", verdict, { level: "warning" });
    const records = {
      "10/acme+wiki": firstLook([], { crash: "out of memory" }),
      "2/acme+shop": {
        ...firstLook([judged("a.py", "useful"), judged("a.py", "pointless"), judged("b.py", "false")]),
        // A verdict that is given to the first look later holds here too.
        expected: { findings: [finding("a.py"), warning("false")] },
      },
      "2/acme+site": { language: "javascript", ...firstLook([finding("a.ts"), warning("pointless")]) },
      "2/acme+waiting": {},
    };
    const files = Object.entries(records).map(([name, fields]) => [
      `${name}.json`,
      JSON.stringify(recordOf({ repository: path.basename(name).replace("+", "/"), ...fields })),
    ]);
    const { status, output } = ecosystem(makeProject(Object.fromEntries(files)), "--summary --records .");
    expect(status).toBe(0);
    expect(output).toBe(`First looks

| Batch | Language   | Projects | With an unwanted error | Errors        | Warnings      | Crashes |
| ----- | ---------- | -------- | ---------------------- | ------------- | ------------- | ------- |
| 2     | python     | 1        | 1                      | 1 / 1 / 1 / 0 | 0 / 0 / 0 / 0 | 0       |
| 2     | javascript | 1        | 0                      | 0 / 0 / 0 / 1 | 0 / 1 / 0 / 0 | 0       |
| 2     | both       | 2        | 1                      | 1 / 1 / 1 / 1 | 0 / 1 / 0 / 0 | 0       |
| 10    | python     | 1        | 0                      | 0 / 0 / 0 / 0 | 0 / 0 / 0 / 0 | 1       |

Now

| Batch | Language   | Projects | With an unwanted error | Errors        | Warnings      | Crashes |
| ----- | ---------- | -------- | ---------------------- | ------------- | ------------- | ------- |
| 2     | python     | 1        | 0                      | 1 / 0 / 0 / 0 | 0 / 0 / 1 / 0 | 0       |
| 2     | javascript | 1        | 0                      | 0 / 0 / 0 / 1 | 0 / 1 / 0 / 0 | 0       |
| 2     | both       | 2        | 0                      | 1 / 0 / 0 / 1 | 0 / 1 / 1 / 0 | 0       |
| 10    | python     | 1        | 0                      | 0 / 0 / 0 / 0 | 0 / 0 / 0 / 0 | 1       |

Errors and warnings are useful / pointless / false / without a verdict. Verdicts are model-labelled.
`);
  });

  it.each([
    [
      firstLook([judged("a.py", "true")]),
      '/firstLook/findings/0/verdict must be equal to one of the allowed values: ["useful","pointless","false",null]',
    ],
    [firstLook([judged("a.py", "false", { reason: "" })]), "the verdict on a.py:2 has no reason"],
    [{ expect: {} }, 'must NOT have additional properties: "expect"'],
    [{ repository: "acme/blog" }, "it belongs in ROOT/1/acme+blog.json"],
  ])("are refused for mistake %#", (fields, problem) => {
    const root = makeProject({ "1/acme+shop.json": JSON.stringify(recordOf(fields)) });
    const message = `Cannot read ROOT/1/acme+shop.json: ${problem}`.replaceAll("ROOT", root);
    expect(() => new Records(root).all()).toThrow(expect.objectContaining({ message }));
  });

  it("that are committed can be read", () => {
    expect(summaryOf(new Records(path.join(repository, "ecosystem")).all())).toMatch(/^\| tuned +\| both +\| 14 /m);
  });
});

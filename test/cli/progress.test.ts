import { expect, it } from "vitest";
import { HERMETIC } from "../support/cli.js";
import { makeProject, run } from "../support/project.js";

const CLEAR = "\r\x1b[2K";
const REPORT = "Checked 2 files: no problems.\nTest runners: none recognised\nDatabases: none recognised\n";
const WARNING = "hermetic: cannot read pyproject.toml:1:5: Invalid TOML document: invalid value\n";

// The command's clock is replaced, so nothing here depends on how long it really takes.
const root = makeProject({
  "slow.cjs": "let now = 2000;\nperformance.now = () => (now += 100);\n",
  "quick.cjs": "performance.now = () => 1999;\n",
  "terminal.py": "import pty, sys\npty.spawn(sys.argv[1:])\n",
  "app/a.py": "import b\n",
  "app/b.py": "",
  "pyproject.toml": "a = ?\n",
});

function shown(clock: string, launcher = "") {
  const env = { NODE_OPTIONS: `--require ./${clock}.cjs`, TERM: "xterm", NO_COLOR: "1" };
  return run(root, `${launcher} ${HERMETIC} check app 2>&1 </dev/null`, env).stdout.replaceAll("\r\n", "\n");
}

it("shows a long run's progress on a terminal, and clears it before a warning and the report", () => {
  const frames = shown("slow", "python terminal.py").split(CLEAR);
  expect(frames.filter((frame) => frame.includes("\n"))).toEqual([WARNING, REPORT]);
  expect(frames.at(-1)).toBe(REPORT);
  expect([...new Set(frames.flatMap((frame) => /^Finding files|\d\/2 files/.exec(frame)?.[0] ?? []))]).toEqual([
    "Finding files",
    "0/2 files",
    "1/2 files",
    "2/2 files",
  ]);
  expect(frames.at(-2)).toMatch(/^Checking \[#{20}\] 2\/2 files \(\d+ read, \d+ s\)$/);
});

it("shows none for a short run, nor in a pipe", () => {
  expect([shown("quick", "python terminal.py"), shown("slow")]).toEqual([WARNING + REPORT, WARNING + REPORT]);
});

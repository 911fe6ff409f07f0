import { describe, expect, it } from "vitest";
import { configWith, ESLINT, HERMETIC } from "../support/cli.js";
import { makeProject, run } from "../support/project.js";

describe.runIf(process.platform === "linux")("under ulimit -v of 8 GB", () => {
  const root = makeProject({
    "eslint.config.mjs": configWith(),
    "random.py": "SEED = 1\n",
    "draw.py": "#!/usr/bin/env python\nimport random\nrandom.random()\n",
  });
  const limited = (command: string, env = {}) => run(root, `ulimit -v 8000000 && ${command}`, env);

  it.each([
    ["check", 1],
    ["graph", 0],
  ])("hermetic %s does what it does with no limit", (command, status) => {
    expect(limited(`${HERMETIC} ${command}`)).toEqual({ ...run(root, `${HERMETIC} ${command}`), status });
  });

  it("eslint works, or names the variable that makes it work", () => {
    const expected = run(root, `${ESLINT} .`);
    const first = limited(`${ESLINT} .`);
    const [, NODE_OPTIONS] = /set NODE_OPTIONS=(\S+)\./.exec(first.stderr) ?? [];
    expect(NODE_OPTIONS ? limited(`${ESLINT} .`, { NODE_OPTIONS }) : first).toEqual({ ...expected, status: 1 });
  });
});

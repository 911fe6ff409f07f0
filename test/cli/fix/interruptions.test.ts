import { spawnSync } from "node:child_process";
import path from "node:path";
import { expect, it } from "vitest";
import { hermetic, snapshot } from "../../support/fixes.js";
import { makeProject, repository } from "../../support/project.js";

const OLD = "x = 1  # eslint-disable-line hermetic/no-circular-import\n";
const NEW = "x = 1\n";

/** Runs `--fix`, and has it send itself a signal just after it has replaced the first file. */
function interrupted(signal: string) {
  const root = makeProject({ "a.py": OLD, "b.py": OLD });
  const preload = `
    import fs from "node:fs";
    const { renameSync } = fs;
    fs.renameSync = (from, to) => (renameSync(from, to), to.endsWith("a.py") && process.kill(process.pid, "${signal}"));
  `;
  const command = [path.join(repository, "dist/src/cli/main.js"), "check", "--fix"];
  const args = ["--import", `data:text/javascript,${encodeURIComponent(preload)}`, ...command];
  return { root, result: spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" }) };
}

it.each(["SIGINT", "SIGTERM"])("finishes writing, says so, and then dies of %s", (signal) => {
  const { root, result } = interrupted(signal);
  expect(result).toMatchObject({ signal, stdout: "", stderr: "Fixed a.py\nFixed b.py\n" });
  expect(snapshot(root)).toEqual({ "a.py": NEW, "b.py": NEW });
});

it("leaves each file old or new when it is killed, and the next run tidies up", () => {
  const { root } = interrupted("SIGKILL");
  const { "a.py": a, "b.py": b, ...litter } = snapshot(root);
  expect([a, b, Object.values(litter)]).toEqual([NEW, OLD, [NEW]]);
  expect(hermetic(root, "check --fix").stderr).toBe("Fixed b.py\n");
  expect(snapshot(root)).toEqual({ "a.py": NEW, "b.py": NEW });
});

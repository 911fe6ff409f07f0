import path from "node:path";
import { expect } from "vitest";
import { repository, run, writeFiles } from "../../support/project.js";

/** Runs `npm run ecosystem` as from `cwd`, where it also keeps what it stores. */
export const ecosystem = (cwd: string, args: string) =>
  run(repository, `node --import tsx scripts/ecosystem/main.ts ${args}`, {
    INIT_CWD: cwd,
    HERMETIC_ECOSYSTEM_STORE: path.join(cwd, "store"),
    XDG_CACHE_HOME: path.join(cwd, "cache"),
  });

export const queries = (call: string) =>
  `from django.contrib.auth.models import User\nVALUE = User.objects.${call}()\n`;

export function git(cwd, args) {
  const { status, stdout, output } = run(cwd, `git -c user.name=Test -c user.email=test@example.com ${args}`);
  expect(status, output).toBe(0);
  return stdout.trim();
}

export function commitIn(folder, files) {
  writeFiles(folder, files);
  for (const args of ["init --quiet", "add --all --force", "commit --quiet --message change"]) git(folder, args);
  return git(folder, "rev-parse HEAD");
}

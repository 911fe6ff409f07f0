/** Environment variables that a run of the tests leaves unset, since nothing in the project gives them a value. */
import { posix } from "node:path";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { ancestorsOf, folderOf } from "../../../project/paths.js";
import { fileIndex } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { ciFiles } from "../../../project/ci-files.js";
import type { TestModules } from "./test-modules.js";

/** A machine, a runner or a CI service may set them. */
const SET_FROM_OUTSIDE = /^(CI|TZ|OS|LANG|TERM|USER|MODE|DEV|PROD|SSR)$|^(NODE|JEST|GITHUB|RUNNER|npm)_|TEST|ENV$/;
/** An assignment, a key, or a name in quotes. */
const MAY_SET = /\b[A-Z][A-Z\d_]+(?=["'`]|\s*(:|(\?\?|\|\|)?=(?!=)))/g;
const HOLDS_VARIABLES = /^(\.env|package\.json$|Makefile$|justfile$|Dockerfile|(docker-)?compose)|\.(env|sh|toml)$/i;

const bySetName = fileIndex(
  "variables set",
  (workspace) => javascriptLayout(workspace).files,
  (workspace, file) => [...new Set(workspace.read(file)?.match(MAY_SET))],
);

function textOfSettings(workspace: Workspace, home: string): string {
  const folders = ancestorsOf(posix.join(home, "package.json"));
  const own = workspace
    .files()
    .filter((file) => HOLDS_VARIABLES.test(posix.basename(file)) && folders.includes(folderOf(file)));
  return [...own, ...ciFiles(workspace)].map((file) => workspace.read(file) ?? "").join("\n");
}

export function isNeverSet({ workspace, run }: TestModules, name: string): boolean {
  return (
    /^[A-Z][A-Z\d_]+$/.test(name) &&
    !SET_FROM_OUTSIDE.test(name) &&
    !(name in (run.command?.env ?? {})) &&
    !workspace.getFor(textOfSettings, run.rootDirectory).includes(name) &&
    bySetName.filesWith(workspace, name).length === 0
  );
}

/** A test runs under one of the project's settings modules, so a value that they all give decides its conditions. */
import type { Value } from "../../model/values.js";
import { pythonLayout } from "../../project/python/layout.js";
import { TEST_FILE } from "../../project/python/search-path.js";
import { fileIndex } from "../../project/text-search.js";
import { agreedSetting } from "../../libraries/python/django/settings.js";
import { isFresh, knowsProject } from "../../libraries/python/fresh-state.js";
import type { PythonRun } from "./run.js";

const SET_BY_RUNNERS = /^(DEBUG|EMAIL_BACKEND)$/;
/** It looks behind only from a capital, since doing so at every character takes a second in a large project. */
const ASSIGNS_SETTING =
  /\b[A-Z](?:(?<=\bsettings\..)\w*(?= *=[^=])|(?<=\bsettings, *["'].)\w*(?=["'] *,)|(?=\w* *=)(?<=\boverride_settings\([^)]{0,500}.)\w*)/g;

/** A custom runner or an app's start-up may change a setting, out of a test's sight. */
const assignments = fileIndex(
  "assigned settings",
  (workspace) => pythonLayout(workspace).files.filter((file) => !TEST_FILE.test(file)),
  (workspace, file) => {
    const text = workspace.read(file) ?? "";
    return text.includes("settings") ? [...(text.match(ASSIGNS_SETTING) ?? [])] : [];
  },
);

export function settingInTest(run: PythonRun, name: string): Value | undefined {
  if (!knowsProject(run) || !isFresh(run, "settings") || SET_BY_RUNNERS.test(name)) return undefined;
  // One look at the main module rules most settings out.
  if (run.environment.setting(name).kind !== "constant") return undefined;
  const value = agreedSetting(run, name);
  return value?.kind === "constant" && assignments.filesWith(run.modules.workspace, name).length === 0
    ? value
    : undefined;
}

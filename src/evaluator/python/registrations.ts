/** A run sees no other module's writes, so it must ask for what they have registered with a shared object. */
import { importersOf } from "../../project/python/importers.js";
import { pythonFilesMatching } from "../../project/python/text-search.js";
import { perKey } from "../../project/workspace.js";
import { REGISTRATION } from "../../libraries/python/registrations.js";
import type { PythonRun } from "./run.js";

const TEST_CODE = /(^|\/)(tests?(\/|\.py$|_)|conftest\.py$)|_tests?\.py$/;

/** The application's modules with such a text, if something imports them. */
const registeringFiles = perKey((workspace, pattern: RegExp): string[] =>
  pythonFilesMatching(workspace, pattern).filter(
    (file) =>
      !TEST_CODE.test(file) &&
      (file.endsWith("/models.py") || importersOf(workspace, file).some((importer) => !TEST_CODE.test(importer))),
  ),
);

export function gatherRegistrations(run: PythonRun, pattern: RegExp): void {
  if (run.gathered.has(pattern)) return;
  run.gathered.add(pattern);
  const { workspace, layout } = run.modules;
  const project = layout.projectOf(run.globals.module.path);
  for (const file of registeringFiles(workspace, pattern).filter((it) => layout.projectOf(it) === project)) {
    for (const [slots, entries] of run.modules.load(layout.moduleOf(file)).foreignWrites) {
      const registrations = [...entries].filter(([key]) => key.startsWith(REGISTRATION));
      run.store.adopt(new Map([[slots, new Map(registrations)]]));
    }
  }
}

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { compileSource } from "./compiled-source.js";

/** Compiles the source, and makes a folder that all the test files of one run share. */
export default function setup(project) {
  compileSource();
  project.onTestsRerun(compileSource);

  process.env.HERMETIC_THROW = "1";
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "hermetic-run-")));
  project.provide("sharedFolder", folder);
  return () => fs.rmSync(folder, { recursive: true, force: true });
}

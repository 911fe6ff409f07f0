import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** Makes a folder that all the test files of one run share. */
export default function setup({ provide }) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "hermetic-run-")));
  provide("sharedFolder", folder);
  return () => fs.rmSync(folder, { recursive: true, force: true });
}

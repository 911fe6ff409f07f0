import { findEarlyReadsInJavaScript, findEarlyReadsInPython } from "../src/checks/no-env-read-before-load/findings.js";
import { defineRule } from "../src/eslint/rule.js";

const READS = "This reads {{names}} before {{place}} loads the env file";
const help = "Load it in the first import of {{program}}, or read each variable when it is needed.";

export default defineRule({
  name: "no-env-read-before-load",
  description: "Disallow reading environment variables before the env file is loaded",
  messages: {
    crashes: { problem: `${READS}, so {{program}} fails to start.`, help },
    missing: { problem: `${READS}, so {{program}} goes on with no value.`, help },
    ignored: { problem: `${READS}, so {{program}} ignores what the file says.`, help },
    loadHere: "Load the env file in this module first.",
  },
  python: findEarlyReadsInPython,
  javascript: findEarlyReadsInJavaScript,
});

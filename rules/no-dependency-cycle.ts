import { dependencyCycles, javascriptDependencyCycles } from "../src/checks/no-dependency-cycle/findings.js";
import { CYCLE_HELP, CYCLE_SUGGESTIONS } from "../src/checks/shared/cycle-fixes.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-dependency-cycle",
  description: "Disallow modules and packages that import each other while they load",
  messages: {
    orderDependent: {
      problem: "{{when}}, this {{outcome}} (import cycle: {{cycle}}).",
      help: CYCLE_HELP,
    },
    moduleTangle: {
      problem: "{{count}} modules import each other while they load, as in {{cycle}}.",
      help: "Cut {{imports}}: move what is needed out of {{to}}, or import it inside a function.",
    },
    packageTangle: {
      problem: "{{count}} packages depend on each other, as in {{cycle}}.",
      help: "Cut {{imports}}: move what {{from}} needs out of {{to}}, or move the code that needs it there.",
    },
    ...CYCLE_SUGGESTIONS,
  },
  fixable: true,
  python: dependencyCycles,
  javascript: javascriptDependencyCycles,
});

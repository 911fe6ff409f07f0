import { dependencyCycles, javascriptDependencyCycles } from "../src/checks/no-dependency-cycle/findings.js";
import { CYCLE_SUGGESTIONS } from "../src/checks/shared/cycle-fixes.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-dependency-cycle",
  description: "Disallow modules and packages that import each other while they load",
  messages: {
    orderDependent: {
      problem: "{{when}}, this {{outcome}}. The cycle is {{cycle}}.",
      help: "Move what its modules share into a module of its own, or move one import into the function that needs it.",
    },
    moduleTangle: {
      problem: "{{count}} modules import each other while they load, as in {{cycle}}.",
      help: "The cheapest cut is {{imports}}: move what {{from}} needs out of {{to}}, or import it in the function that uses it.",
    },
    packageTangle: {
      problem: "{{count}} packages depend on each other, as in {{cycle}}.",
      help: "The cheapest cut is {{imports}}: move what {{from}} needs out of {{to}}, or move the code that needs it into {{to}}.",
    },
    ...CYCLE_SUGGESTIONS,
  },
  fixable: true,
  python: dependencyCycles,
  javascript: javascriptDependencyCycles,
});

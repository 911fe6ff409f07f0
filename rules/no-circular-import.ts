import { circularImports, circularJavaScriptImports } from "../src/checks/no-circular-import/findings.js";
import { CYCLE_HELP, CYCLE_SUGGESTIONS } from "../src/checks/shared/cycle-fixes.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-circular-import",
  description: "Disallow circular imports that crash when the project starts",
  messages: {
    crash: {
      problem: '{{start}} crashes here with "{{error}}" (import cycle: {{cycle}}).',
      help: CYCLE_HELP,
    },
    ...CYCLE_SUGGESTIONS,
  },
  fixable: true,
  python: circularImports,
  javascript: circularJavaScriptImports,
});

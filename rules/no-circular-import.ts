import { circularScriptImports } from "../src/analysis/cycles/javascript/index.js";
import { circularImports } from "../src/analysis/cycles/python/index.js";
import { CYCLE_CURES } from "../src/analysis/fixes/cycles.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  description: "Disallow circular imports that crash when the project starts",
  messages: {
    crash:
      '{{start}} crashes here with "{{exception}}". The ring is {{ring}}. Move what its modules share into a module of its own, or move one import into the function that needs it.',
    ...CYCLE_CURES,
  },
  fixable: true,
  python: circularImports,
  script: circularScriptImports,
});

import { findModelsBeforeSetup } from "../src/checks/no-models-before-setup/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

const CRASHES = "{{loader}} crashes, because this {{action}} before Django is set up: {{chain}}.";

export default defineRule({
  name: "no-models-before-setup",
  description: "Disallow importing models before Django is set up",
  messages: {
    beforeSetup: { problem: CRASHES, help: "Call django.setup() first." },
    duringSetup: {
      problem: CRASHES,
      help: "Move this into the function that needs it, or into an AppConfig's ready().",
    },
    translates: {
      problem: "{{loader}} crashes, because this translates text before Django is set up: {{chain}}.",
      help: "Use gettext_lazy.",
    },
    earlyLookUp: {
      problem: "Django's start-up crashes, because this looks a model up while models are still loading: {{chain}}.",
      help: "Import the model, name it in a string, or look it up inside a function.",
    },
    moveBelow: "Move the imports of models below Django's set-up.",
    setUpAbove: "Set Django up above this import.",
    moveIntoFunctions: "Import it inside the functions that use it.",
    moveIntoReady: "Import it in ready().",
  },
  fixable: true,
  python: findModelsBeforeSetup,
});

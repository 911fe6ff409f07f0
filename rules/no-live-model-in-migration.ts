import { findLiveModels } from "../src/checks/no-live-model-in-migration/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

const USE_APPS = "Get the model from the apps that the migration is given: apps.get_model(…).";
const CREATE_ROWS = "Create the rows with models from apps.get_model(…).";

export default defineRule({
  name: "no-live-model-in-migration",
  description: "Disallow migrations that query through today's model classes",
  messages: {
    fails: {
      problem: "This migration queries today's {{model}}, whose {{part}} does not exist until {{later}}: {{chain}}.",
      help: USE_APPS,
    },
    lacksField: {
      problem: "This migration queries today's {{model}}, which lost its {{part}} in {{later}}: {{chain}}.",
      help: USE_APPS,
    },
    willFail: {
      problem: "This migration queries today's {{model}}, so it breaks once that model gains a column: {{chain}}.",
      help: USE_APPS,
    },
    fixtureFails: {
      problem: "This migration loads a fixture into today's models, whose {{part}} does not exist until {{later}}.",
      help: CREATE_ROWS,
    },
    fixtureWillFail: {
      problem: "This migration loads a fixture into today's models, so it breaks once one of them gains a column.",
      help: CREATE_ROWS,
    },
    defaultFails: {
      problem: "This default queries today's {{model}}, whose {{part}} does not exist until {{later}}: {{chain}}.",
      help: "Add the field without this default, and fill it in a RunPython.",
    },
    useApps: "Get {{model}} from apps.get_model(…).",
  },
  python: findLiveModels,
});

import { findLostSessionWrites } from "../src/checks/no-lost-session-write/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-lost-session-write",
  description: "Disallow changes to the test client's session that are never saved",
  messages: {
    newCopy: {
      problem: "This change is lost, because each read of `{{session}}` gives a new copy.",
      help: "Keep the session in a variable, change that, and call its save().",
    },
    unsaved: {
      problem: "This copy of the session is never saved, so the client does not see the change.",
      help: "Call `{{session}}.save()` after changing it.",
    },
    save: "Save the changed session.",
  },
  python: findLostSessionWrites,
});

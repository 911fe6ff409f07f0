import { defineRule } from "../src/eslint/rule.js";

export default defineRule({ description: "Not written yet", messages: {}, python: () => [] });

import { findSlowHashers } from "../src/checks/prefer-fast-password-hasher/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "prefer-fast-password-hasher",
  description: "Prefer a fast password hasher in the settings that tests use",
  messages: {
    slowHasher: {
      problem: "The tests hash passwords with {{hasher}}, which is slow on purpose ({{place}}).",
      help: "Put MD5PasswordHasher first in PASSWORD_HASHERS, for the tests alone.",
    },
    useFastHasher: "Use MD5PasswordHasher in tests.",
  },
  python: findSlowHashers,
});

/** Tools that only compile their tests. */
import type { Tool } from "../tool.js";

export const tsd: Tool = {
  name: "tsd or Vitest's type check",
  packages: ["tsd", "vitest"],
  loads: [{ files: ["**/*.{test,spec}-d.*", "**/test-d/**"], role: "typesOnly", as: "a test of types" }],
};

export const tstyche: Tool = {
  name: "TSTyche",
  packages: ["tstyche"],
  loads: [{ files: ["**/*.tst.*", "**/{__typetests__,typetests}/**"], role: "typesOnly", as: "a test of types" }],
};

export const TSTYCHE_CONFIGS = ["tstyche.json", "tstyche.config.json"];

/** Their functions exist for the compiler's sake, and do nothing or throw when they are called. */
export const TYPE_ASSERTION_MODULES = /^(tstyche|tsd|tsd-lite)$/;

/** What a test of types asserts with, whoever checks it. */
export const TYPE_ASSERTION =
  /@ts-expect-error|\$Expect(Type|Error)\b|\b(expect|assert)(Type|Assignable)\w*\s*[<(]|\bExpect</;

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

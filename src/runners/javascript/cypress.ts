import { posix } from "node:path";
import { settingAt, textsOf } from "./data.js";
import { ownerConfig, ownerOf } from "./owner.js";
import { withExtensions, type JavaScriptRunner } from "./runner.js";

const CONFIGS = [...withExtensions("cypress.config", "ts js mjs cjs"), "cypress.json"];

export const cypress: JavaScriptRunner = {
  name: "cypress",
  title: "Cypress",
  modules: /^(@cypress\/|cypress(\/|$))/,
  configNames: /^cypress(([.-][\w-]+)*\.config\.[cm]?[jt]s|\.json)$/,
  configArguments: (path) => ["--config-file", path],
  starts: (program, args) => program === "cypress" && (args[0] === "run" || args[0] === "open"),
  collectors(context, invocation) {
    const { file, data } = ownerConfig(context, invocation, ["-C", "--config-file"], CONFIGS);
    const folder = file === undefined ? invocation.cwd : posix.dirname(file);
    return [
      textsOf(settingAt(data, "e2e", "specPattern"), ["cypress/{e2e,integration}/**"]),
      textsOf(settingAt(data, "component", "specPattern"), ["**/*.cy.{js,jsx,ts,tsx}"]),
    ].map((globs) => ownerOf(folder, file, globs));
  },
};

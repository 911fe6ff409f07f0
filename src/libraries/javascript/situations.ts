/** The situations that JavaScript code asks about before it uses the database. */
import { listOf } from "../../model/collections.js";
import type { Library } from "../../model/library.js";
import { fieldOf, type Machine } from "../../model/machine.js";
import { OWN_FLAGS, RAISED_FLAGS, type Situation } from "../../model/situations.js";
import { constant, external, FALSE, NONE, stringOf, TRUE, UNKNOWN, type Value } from "../../model/values.js";
import { IMPORT_META, PROCESS } from "./node.js";
import { GLOBAL } from "./standard-library/objects.js";

const BUILD_PHASE = "phase-production-build";
const VARIABLES = "%Variables";
const OCCASION = "%occasion";
const RAISED = "%raised";
/** Where Vite, Bun and SvelteKit offer the variables. */
const OTHER_HOLDERS = [IMPORT_META, external("$env/dynamic/private")];

export const environmentVariables: Library = {
  name: "environment variables",
  classes: {
    [VARIABLES]: {
      missing(machine, variables, name) {
        const pattern = stringOf(fieldOf(machine, variables, OCCASION)) === "build" ? OWN_FLAGS.build : OWN_FLAGS.tests;
        return pattern.test(name) ? fieldOf(machine, variables, RAISED) : UNKNOWN;
      },
    },
  },
};

/** One situation for each way to spell a flag. */
function situationsWith(
  occasion: keyof typeof OWN_FLAGS,
  variables: Record<string, string>,
  prepare?: (machine: Machine) => void,
): Situation[] {
  const known = Object.fromEntries<Value>(Object.entries(variables).map(([name, text]) => [name, constant(text)]));
  return RAISED_FLAGS.map((raised) => ({
    prepare(machine) {
      const fields = { ...known, [OCCASION]: constant(occasion), [RAISED]: constant(raised) };
      const environment = machine.newInstance(external(VARIABLES), fields);
      for (const holder of [PROCESS, ...OTHER_HOLDERS]) machine.setAttribute(holder, "env", environment);
      // A runner's or a build's worker gets none of the arguments that the project's own programs take.
      machine.setAttribute(
        PROCESS,
        "argv",
        listOf(machine, ["/node", "/another program", "--another-flag"].map(constant)),
      );
      prepare?.(machine);
    },
  }));
}

const nextBuild = situationsWith("build", { NEXT_PHASE: BUILD_PHASE, npm_lifecycle_event: "build" }, (machine) => {
  for (const module of ["next/constants", "next/constants.js", "next/dist/shared/lib/constants"]) {
    machine.setAttribute(external(module), "PHASE_PRODUCTION_BUILD", constant(BUILD_PHASE));
    machine.setAttribute(external(module), "PHASE_PRODUCTION_SERVER", constant("phase-production-server"));
    machine.setAttribute(external(module), "PHASE_DEVELOPMENT_SERVER", constant("phase-development-server"));
  }
});

const svelteKitBuild = situationsWith("build", { npm_lifecycle_event: "build" }, (machine) => {
  for (const module of ["$app/environment", "$app/env"]) {
    machine.setAttribute(external(module), "building", TRUE);
    machine.setAttribute(external(module), "browser", FALSE);
  }
});

/** Builds that load the application's modules, by the package that brings each. */
export const BUILDS: ReadonlyMap<string, Situation[]> = new Map([
  ["next", nextBuild],
  ["@sveltejs/kit", svelteKitBuild],
]);

/** Those builds set this too, but a guard against it alone leaves the tests exposed. */
export const PRODUCTION = situationsWith("build", { NODE_ENV: "production" });

/** All that Jest, Vitest and node:test set, since a guard names only the project's own runner. */
export const TESTS = situationsWith("tests", {
  NODE_ENV: "test",
  MODE: "test",
  VITEST: "true",
  JEST_WORKER_ID: "1",
  NODE_TEST_CONTEXT: "child-v8",
});

/** What holds in any build that loads server code, so that a condition on it guards against nothing there. */
export const [ON_A_BUILD_SERVER] = situationsWith("build", { NODE_ENV: "production" }, (machine) => {
  machine.setAttribute(external(GLOBAL), "window", NONE);
});

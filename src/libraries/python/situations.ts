/** The situations that Python code asks about before it uses the database. */
import { listOf } from "../../model/collections.js";
import type { Machine } from "../../model/machine.js";
import { words } from "../../model/names.js";
import { RAISED_FLAGS, type Situation } from "../../model/situations.js";
import { constant, external, fromTruth, NONE, TRUE, UNKNOWN, type Value } from "../../model/values.js";
import { APP_REGISTRY } from "./django/apps.js";
import { SETTINGS } from "./django/utilities.js";
import { partlyKnownMapping, SERVER_FLAG, TEST_FLAG } from "./standard-library/process.js";

function startProcess(machine: Machine, command: string, variables: Record<string, Value> = {}): void {
  const environment = partlyKnownMapping(machine, { [SERVER_FLAG]: NONE, ...variables });
  machine.setAttribute(external("sys"), "argv", listOf(machine, words(command).map(constant)));
  machine.setAttribute(external("os"), "environ", environment);
  machine.setAttribute(external("os"), "getenv", machine.attribute(environment, "get"));
}

const djangoCommands = words("migrate makemigrations collectstatic").map((name): Situation => ({
  prepare(machine) {
    startProcess(machine, `manage.py ${name}`);
  },
}));

const djangoTests = RAISED_FLAGS.map((raised): Situation => ({
  prepare(machine) {
    startProcess(machine, "manage.py test", { [TEST_FLAG]: constant(raised) });
    for (const name of words("TESTING IS_TESTING IS_TEST TEST_MODE RUNNING_TESTS UNIT_TESTING"))
      machine.setAttribute(SETTINGS, name, TRUE);
  },
}));

const pytest: Situation = {
  prepare(machine) {
    startProcess(machine, "pytest tests", { PYTEST_VERSION: machine.newInstance(external("builtins.object")) });
    machine.setAttribute(external("sys"), "modules", partlyKnownMapping(machine, { pytest: UNKNOWN }));
  },
};

/** Any module may load in these. */
export const pythonSituations: readonly Situation[] = [
  ...djangoCommands,
  ...djangoTests,
  pytest,
  { hasBlankState: true },
];

function registryWith(...raised: string[]): Situation {
  return {
    prepare(machine) {
      for (const flag of ["apps_ready", "models_ready", "ready"])
        machine.setAttribute(external(APP_REGISTRY), flag, fromTruth(raised.includes(flag)));
    },
  };
}

/** The steps of `django.setup()`, by what the app registry says of itself during each. */
export const START_UP = {
  loadingApps: registryWith(),
  loadingModels: registryWith("apps_ready"),
  runningReady: registryWith("apps_ready", "models_ready"),
};

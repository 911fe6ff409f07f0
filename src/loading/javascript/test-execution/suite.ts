/** The suites, tests and hooks that files declare as they load. */
import type { Expression } from "../../../model/facts.js";
import type { Arguments } from "../../../model/machine.js";
import type { Value } from "../../../model/values.js";
import type { Declared, HookName, TestRunner } from "../../../libraries/javascript/testing/runner.js";
import type { Run } from "../../../evaluator/run.js";

/** A function that the runner calls. */
export interface Callback {
  body: Value;
  /** The call that declares it, and the file that holds that call. */
  site?: { file: string; at: Expression | undefined };
}

export interface Test extends Declared, Callback {
  row?: Arguments;
}

export interface Hook extends Callback {
  name: HookName;
  /** It is declared on a path that could not be decided. */
  isDoubtful: boolean;
}

export interface Suite extends Declared {
  hooks: Hook[];
  members: (Suite | Test)[];
}

export function newSuite(hooks: readonly Hook[] = []): Suite {
  return { title: undefined, mode: "run", hooks: [...hooks], members: [] };
}

/** Records in `root` what a run declares. */
export function recorderFor(run: Run, root: Suite): Pick<TestRunner, "declareSuite" | "declareTest" | "declareHook"> {
  let current = root;
  const modeOf = ({ mode }: Declared): Declared["mode"] => (run.effects.branches > 0 ? "maybe" : mode);
  const site = (): Callback["site"] => ({ file: run.frame.file, at: run.frame.at });
  return {
    declareSuite(declared, collect) {
      const outer = current;
      outer.members.push((current = { ...newSuite(), title: declared.title, mode: modeOf(declared) }));
      try {
        collect();
      } finally {
        current = outer;
      }
    },
    declareTest(declared, body, row) {
      current.members.push({ ...declared, mode: modeOf(declared), body, row, site: site() });
    },
    declareHook(name, body) {
      current.hooks.push({ name, body, site: site(), isDoubtful: run.effects.branches > 0 });
    },
  };
}

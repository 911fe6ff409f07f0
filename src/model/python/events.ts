/** What loading a Python module does to the import system. */
import type { Effect } from "../effects.js";
import type { ProjectModule } from "../modules.js";

interface Import extends Effect {
  /** A framework makes it, so there is no statement to cut. */
  isFrameworks?: boolean;
}

/** One thing that loading a module does to the import system, including in the functions that it calls. */
export type LoadEvent =
  /** Loads each module in turn, parents first. Only modules of the project appear. */
  | (Import & { kind: "import"; modules: ProjectModule[] })
  /** `from module import name`, after the module's own `import` event. `submodule` is the fallback, if one exists. */
  | (Import & { kind: "importName"; module: ProjectModule; name: string; submodule?: ProjectModule })
  /** `from module import *`, after the module's own `import` event. */
  | (Effect & { kind: "importAll"; module: ProjectModule })
  /**
   * `module.name`, or a global that may be missing: one read by a function of another module, or one that came from a
   * star import or from an import inside `try`.
   */
  | (Effect & { kind: "read"; module: ProjectModule; name: string; as: "attribute" | "global" })
  /**
   * The loading module gains a global, on at least one path. Names from `importAll` have no event of their own.
   * `UNKNOWN_NAMES` stands for any that could not be followed.
   */
  | { kind: "bind"; name: string }
  | { kind: "unbind"; name: string }
  /** A module gains a global from outside its own body: `module.name = …`, or `global name` in a called function. */
  | { kind: "patch"; module: ProjectModule; name: string }
  /** `try`, or a context manager that swallows exceptions. A `finally` block's events follow it. */
  | { kind: "try"; body: LoadEvent[]; handlers: LoadHandler[]; otherwise: LoadEvent[] };

export interface LoadHandler {
  /** Bare class names. A bare `except`, or a class that is not known, counts as `BaseException`. */
  catches: string[];
  /** What it does if it runs. Being in a handler does not make these conditional. */
  events: LoadEvent[];
  /** It ends by raising. */
  raises: boolean;
}

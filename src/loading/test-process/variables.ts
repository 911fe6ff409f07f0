/** The environment of a test process on a developer's machine. */
import { posix } from "node:path";
import { constant, isNone, NONE, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { resolvePath } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import type { Variables } from "../../libraries/watch.js";
import { ANY_ADDRESS_FOR_TESTS, layerOf, type Layer } from "./env-files.js";
import { namesAChoice, placeholderFor } from "./names.js";

/** What the variables need to know of the running code, and what they tell it. */
export interface Reader {
  readonly workspace: Workspace;
  readonly home: string;
  /** The variables that the application is known to read. */
  readonly vouched: Set<string>;
  isInTestCode(): boolean;
  /** The running expression is followed by a default, as in `process.env.PORT || 80`. */
  hasFallback(): boolean;
  /** The source of the running statement. */
  statementText(): string;
  noteSetting(name: string, value: Value): void;
  noteChange(): void;
}

export class ProcessVariables implements Variables {
  /** The first that sets a variable decides. */
  constructor(
    private readonly reader: Reader,
    private readonly layers: Layer[] = [],
  ) {}

  read(name: string, hasFallback = false): Value {
    const { reader } = this;
    for (const layer of this.layers) {
      const value = layer(name);
      if (value) return value;
    }
    // What the application cannot do without must come from the shell. Tests are written to run without.
    const isNeeded = !hasFallback && !namesAChoice(name) && !reader.isInTestCode() && !reader.hasFallback();
    return isNeeded ? constant(placeholderFor(name)) : NONE;
  }

  write(name: string | undefined, value: Value): void {
    if (name === undefined) this.doubt();
    else this.add((asked) => (asked === name ? value : undefined), true);
    if (name !== undefined && !isNone(value)) this.reader.noteSetting(name, value);
  }

  load(path: Value, overrides = false): void {
    const { workspace, home } = this.reader;
    const written = stringOf(path);
    const file =
      written &&
      (posix.isAbsolute(written)
        ? resolvePath(".", posix.relative(workspace.root, written))
        : resolvePath(home, written));
    const mayBeForTests =
      file === undefined && (this.reader.isInTestCode() || !/\.env["'`]/.test(this.reader.statementText()));
    this.add(mayBeForTests ? ANY_ADDRESS_FOR_TESTS : layerOf(workspace, file ?? posix.join(home, ".env")), overrides);
  }

  doubt(): void {
    this.add(() => UNKNOWN, true);
  }

  add(layer: Layer, overrides: boolean): void {
    if (overrides) this.layers.unshift(layer);
    else this.layers.push(layer);
    this.reader.noteChange();
  }

  copy(): ProcessVariables {
    return new ProcessVariables(this.reader, [...this.layers]);
  }

  vouchFor(name: string): void {
    this.reader.vouched.add(name.toUpperCase());
  }
}

/** One program's start, up to the moment at which it loads its env file. Until then the file's variables are missing. */
import { posix } from "node:path";
import type { Step } from "../../model/finding.js";
import { contains, type Span } from "../../model/location.js";
import type { Arguments } from "../../model/machine.js";
import { constant, functionBehind, NONE, slotsOf, UNKNOWN, type Value } from "../../model/values.js";
import type { Workspace } from "../../project/workspace.js";
import { CHOOSES_FILE, HOST_VARIABLE, SYSTEM_VARIABLE, type ClientKey } from "../../libraries/env-variables.js";
import { resultOf } from "../../evaluator/flow.js";
import { namedPlace, type Frame } from "../../evaluator/frame.js";
import type { ModuleRun } from "../../evaluator/module-run.js";
import type { Language, Run } from "../../evaluator/run.js";

export interface EarlyRead {
  name: string;
  /** `missing`: the program keeps the absent value, or passes it on. `ignored`: it takes a default, or another branch. */
  harm: "crashes" | "missing" | "ignored";
  /** From the program to the module that was loading. */
  imports: Step[];
  /** From that module's own code to the read. */
  calls: Step[];
  /** What a schema puts in its place. */
  defaults?: string[];
  conditional: boolean;
}

export interface EnvLoad {
  /** The last is the library's call. */
  trace: Step[];
  /** The name of the one file that it reads, if that is known. */
  file?: string;
  /** It is the usual library's, with no argument and under no condition, so it could be done anywhere. */
  isPlain: boolean;
}

export interface LateLoad {
  load: EnvLoad;
  reads: EarlyRead[];
}

const ENDED = new Error("The rest of the program's start does not matter");
/** Any other name that has to do with loading variables. */
const MAY_LOAD = /dotenv.*\.(load|config|populate|expand)|(load|read|inject|populate)_?(dot)?env|\.env\.config$/i;
const MAX_IMPORT_DEPTH = 60;
const MAX_MODULES = 1000;
const MAX_NESTING = 6;

export class StartUp {
  readonly #reads: EarlyRead[] = [];
  /** Each read gives an absent value of its own, so that it can be followed. */
  readonly #absent = new Map<Value, EarlyRead>();
  readonly #provided: Set<string>;
  readonly #started: ModuleRun[] = [];
  readonly #running: ModuleRun[] = [];
  #lastTest: { read: EarlyRead; frame: Frame; statement: Span | undefined } | undefined;
  #isRecording = true;
  #load: EnvLoad | undefined;

  constructor(
    private readonly workspace: Workspace,
    provided: readonly string[],
  ) {
    this.#provided = new Set(provided);
  }

  /** Undefined unless the program reads a variable and then loads a file. */
  observe(start: () => void): LateLoad | undefined {
    try {
      start();
    } catch (signal) {
      if (signal !== ENDED) throw signal;
    }
    return this.#load && this.#reads.length > 0 ? { load: this.#load, reads: this.#reads } : undefined;
  }

  runModule(run: ModuleRun, body: () => void): void {
    if (this.#running.length > MAX_IMPORT_DEPTH || this.#started.push(run) > MAX_MODULES) throw ENDED;
    this.#running.push(run);
    try {
      body();
    } finally {
      this.#running.pop();
    }
  }

  /** A framework or a command-line library calls the program's functions once its module has loaded. */
  callLoaders(run: ModuleRun, mentionsLoader: RegExp): void {
    this.mayLoad();
    const { path } = run.globals.module;
    for (const value of [...run.globals.slots.values.values()]) {
      const callee = functionBehind(value);
      if (callee?.file !== path) continue;
      const { name, nameSpan, start, end } = callee.facts;
      if (!mentionsLoader.test(this.workspace.read(path)?.slice(start, end) ?? "")) continue;
      run.renewBudget();
      resultOf(() =>
        run.advance(run.settle(run.at(namedPlace(name, nameSpan)).call(callee, { positional: [], open: true }))),
      );
    }
  }

  /** What the variable holds at this moment. */
  read(run: Run, name: string, defaults?: string[]): Value {
    // Env files are for development.
    if (name === "NODE_ENV") return constant("development");
    if (this.#provided.has(name) || SYSTEM_VARIABLE.test(name) || !/^[A-Za-z]\w*$/.test(name)) return UNKNOWN;
    if (!this.#isRecording || run !== this.#running.at(-1) || this.#running.some(({ stack }) => stack.isDeferred))
      return UNKNOWN;
    if (HOST_VARIABLE.test(name) || CHOOSES_FILE.test(name)) return NONE;
    const read: EarlyRead = {
      name,
      harm: "ignored",
      imports: this.#running.slice(0, -1).flatMap((importer) => importer.trace()),
      calls: run.trace(),
      defaults,
      conditional: this.#isConditional,
    };
    const absent = constant(null);
    this.#reads.push(read);
    this.#absent.set(absent, read);
    return absent;
  }

  /** A library's client takes its key from a variable. */
  readKey(run: Run, { variable, isRequired }: ClientKey): void {
    const value = this.read(run, variable);
    this.pass([value]);
    if (isRequired) this.demand(value);
  }

  /** The program sets a variable itself. Without a name, it may set any. */
  write(name: string | undefined): void {
    if (name === undefined) this.mayLoad();
    else this.#provided.add(name);
  }

  load(run: Run, path: string | undefined, isPlain = false): never {
    for (const { globals } of this.#reads.length > 0 ? this.#started : [])
      this.pass([...globals.slots.values.values()]);
    const file = path === undefined ? undefined : posix.basename(path);
    this.#load = { trace: run.trace(), file, isPlain: isPlain && !this.#isConditional };
    throw ENDED;
  }

  /** No later read is known to be early. */
  mayLoad(): void {
    if (this.#reads.length === 0) throw ENDED;
    this.#isRecording = false;
  }

  /** A call to something outside the project. */
  callOutside(name: string | undefined, { positional, keywords }: Arguments): void {
    if (name !== undefined && MAY_LOAD.test(name)) this.mayLoad();
    this.pass([...positional, ...(keywords?.values() ?? [])]);
  }

  /** Any absent value in these is kept, or is taken for a real one. */
  pass(values: readonly Value[]): void {
    if (this.#absent.size === 0) return;
    const seen = new Set<Value>();
    let level = values;
    for (let depth = 0; depth < MAX_NESTING; depth++) {
      level = level.flatMap((value) => {
        if (seen.has(value)) return [];
        seen.add(value);
        const read = this.#absent.get(value);
        if (read?.harm === "ignored") read.harm = "missing";
        return valuesIn(value);
      });
    }
  }

  /** The running operation throws if the value is absent. */
  demand(value: Value): void {
    const read = this.#absent.get(value);
    if (!read || this.#isCaught) return;
    if (this.#isConditional) this.pass([value]);
    else read.harm = "crashes";
  }

  /** The running code raises, or ends the process. The absent value that it has just tested is the cause. */
  noteFailure(run: Run): void {
    if (!this.#lastTest || this.#isCaught || this.#isConditional) return;
    const { read, frame, statement } = this.#lastTest;
    const current = frame.statement;
    const follows =
      frame === run.stack.root ? statement && current && contains(statement, current) : frame === run.frame;
    if (follows) read.harm = "crashes";
  }

  /** The same language, which tells this what becomes of absent values. */
  watching(language: Language): Language {
    const noteTest = (run: Run, value: Value): void => {
      const read = this.#absent.get(value);
      if (read) this.#lastTest = { read, frame: run.frame, statement: run.frame.statement };
    };
    return {
      ...language,
      truth: (run, value) => (noteTest(run, value), language.truth(run, value)),
      format: (run, value) => (this.pass([value]), language.format(run, value)),
      binary: (run, operator, left, right) => {
        if (operator === "+") this.pass([left, right]);
        else noteTest(run, left);
        return language.binary(run, operator, left, right);
      },
      attribute: (run, object, name) => {
        const { at } = run.frame;
        if (at?.kind === "attribute" && !at.isOptional && object.kind === "constant") this.demand(object);
        return language.attribute(run, object, name);
      },
    };
  }

  get #isCaught(): boolean {
    return this.#running.some(({ effects }) => effects.catcher !== "none");
  }

  get #isConditional(): boolean {
    return this.#running.some(({ effects }) => effects.branches > 0);
  }
}

function valuesIn(value: Value): readonly Value[] {
  if (value.kind === "union") return value.options;
  if (value.kind === "contents") return value.items;
  if (value.kind === "function") return [...value.defaults.values()];
  return [...((value.kind === "collection" ? value.slots : slotsOf(value))?.values.values() ?? [])];
}

/** One run of a test runner: its set-up, and what each of its files does to the database. */
import { remember } from "../../../model/cache.js";
import type { DatabaseUse } from "../../../model/effects.js";
import type { Step } from "../../../model/finding.js";
import { isNone } from "../../../model/values.js";
import type { Workspace } from "../../../project/workspace.js";
import { storeNamed } from "../../../libraries/javascript/database-packages.js";
import { withoutMemory } from "../in-memory-databases.js";
import { javascriptTestRuns, type JavaScriptTestRun } from "../test-runs/runs.js";
import { expectsDatabase } from "./awareness.js";
import { runsWithoutServer } from "./ci-services.js";
import { ConnectionFinder, type Connection } from "./connections.js";
import { hasWindow } from "./environment.js";
import { TestExecution } from "./execution.js";
import {
  callsItselfUnit,
  mocksOutOfSight,
  OFFER,
  offerOfFile,
  offerOfRun,
  pathMeansDatabase,
  redirectsClient,
} from "./intent.js";
import { declinesDatabase, isUsuallyMocked, makesClient } from "./isolation.js";
import { addModuleMocks, firstMockingTest, mockFor, standsAlone, type ModuleMocks } from "./module-mocks.js";
import { Reach } from "./reach.js";
import { providesStore } from "./stores.js";
import { TestInterpreter } from "./test-interpreter.js";
import { isExternalKey, TestModules } from "./test-modules.js";

export interface Outcome {
  /** Each starts in the test file. */
  uses: Step[][];
  connections: Connection[];
  /** The modules that the file mocks. */
  mocks: ModuleMocks;
  /** How many of its calls may use the database, if not certainly. */
  possibleUses: number;
  /** The file shows that it wants a database. */
  isMeant?: boolean;
  /** Test code itself makes one of the queries. */
  isDirect?: boolean;
}

export const NOTHING: Outcome = { uses: [], connections: [], mocks: new Map(), possibleUses: 0 };
/** A suite plainly means to use a database if this share of the files that could do, with this many files or calls. */
const PLAIN_USE = [
  { share: 0.8, files: 6, calls: 6 },
  { share: 1 / 3, files: 20, calls: Infinity },
];
const SAMPLE_SIZE = 30;

/** Mocha and Jasmine load all files into one process, so one with nothing but hooks sets up the others. */
function setupFilesOf({ workspace, run }: TestModules): string[] {
  const isOnlyHooks = (text = ""): boolean =>
    /^(before|after)(Each|All)?\(/m.test(text) && !/\b(describe|it)[.(]/.test(text);
  const implied = ["mocha", "jasmine"].includes(run.runner)
    ? [...run.files].filter((file) => isOnlyHooks(workspace.read(file)))
    : [];
  return [...run.setupFiles, ...implied];
}

function declareRootHooks(interpreter: TestInterpreter, file: string): void {
  const module = interpreter.layout.moduleOf(file);
  if (!interpreter.workspace.read(file)?.includes("mochaHooks")) return;
  const run = interpreter.startRun(module);
  const exported = interpreter.exported(run, module, "mochaHooks");
  const hooks = exported.kind === "instance" ? exported : run.settle(run.call(exported));
  for (const name of ["beforeAll", "beforeEach", "afterEach", "afterAll"] as const) {
    const given = run.attribute(hooks, name);
    for (const body of run.contentsOf(given)?.items ?? [given])
      if (!isNone(body)) interpreter.suite.hooks.push({ name, body, isDoubtful: false });
  }
}

export class Session {
  readonly project: TestModules;
  readonly #outcomes = new Map<string, Outcome>();
  #shared: { interpreter: TestInterpreter; connections: ConnectionFinder } | "unjudged" | undefined;
  /** The stores that the set-up uses, and so means the tests to have. */
  readonly #storesInSetUp = new Set<string>();
  #isPlainUse: boolean | undefined;
  #offer: number | undefined;
  #isWithoutServer: boolean | undefined;
  #forgettable: Reach | undefined;
  readonly #forgettableModules = new Map<string, boolean>();

  constructor(workspace: Workspace, run: JavaScriptTestRun, withWindow: boolean | undefined) {
    this.project = new TestModules(workspace, run, withWindow);
  }

  /** What the command, the config and the text of the set-up files offer. */
  get offer(): number {
    const { project } = this;
    return (this.#offer ??= Math.max(this.#inCi(offerOfRun(project)), this.offerOf(setupFilesOf(project))));
  }

  /** What these files and their helpers offer. */
  offerOf(files: readonly string[]): number {
    const { project } = this;
    const own = files.flatMap((file) => project.withHelpers(file));
    return this.#inCi(Math.max(OFFER.none, ...own.map((file) => offerOfFile(project.workspace, file))));
  }

  #inCi(offer: number): number {
    const mayBeServed = offer === OFFER.placeholder && !(this.#isWithoutServer ??= runsWithoutServer(this.project));
    return mayBeServed ? OFFER.address : offer;
  }

  /** False if the set-up uses a database, or hides what the tests reach. */
  get canJudge(): boolean {
    return (this.#shared ??= this.#setUp()) !== "unjudged";
  }

  /** Judged from files spread evenly over the suite, so that one file's verdict costs little. */
  get plainlyUsesDatabase(): boolean {
    if (this.#isPlainUse !== undefined) return this.#isPlainUse;
    const { run, imports } = this.project;
    const able = [...run.files].filter((file) => !pathMeansDatabase(file) && imports.leadsToGoal(file)).sort();
    const size = Math.min(able.length, SAMPLE_SIZE);
    const sample = Array.from({ length: size }, (_, at) => able[Math.floor((at * able.length) / size)] ?? "");
    // What gets past a file's mocks of the database says nothing of the suite's habits.
    const isSlip = (file: string) => !this.outcomeOf(file).isDirect && declinesDatabase(this.project, file);
    const counts = sample
      .map((file) => ({ file, ...this.outcomeOf(file) }))
      .flatMap(({ file, possibleUses, isMeant }) =>
        possibleUses > 0 && (isMeant || !isSlip(file)) ? possibleUses : [],
      );
    const [share, calls] = [counts.length / size, counts.reduce((sum, count) => sum + count, 0)];
    return (this.#isPlainUse = PLAIN_USE.some(
      (least) => share >= least.share && (share * able.length >= least.files || calls >= least.calls),
    ));
  }

  outcomeOf(file: string): Outcome {
    return remember(this.#outcomes, file, () => {
      const whole = this.#runFile(file);
      const isQuiet = !whole.isMeant && whole.uses.length + whole.connections.length === 0;
      const end = isQuiet ? firstMockingTest(this.project, file) : undefined;
      const early = end === undefined ? whole : this.#runFile(file, end);
      return { ...early, possibleUses: Math.max(whole.possibleUses, early.possibleUses) };
    });
  }

  /** The connections that a file's imports make, in modules that the other files take care to mock. */
  forgottenMocksOf(file: string): Outcome {
    const { project } = this;
    this.#forgettable ??= new Reach(
      (key) => (isExternalKey(key) ? [] : project.importsOf(key).filter((next) => project.imports.leadsToGoal(next))),
      (key) => this.#isForgettable(key),
    );
    if (!this.#forgettable.leadsToGoal(file)) return NOTHING;
    const shared = (this.#shared ??= this.#setUp());
    if (shared === "unjudged" || project.withHelpers(file).some((each) => redirectsClient(project.workspace, each)))
      return NOTHING;
    const interpreter = this.#interpreterFor([file], shared.interpreter);
    if (!interpreter) return NOTHING;
    // Test code that imports the module itself wants it.
    const isAskedFor = ({ module, trace }: Connection) =>
      project.isTestCode(trace.findLast((step) => step.file !== module.path)?.file ?? file);
    const connections = shared.connections
      .find(interpreter.start(), file, [], (library) => storeNamed(library) === undefined)
      .filter((connection) => this.#isForgettable(connection.module.path) && !isAskedFor(connection));
    const isMeant = connections.length > 0 && expectsDatabase(project, file, []);
    return isMeant ? NOTHING : { ...NOTHING, connections, mocks: interpreter.mocks };
  }

  /** It makes a client that connects as it loads, and is usually mocked. The costly questions come last. */
  #isForgettable(key: string): boolean {
    const { project } = this;
    return remember(this.#forgettableModules, key, () => {
      const shared = makesClient(project, key) ? (this.#shared ??= this.#setUp()) : "unjudged";
      const uses = shared === "unjudged" ? [] : shared.interpreter.load(project.layout.moduleOf(key)).databaseUses;
      return uses.some(({ conditional }) => !conditional) && isUsuallyMocked(project, key);
    });
  }

  #interpreterFor(files: readonly string[], base?: TestInterpreter, withTestsOwn = true): TestInterpreter | undefined {
    const { project } = this;
    const own = [...new Set(files.flatMap((file) => project.withHelpers(file)))];
    const mocks: ModuleMocks = new Map(base?.mocks);
    // A set-up file that a test imports does not run again.
    const fresh = own.filter((file) => !base?.ownFiles.includes(file));
    const isFollowed =
      !fresh.some((file) => mocksOutOfSight(project.workspace, file)) &&
      addModuleMocks(project, fresh, base && files[0], mocks, withTestsOwn);
    return isFollowed ? new TestInterpreter(project, mocks, own, base) : undefined;
  }

  #setUp(): { interpreter: TestInterpreter; connections: ConnectionFinder } | "unjudged" {
    const { project } = this;
    if (this.offer === OFFER.hidden) return "unjudged";
    const files = setupFilesOf(project);
    const interpreter = this.#interpreterFor(files)?.start();
    if (!interpreter) return "unjudged";
    for (const file of files) declareRootHooks(interpreter, file);
    const connections = new ConnectionFinder(interpreter);
    const isStore = (library: string) => storeNamed(library) !== undefined;
    const used = [
      ...interpreter.ownRuns.flatMap(({ effects }) => effects.uses),
      ...files.flatMap((file) => connections.find(interpreter, file, [], isStore)),
      ...files.flatMap((file) => connections.find(interpreter, file, [], (library) => !isStore(library))),
    ].map(({ library }) => library);
    for (const library of used) this.#storesInSetUp.add(library);
    return used.every(isStore) ? { interpreter, connections } : "unjudged";
  }

  /** Which libraries' uses count against a file, given all that it was seen to use. */
  #countsIn(file: string, seen: readonly DatabaseUse[]): (library: string) => boolean {
    const verdicts = new Map<string, boolean>();
    return (library) =>
      remember(verdicts, library, () => {
        const store = storeNamed(library);
        if (!store) return true;
        const isGiven = seen.some((use) => use.library === library && isProvided(use, file));
        return (
          !isGiven &&
          !this.#storesInSetUp.has(library) &&
          !providesStore(this.project, file, store, onlyDials(this.project, file, seen, library))
        );
      });
  }

  /** With an `end`, only the tests before it, and without the mocks that tests make. */
  #runFile(file: string, end?: number): Outcome {
    const shared = (this.#shared ??= this.#setUp());
    const { project } = this;
    if (shared === "unjudged" || !project.imports.leadsToGoal(file)) return NOTHING;
    if (this.offerOf([file]) === OFFER.hidden) return NOTHING;
    const interpreter = this.#interpreterFor([file], shared.interpreter, end === undefined);
    if (
      !interpreter ||
      !project.leadsToDatabase(file, (request) => standsAlone(project, mockFor(project, interpreter.mocks, request)))
    )
      return NOTHING;
    if (interpreter.start().suite.members.length === 0) return NOTHING;
    const execution = new TestExecution(interpreter, file, shared.connections.bindings(interpreter, file));
    const wasReliable = !execution.run.effects.unreliable;
    const seen = [...interpreter.load(interpreter.layout.moduleOf(file)).databaseUses, ...execution.execute(end)];
    const real = withoutMemory(project.workspace, [file, ...project.run.setupFiles], seen);
    const counts = this.#countsIn(file, real);
    const all = real.filter(({ library }) => counts(library));
    const habits = all.filter(({ library }) => !onlyDials(project, file, all, library));
    const possibleUses = new Set(habits.map(({ trace }) => fromTest(trace, file)[0]?.span.start)).size;
    const isDirect = all.some(({ trace }) => project.isTestCode(trace.at(-1)?.file ?? file));
    if (all.some((use) => isProvided(use, file))) return { ...NOTHING, possibleUses, isMeant: true };
    const uses = all.flatMap(({ conditional, trace }) => (conditional ? [] : [fromTest(trace, file)]));
    const connections = wasReliable ? shared.connections.find(interpreter, file, execution.run.loads, counts) : [];
    if (uses.length + connections.length > 0 && expectsDatabase(project, file, all))
      return { ...NOTHING, possibleUses, isMeant: true };
    return { uses, connections, mocks: interpreter.mocks, possibleUses, isDirect };
  }
}

/** A file that calls itself a unit test makes clients of a store, and sends nothing through them. */
function onlyDials({ workspace }: TestModules, file: string, seen: readonly DatabaseUse[], library: string): boolean {
  const uses = storeNamed(library) ? seen.filter((use) => use.library === library) : [];
  return uses.length > 0 && uses.every(({ kind }) => kind === "connection") && callsItselfUnit(workspace, file);
}

/** A shared hook, or a helper that is named for it, gives the file a database. */
function isProvided({ trace }: DatabaseUse, file: string): boolean {
  return !trace.some((step) => step.file === file) || trace.some(({ label }) => /test_?(db|database)/i.test(label));
}

/** Starts in the body of the test or the suite, past the calls that only declare it. */
function fromTest(trace: Step[], file: string): Step[] {
  const start = trace.findIndex((step) => step.file === file && !/^[fx]?(describe|suite|context)\b/.test(step.label));
  return trace.slice(Math.max(start, 0));
}

function startSessions(workspace: Workspace, run: JavaScriptTestRun): (withWindow: boolean | undefined) => Session {
  // A session goes when its run does.
  javascriptTestRuns(workspace);
  const sessions = new Map<boolean | undefined, Session>();
  return (withWindow) => remember(sessions, withWindow, () => new Session(workspace, run, withWindow));
}

/** Files share a session, and so the modules that it has loaded, only if they share an environment. */
export function sessionOf(workspace: Workspace, run: JavaScriptTestRun, file: string): Session {
  return workspace.getFor(startSessions, run)(hasWindow(workspace, run, file));
}

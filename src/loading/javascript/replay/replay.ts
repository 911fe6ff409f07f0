/** Loads modules in the order that the runtime would, and notes each read that a cycle spoils. */
import type { Step } from "../../../model/finding.js";
import type { Location } from "../../../model/location.js";
import { isStale } from "./lookup.js";
import type { Node } from "./module-graph.js";
import type { Import, ModulePlan, Plan, Use } from "./plan.js";
import { FINISHED, Process, type Frame } from "./process.js";
import { perform, staleObject, type Incident } from "./uses.js";

export interface ReplayOptions {
  /** Whether a `require` under a condition that could not be decided runs. */
  takesConditional: boolean;
  /** What loading one of these does is not known, so the replay ends there. */
  mocked?: ReadonlySet<Node>;
  /** Those of them that load nothing when the test leads to them, so that the replay goes on. */
  stubs?: { test: Node; modules: ReadonlySet<Node> };
  hasMocks?: boolean;
}

/** A read, or the start of a module, costs about as much as this many imports of one that has started. */
const HEAVY_WORK = 10;

export class Replay {
  /** The read that ended it. */
  failure: Incident | undefined;
  /** Reads that saw `undefined` and went on, or that would have thrown under a condition. */
  readonly incidents: Incident[] = [];
  /** The first conditional import that could change the order. */
  fork: Location | undefined;
  /** The import of the first module that awaits while another does. */
  race: Location | undefined;
  work = 0;
  readonly #process: Process;
  readonly #stack: Frame[] = [];
  /** Modules that wait for one of their imports, and modules that await something of their own. */
  readonly #waiting: Frame[] = [];
  readonly #awaiting: Frame[] = [];
  readonly #awaited = new Map<Frame, Frame[]>();
  readonly #dynamic: { frame: Frame; action: Import }[] = [];
  #hasEnded = false;
  #hasStubs = false;

  constructor(
    private readonly plan: Plan,
    private readonly options: ReplayOptions,
  ) {
    this.#process = new Process(plan, options.hasMocks);
  }

  /** Nothing went wrong, and nothing is left that could spoil a later read. */
  get isClean(): boolean {
    if (this.#hasStubs) return false;
    return !this.#hasEnded && !this.#process.isScarred && this.incidents.length === 0 && !this.fork;
  }

  get frames(): Frame[] {
    return this.#process.frames;
  }

  /** Loads each in turn, in one process. */
  run(modules: readonly ModulePlan[]): this {
    for (const module of modules) {
      if (!this.#process.frameOf(module.node)) this.#stack.push(this.#process.start(module));
      while (!this.#hasEnded) {
        const frame = this.#stack.at(-1);
        if (frame) this.#advance(frame);
        else if (!this.#resume()) break;
      }
    }
    return this;
  }

  /** Loads one more module into the finished process, and tells whether nothing came of that. */
  takesQuietly(module: ModulePlan): boolean {
    if (this.#hasStubs || this.#process.frameOf(module.node)) return false;
    const [fork, incidents] = [this.fork, this.incidents.length];
    this.run([module]);
    return !this.#hasEnded && this.fork === fork && this.incidents.length === incidents;
  }

  /** Runs a module until it finishes, waits, or starts another. */
  #advance(frame: Frame): void {
    const process = this.#process;
    const { actions, dialect } = frame.module;
    for (let action = actions[frame.position]; action && !this.#hasEnded; action = actions[++frame.position]) {
      this.work++;
      if (action.kind === "import") {
        if (this.#import(frame, action)) return;
      } else if (action.kind === "use") {
        if (process.exposed > 0 || process.isScarred) this.#use(frame, action);
      } else if (action.kind === "rebind") {
        process.hold(action.variable, undefined);
      } else if (dialect.suspends && (action.kind === "await" || this.#mustWait(frame))) {
        (action.kind === "await" ? this.#awaiting : this.#waiting).push(frame);
        this.#leave();
        return;
      }
    }
    process.finish(frame);
    this.#leave();
  }

  #leave(): void {
    this.#stack.pop();
    const importer = this.#stack.at(-1);
    if (importer) importer.position++;
  }

  /** Whether it started a module. */
  #import(frame: Frame, action: Import): boolean {
    const { target } = action;
    const loading = this.#process.frameOf(target);
    if (loading?.position === FINISHED) return false;
    if (action.conditional) {
      if (!loading && this.plan.graph.relevant.has(target)) this.fork ??= action.trace.at(-1);
      if (!this.options.takesConditional) return false;
    }
    if (action.isDynamic) this.#dynamic.push({ frame, action });
    else if (loading) this.#snapshot(frame, action, loading);
    else return this.#start(frame, action);
    return false;
  }

  #start(frame: Frame, action: Import): true {
    this.work += HEAVY_WORK;
    const { target, trace } = action;
    const isMocked = this.options.mocked?.has(target) === true;
    const isStub = isMocked && this.#isStub(frame, target);
    if ((isMocked && !isStub) || this.#mayRestOnStub(frame, trace)) this.#hasEnded = true;
    this.#hasStubs ||= isStub;
    this.#stack.push(this.#process.start(isStub ? this.plan.stubOf(target) : this.plan.planOf(target), frame, action));
    return true;
  }

  /** A test's mocks come too late for its set-up files, and Jest's do not reach native imports. */
  #isStub({ module }: Frame, target: Node): boolean {
    const { stubs } = this.options;
    if (!stubs?.modules.has(target) || !this.#process.frameOf(stubs.test)) return false;
    return module.dialect.copiesStars || !module.table.isEsm;
  }

  /** Timelines follow calls into the real modules, and a stub may have taken the place of any such function. */
  #mayRestOnStub({ module }: Frame, trace: readonly Step[]): boolean {
    return this.#hasStubs && trace.some(({ file }) => file !== module.node.path);
  }

  #snapshot(frame: Frame, action: Import, loading: Frame): void {
    const process = this.#process;
    if (!loading.isExposed) process.exposed++;
    loading.isExposed = true;
    const { statement, target, trace } = action;
    if (!statement) return;
    // Only then does the moment of the import matter later.
    const copies = statement.form === "exportAll" && frame.module.dialect.copiesStars;
    if (loading.module.table.isEsm && !copies) return;
    const snapshot = { frame, blocker: target, trace, position: loading.position };
    process.snapshots.set(action, snapshot);
    process.isScarred = true;
    if (isStale(loading.module, snapshot) && statement.bindings.length > 0)
      this.incidents.push(staleObject(target, snapshot));
  }

  #use(frame: Frame, action: Use): void {
    this.work += HEAVY_WORK;
    const incident = frame.hasDiverged ? undefined : perform(this.#process, frame, action);
    if (!incident || action.event.caught) return;
    if (this.#mayRestOnStub(frame, incident.trace)) {
      this.#hasEnded = true;
      return;
    }
    incident.condition ??= (this.options.takesConditional ? this.fork : undefined) ?? this.race;
    if (incident.exception === undefined || action.event.conditional) {
      this.incidents.push(incident);
      return;
    }
    this.#hasEnded = true;
    // What happens after an importer has caught the exception is not followed.
    if (!this.#stack.some(({ via }) => via?.caught)) this.failure = incident;
  }

  /** It imports a module that has been suspended, or a member of that module's finished cycle. */
  #mustWait(frame: Frame): boolean {
    if (this.#waiting.length + this.#awaiting.length === 0) return false;
    const suspended = new Set([...this.#waiting, ...this.#awaiting]);
    const awaited = this.#awaitedBy(frame).filter((other) => suspended.has(other));
    if (awaited.length > 0) this.#awaited.set(frame, awaited);
    return awaited.length > 0;
  }

  #awaitedBy({ module }: Frame): Frame[] {
    const { graph } = this.plan;
    const own = graph.cycleOf(module.node);
    return module.node.imports
      .flatMap(({ target }) => (graph.cycleOf(target) === own ? undefined : graph.cycleOf(target)) ?? [target])
      .flatMap((node) => this.#process.frameOf(node) ?? []);
  }

  /** Whether anything was left to do once the stack had emptied. */
  #resume(): boolean {
    const isReady = (frame: Frame) => this.#awaited.get(frame)?.every(({ position }) => position === FINISHED);
    const ready = this.#waiting.findIndex(isReady);
    const dynamic = ready < 0 ? this.#dynamic.shift() : undefined;
    if (dynamic) return !!this.#process.frameOf(dynamic.action.target) || this.#start(dynamic.frame, dynamic.action);
    // Which of several promises settles first is not known.
    if (ready < 0 && this.#awaiting.length > 1 && this.#process.exposed > 0)
      this.race ??= this.#awaiting[0]?.via?.trace.at(-1);
    const [frame] = ready < 0 ? this.#awaiting.splice(0, 1) : this.#waiting.splice(ready, 1);
    if (!frame) return false;
    frame.position++;
    this.#stack.push(frame);
    return true;
  }
}

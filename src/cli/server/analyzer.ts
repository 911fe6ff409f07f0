/**
 * The analysis has a process of its own. It never yields, so it would hold up the protocol. An ESLint config may also
 * print to standard output, and Node cannot unload one that has changed.
 */
import { fork, type ChildProcess } from "node:child_process";
import path from "node:path";
import { ANALYSIS_VARIABLE, type Call, type Calls, type Reply } from "./calls.js";

const [, COMMAND = "", ...ARGS] = process.argv;
const STDERR = 2;

export class Analyzer {
  readonly #child: ChildProcess;
  readonly #waiting: ((reply: Reply) => void)[] = [];
  /** Why it answers no more. */
  #ending: string | undefined;

  constructor(onWarning: (warning: string) => void) {
    this.#child = fork(COMMAND, ARGS, {
      // The folder that the server started in may be gone.
      cwd: path.dirname(COMMAND),
      env: { ...process.env, [ANALYSIS_VARIABLE]: "1" },
      stdio: ["ignore", STDERR, STDERR, "ipc"],
    });
    this.#child.on("message", (reply: Reply) => {
      reply.warnings.forEach(onWarning);
      this.#waiting.shift()?.(reply);
    });
    this.#child.on("error", ({ message }) => {
      this.#end(message);
    });
    this.#child.on("exit", (code, signal) => {
      this.#end(signal ?? `exit code ${String(code)}`);
    });
  }

  get hasEnded(): boolean {
    return this.#ending !== undefined;
  }

  async call<Method extends keyof Calls>(
    method: Method,
    ...args: Parameters<Calls[Method]>
  ): Promise<Awaited<ReturnType<Calls[Method]>>> {
    if (this.#ending !== undefined) throw new Error(this.#ending);
    const { value, error } = await new Promise<Reply>((resolve) => {
      this.#waiting.push(resolve);
      this.#child.send({ method, args } satisfies Call);
    });
    if (error !== undefined) throw new Error(error);
    return value as Awaited<ReturnType<Calls[Method]>>;
  }

  /** It saves its cache before it ends. */
  stop(): void {
    this.#end("it was replaced");
    if (this.#child.connected) this.#child.disconnect();
  }

  #end(cause: string): void {
    const error = (this.#ending ??= `The analysis stopped (${cause}). It starts again at the next change.`);
    for (const resolve of this.#waiting.splice(0)) resolve({ error, warnings: [] });
  }
}

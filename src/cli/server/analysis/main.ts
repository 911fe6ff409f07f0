/** The process that does a server's analysis. */
import { traceOf } from "../../../eslint/traces.js";
import { warningsSoFar } from "../../../eslint/warn.js";
import { forgetConfigs } from "../../../project/configuration/lookup.js";
import { holdTexts, layOver, refreshWorkspaces } from "../../../project/open.js";
import { describeError } from "../../command.js";
import { lintTargets } from "../../lint.js";
import type { Call, Calls, Reply } from "../calls.js";
import { changeFiles, fixAll, offerFileChange } from "./fixes.js";
import { silence } from "./silence.js";
import { Targets } from "./targets.js";

function callsUnder(ignoreConfig: boolean): Calls {
  let targets = new Targets(ignoreConfig);
  return {
    begin(texts) {
      holdTexts(new Map(texts));
      forgetConfigs();
      refreshWorkspaces();
      targets = new Targets(ignoreConfig);
    },
    hasDiskChanged: refreshWorkspaces,
    async lint(subject) {
      const target = await targets.enter(subject);
      const [result] = target ? await lintTargets([target]) : [];
      return result?.messages.map((message) => ({ ...message, trace: traceOf(subject.file, message) })) ?? [];
    },
    async offerFileChange(subject) {
      const target = await targets.enter(subject);
      return target && offerFileChange(target);
    },
    async fix(subject, fix) {
      const target = await targets.enter(subject);
      if (!target) return { changes: [], refusals: ["This file is no longer checked."] };
      try {
        if (fix.kind === "silence") return await silence(target, fix);
        return await (fix.kind === "all" ? fixAll : changeFiles)(target, subject.cwd);
      } finally {
        layOver(new Map());
      }
    },
  };
}

async function answer(calls: Calls, { method, args }: Call): Promise<void> {
  const reply: Reply = { warnings: [] };
  try {
    reply.value = await (calls[method] as (...args: unknown[]) => unknown)(...args);
  } catch (error) {
    reply.error = describeError(error);
  }
  // The callback takes the error of a server that has gone.
  process.send?.({ ...reply, warnings: warningsSoFar() }, () => undefined);
}

export function answerCalls(ignoreConfig: boolean): void {
  const calls = callsUnder(ignoreConfig);
  let last = Promise.resolve();
  process.on("message", (call: Call) => {
    last = last.then(() => answer(calls, call));
  });
  process.on("disconnect", () => process.exit());
}

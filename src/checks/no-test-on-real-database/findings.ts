/** A wipe as a finding, which stands at the last call that the tests' own code makes. */
import type { Finding, Step } from "../../model/finding.js";
import { describeLocation } from "../../project/positions.js";
import type { Workspace } from "../../project/workspace.js";
import { PLACEHOLDERS, variablesIn } from "../../loading/test-process/names.js";
import type { Wipe } from "../../loading/test-process/wipe-log.js";
import { describeChain } from "../shared/chain.js";
import { earlierSetting } from "./suggestions.js";

export type WipeMessage = "wipes" | "tooLate" | "setEarlier";

/** The nearest tests speak for the rest, so that one file's verdict costs little. */
const MAX_TESTS_ASKED = 3;

/** Never with a user's name or password. */
function describeAddress({ root }: Workspace, parts: readonly string[]): string {
  const variable = parts.flatMap(variablesIn).at(-1);
  const last = parts.findLast((part) => /\D/.test(part)) ?? "";
  if (variable !== undefined && variablesIn(last).length > 0) return `the one in ${variable}`;
  return last
    .replace(`${root}/`, "")
    .replace(PLACEHOLDERS, "…")
    .replace(/\/\/.*@/, "//")
    .replace(/\?.*/, "")
    .replace(/\b(password|pwd)=\S+/gi, "$1=…");
}

function findingFor(workspace: Workspace, file: string, wipe: Wipe, calls: Step[]): Finding<WipeMessage>[] {
  const { address, opened, lateSetting } = wipe;
  const [first] = calls;
  const [client, setting] = [opened.at(-1), lateSetting?.trace.at(-1)];
  if (!first) return [];
  const data = { database: describeAddress(workspace, address), chain: describeChain(workspace, calls) };
  const made = client ? [{ ...client, label: `${client.label} takes the application's address` }] : [];
  if (!lateSetting || !client || !setting)
    return [{ messageId: "wipes", data, span: first.span, trace: [...made, ...calls] }];
  const { name } = lateSetting;
  return [
    {
      messageId: "tooLate",
      data: {
        ...data,
        name,
        setting: describeLocation(workspace, setting),
        client: describeLocation(workspace, client),
      },
      span: first.span,
      trace: [...made, { ...setting, label: `${name} is set too late` }, ...calls],
      suggestions: earlierSetting(workspace, file, wipe).map((edits) => ({
        messageId: "setEarlier",
        data: { name },
        edits,
      })),
    },
  ];
}

/** One finding for each of the application's databases that the file's code destroys under one of these tests. */
export function findingsIn(
  workspace: Workspace,
  file: string,
  tests: readonly string[],
  wipesOf: (workspace: Workspace, test: string) => Wipe[],
  isTestCode: (file: string) => boolean,
): Finding<WipeMessage>[] {
  for (const test of tests.slice(0, MAX_TESTS_ASKED)) {
    const byDatabase = new Map<string, Finding<WipeMessage>[]>();
    for (const wipe of wipesOf(workspace, test)) {
      const start = wipe.trace.findLastIndex((step) => step.file === file || isTestCode(step.file));
      const key = wipe.address.join();
      if (wipe.trace[start]?.file === file && !byDatabase.has(key))
        byDatabase.set(key, findingFor(workspace, file, wipe, wipe.trace.slice(start)));
    }
    if (byDatabase.size > 0) return [...byDatabase.values()].flat();
  }
  return [];
}

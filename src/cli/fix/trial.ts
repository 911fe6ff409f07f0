/** Tries proposals on the whole project, laid over the disk, and keeps those that cure their finding and harm nothing. */
import path from "node:path";
import type { Linter } from "eslint";
import { layOver } from "../../project/open.js";
import { importsOf } from "../../checks/no-undiscoverable-test/test-files.js";
import { sourcesAt } from "../files.js";
import { lintTargets, openTarget, type Target } from "../lint.js";
import type { Draft } from "./draft.js";
import { DISCOVERY_RULE, targetsAfter, withProposals, type Proposal, type Round } from "./proposals.js";

interface FileState {
  messages: Linter.LintMessage[];
  imports: string[];
}

type State = Map<string, FileState>;

interface Harm {
  /** By its path before the change. */
  file: string;
  reason: string;
}

function kindOf({ ruleId, messageId }: Linter.LintMessage): string {
  return `${ruleId} ${messageId}`;
}

async function stateOf(targets: Target[], draft: Draft): Promise<State> {
  layOver(draft.overlay);
  const messages = new Map((await lintTargets(targets)).map((it) => [it.filePath, it.messages]));
  return new Map(
    targets.map((target) => {
      const { workspace, file } = openTarget(target);
      const imports = importsOf(workspace, file).map((it) => path.join(workspace.root, it));
      return [target.filePath, { messages: messages.get(target.filePath) ?? [], imports }];
    }),
  );
}

/** Every source file in the workspaces of the proposals, whatever paths were given. */
async function everythingAround(proposals: Proposal[], draft: Draft): Promise<Target[]> {
  const { overlay } = draft;
  const linters = new Map(proposals.map(({ target }) => [openTarget(target).workspace.root, target.linter]));
  const targets = new Map<string, Target>();
  for (const [root, linter] of linters) {
    for (const file of [
      ...sourcesAt(root).files,
      ...[...overlay.keys()].filter((it) => it.startsWith(root + path.sep)),
    ]) {
      const target = overlay.has(file) && overlay.get(file) === undefined ? undefined : await linter.targetFor(file);
      if (target) targets.set(file, target);
    }
  }
  return [...targets.values()];
}

class Trial {
  readonly accepted: Proposal[] = [];

  constructor(
    private readonly round: Round,
    private readonly everything: Target[],
    private readonly before: State,
  ) {}

  /** One lint settles any number of harmless proposals. Harm is traced by its file, or else by halving. */
  async judge(proposals: Proposal[]): Promise<void> {
    if (proposals.length === 0) return;
    const harms = await this.#harmsOf([...this.accepted, ...proposals]);
    const [harm] = harms;
    if (!harm) return void this.accepted.push(...proposals);
    const reasonFor = ({ target }: Proposal) =>
      (proposals.length === 1 ? harm : harms.find(({ file }) => file === target.filePath))?.reason;
    for (const proposal of proposals) {
      const reason = reasonFor(proposal);
      if (reason !== undefined) this.round.refusals.set(proposal.target.filePath, reason);
    }
    const rest = proposals.filter((proposal) => reasonFor(proposal) === undefined);
    const half = rest.length < proposals.length ? 0 : rest.length >> 1;
    await this.judge(rest.slice(0, half));
    await this.judge(rest.slice(half));
  }

  async #harmsOf(proposals: Proposal[]): Promise<Harm[]> {
    const after = await stateOf(
      await targetsAfter(this.everything, proposals),
      withProposals(this.round.draft, proposals),
    );
    const oldPaths = new Map(proposals.flatMap(({ renames }) => renames.map(([from, to]) => [to, from])));
    const oldPathOf = (file: string) => oldPaths.get(file) ?? file;
    const cured = new Set(proposals.map(({ target }) => target.filePath));
    const { draft, given, named } = this.round;

    return [...after].flatMap(([newPath, { messages, imports }]) => {
      const file = oldPathOf(newPath);
      const before = this.before.get(file);
      const known =
        before?.messages.filter(({ ruleId }) => !cured.has(file) || ruleId !== DISCOVERY_RULE).map(kindOf) ?? [];
      const fresh = messages.find((message) => {
        const position = known.indexOf(kindOf(message));
        if (position >= 0) known.splice(position, 1);
        // The next round cures one that has a fix.
        return position < 0 && !(message.fix && given.has(file) && !draft.obstacleToEditing(file));
      });
      if (fresh)
        return {
          file,
          reason: `${named(newPath)}:${fresh.line} would then get a finding (${fresh.ruleId ?? fresh.message})`,
        };
      const kept = new Set(imports.map(oldPathOf));
      const lost = before?.imports.find((it) => !kept.has(it));
      return lost === undefined
        ? []
        : { file, reason: `the import of ${named(lost)} in ${named(file)} would then fail` };
    });
  }
}

export async function harmless(proposals: Proposal[], round: Round): Promise<Proposal[]> {
  if (proposals.length === 0) return [];
  const everything = await everythingAround(proposals, round.draft);
  const trial = new Trial(round, everything, await stateOf(everything, round.draft));
  await trial.judge(proposals);
  return trial.accepted;
}

/** Tries proposals on the whole project, and keeps those that cure their findings and harm nothing. */
import type { Linter } from "eslint";
import type { Target } from "../lint.js";
import { lostTestsIn } from "./offers.js";
import { movesFiles, targetsAfter, withProposals, type Proposal, type Round } from "./proposals.js";
import { Version } from "./version.js";

type Message = Linter.LintMessage;

/** A finding that a change brings to light, and that has a safe fix of its own. */
export interface FollowUp {
  /** By its path before the change. */
  file: string;
  message: Message;
}

interface Harm {
  /** By its path before the change. */
  file: string;
  reason: string;
}

export interface Verdict {
  accepted: Proposal[];
  /** With the accepted proposals in. */
  version: Version;
  followUps: FollowUp[];
}

/** What stays the same when the lines around a finding move. */
export function wordingOf({ ruleId, message }: Message): string {
  return `${ruleId} ${message.replace(/\d+/g, "")}`;
}

function kindOf({ ruleId, messageId, fatal }: Message): string {
  return `${ruleId} ${messageId} ${fatal}`;
}

function lacksPackage({ messageId }: Message): boolean {
  return messageId === "missingInit" || messageId === "fileNameAndInit";
}

/** The messages that have no counterpart among the known ones. A change may reword one, as a rename does. */
function newAmong(messages: readonly Message[], known: readonly Message[]): Message[] {
  const unmatched = [...known];
  const isNewBy = (keyOf: (message: Message) => string) => (message: Message) => {
    const position = unmatched.findIndex((other) => keyOf(other) === keyOf(message));
    if (position >= 0) unmatched.splice(position, 1);
    return position < 0;
  };
  return messages.filter(isNewBy(wordingOf)).filter(isNewBy(kindOf));
}

interface Baseline {
  everything: Target[];
  messages: Map<string, Message[]>;
  /** The files to be edited that parse. */
  sound: Set<string>;
  /** Only where files come or go, since an edit may be meant to remove an import. */
  imports: Map<string, string[]> | undefined;
}

class Trial {
  constructor(
    public verdict: Verdict,
    private readonly round: Round,
    private readonly before: Baseline,
    private readonly mayFollowUp: (followUp: FollowUp) => boolean,
  ) {}

  /** One lint settles any number of harmless proposals. Harm is traced by its file, or else by halving. */
  async judge(proposals: Proposal[]): Promise<void> {
    if (proposals.length === 0) return;
    const { harms, ...verdict } = await this.#try([...this.verdict.accepted, ...proposals]);
    const [harm] = harms;
    if (!harm) return void (this.verdict = verdict);
    const harmTo = ({ target }: Proposal) => harms.find(({ file }) => file === target.filePath);
    const refuse = (proposal: Proposal) => this.round.refusals.set(proposal.place, (harmTo(proposal) ?? harm).reason);
    const files = new Set(proposals.map(({ target }) => target.filePath));
    const isEachToBlame = files.size === proposals.length && proposals.every(harmTo);
    if (proposals.length === 1 || isEachToBlame) return void proposals.map(refuse);

    const suspects = proposals.filter(harmTo);
    const others = proposals.filter((proposal) => !harmTo(proposal));
    if (suspects.length === 0 || others.length === 0) {
      const half = proposals.length >> 1;
      await this.judge(proposals.slice(0, half));
      await this.judge(proposals.slice(half));
      return;
    }
    await this.judge(others);
    await this.judge(suspects);
  }

  async #try(accepted: Proposal[]): Promise<Verdict & { harms: Harm[] }> {
    const { draft, given, named } = this.round;
    const version = new Version(withProposals(draft, accepted));
    const targets = await targetsAfter(this.before.everything, accepted);
    const oldPaths = new Map(accepted.flatMap(({ renames }) => renames.map(([from, to]) => [to, from])));
    const oldPathOf = (file: string) => oldPaths.get(file) ?? file;
    const cured = new Set(accepted.flatMap(({ cures }) => cures));
    const harms: Harm[] = [];
    const followUps: FollowUp[] = [];

    for (const { filePath, messages } of await version.lint(targets)) {
      const file = oldPathOf(filePath);
      if (this.before.sound.has(file) && !version.parses(filePath)) {
        harms.push({ file, reason: `${named(filePath)} would then have a syntax error` });
        continue;
      }
      const before = this.before.messages.get(file) ?? [];
      const staying = before.filter((it) => !cured.has(it));
      // A package made for its neighbours shows why else its tests do not run, but they did not run before either.
      const revealed = lostTestsIn(staying).some(lacksPackage) ? lostTestsIn(messages) : [];
      for (const message of newAmong(messages, staying).filter((it) => !revealed.includes(it))) {
        const isLeft = before.some((it) => cured.has(it) && wordingOf(it) === wordingOf(message));
        const isFixable = message.fix && given.has(file) && !draft.obstacleToEditing(file);
        const place = `${named(filePath)}:${message.line}`;
        if (isLeft) harms.push({ file, reason: "its fix would leave the finding" });
        else if (isFixable && this.mayFollowUp({ file, message })) followUps.push({ file, message });
        else harms.push({ file, reason: `${place} would then get a finding (${message.ruleId ?? message.message})` });
      }
    }
    for (const [filePath, imports] of this.before.imports ? version.imports(targets) : []) {
      const [file, kept] = [oldPathOf(filePath), new Set(imports.map(oldPathOf))];
      const lost = this.before.imports?.get(file)?.find((it) => !kept.has(it));
      if (lost) harms.push({ file, reason: `the import of ${named(lost)} in ${named(file)} would then fail` });
    }
    return { accepted, version, followUps, harms };
  }
}

export async function tryProposals(
  proposals: Proposal[],
  version: Version,
  round: Round,
  mayFollowUp: (followUp: FollowUp) => boolean,
): Promise<Verdict> {
  const around = await version.everythingAround(proposals.map(({ target }) => target));
  const everything = [...round.given.values(), ...around.filter(({ filePath }) => !round.given.has(filePath))];
  const before = {
    everything,
    messages: new Map((await version.lint(everything)).map(({ filePath, messages }) => [filePath, messages])),
    sound: new Set(proposals.flatMap(({ edits }) => [...edits.keys()]).filter((file) => version.parses(file))),
    imports: proposals.some(movesFiles) ? version.imports(everything) : undefined,
  };
  const trial = new Trial({ accepted: [], version, followUps: [] }, round, before, mayFollowUp);
  await trial.judge(proposals);
  return trial.verdict;
}

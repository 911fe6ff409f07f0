/** The test files that are not meant to have a database, and which of them load a module that uses one. */
import type { Step } from "../../../model/finding.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { storeNamed } from "../../../libraries/javascript/database-packages.js";
import { filesLoading } from "../../bystanders.js";
import { isDatabaseTest } from "../../database-tests.js";
import { javascriptRunsCollecting } from "../test-runs/runs.js";
import { taskRunsCollecting } from "../test-runs/task-runs.js";
import { callsItselfUnit, isUnitRun, OFFER, onlyFlipsASwitch, pathMeansDatabase } from "./intent.js";
import { declinesDatabase, isClient, mocksClient } from "./isolation.js";
import { missedMockOn } from "./missed-mocks.js";
import { NOTHING, sessionOf, type Outcome, type Session } from "./session.js";

const RUNNERS: readonly string[] = ["jest", "vitest", "mocha", "node:test", "bun", "jasmine", "ava"];
/** The nearest tests speak for the rest, so that one file's verdict costs little. */
const MAX_TESTS_ASKED = 30;

/** A file that may be held to be a unit test. */
interface Candidate {
  session: Session;
  /** The most that its runs, its path and its own code offer. */
  offer: number;
}

export interface Verdict extends Outcome {
  session: Session;
}

function candidateOf(workspace: Workspace, file: string): Candidate | undefined {
  if (isDatabaseTest(workspace, file)) return undefined;
  // That a browser runs it too changes nothing for its run under Node.
  const known = javascriptRunsCollecting(workspace, file);
  const all = (known.length > 0 ? known : taskRunsCollecting(workspace, file)).filter(
    ({ runner }) => runner !== "karma" && runner !== "angular",
  );
  const runs = all.some(isUnitRun) ? all.filter(isUnitRun) : all.filter((run) => !onlyFlipsASwitch(run, all));
  if (!runs.every(({ runner }) => RUNNERS.includes(runner))) return undefined;
  const sessions = runs.map((run) => sessionOf(workspace, run, file));
  const [first] = sessions;
  if (!first || (pathMeansDatabase(file) && !mocksClient(first.project, file))) return undefined;
  if (!first.project.imports.leadsToGoal(file)) return undefined;
  const [session = first] = sessions.toSorted((a, b) => a.offer - b.offer);
  // One run that brings a database speaks for the file, unless the file says otherwise.
  const speaking = callsItselfUnit(workspace, file) ? [session] : sessions;
  const offers = speaking.map((each) =>
    each.offer <= OFFER.placeholder && !each.canJudge ? OFFER.hidden : each.offer,
  );
  const offer = Math.max(...offers, pathMeansDatabase(file) ? OFFER.prepared : OFFER.none);
  return offer === OFFER.hidden ? undefined : { session, offer };
}

/** The uses that go round the file's own mock of the client. Nobody means those, whatever database there is. */
function bypassesIn({ project }: Session, outcome: Outcome): Outcome {
  const isBypass = (trace: readonly Step[]) =>
    missedMockOn(project, outcome.mocks, trace, (key) => isClient(project, key)) !== undefined;
  return { ...outcome, uses: outcome.uses.filter(isBypass), connections: [] };
}

function isEmpty({ uses, connections }: Outcome): boolean {
  return uses.length + connections.length === 0;
}

/** The more a file is offered, the more plainly it has to decline. */
function unwantedIn({ session, offer: offered }: Candidate, file: string): Outcome {
  const { project } = session;
  const offer = Math.max(offered, session.offerOf([file]));
  if (offer <= OFFER.placeholder || (offer === OFFER.address && declinesDatabase(project, file))) {
    const whole = session.outcomeOf(file);
    // An address is all that a bare connection needs. A store's is weighed by itself.
    const connections = whole.connections.filter(({ library }) => offer <= OFFER.placeholder || storeNamed(library));
    const outcome = { ...whole, connections };
    if (!isEmpty(outcome)) {
      const isMeant = (offer > OFFER.none && outcome.isDirect) || session.plainlyUsesDatabase;
      return isMeant ? bypassesIn(session, outcome) : outcome;
    }
  } else if (offer < OFFER.hidden && mocksClient(project, file)) {
    const outcome = bypassesIn(session, session.outcomeOf(file));
    if (!isEmpty(outcome)) return outcome;
  }
  return offer > OFFER.none && offered <= OFFER.address ? session.forgottenMocksOf(file) : NOTHING;
}

/** What a file does to a database that it is not meant to have. Undefined if it cannot be judged. */
export function verdictOn(workspace: Workspace, file: string): Verdict | undefined {
  const candidate = candidateOf(workspace, file);
  return candidate && { ...unwantedIn(candidate, file), session: candidate.session };
}

const sufferers = stored("tests suffering", (workspace, module): string[] => {
  // Where a database is on offer, connecting to it is no fault of the module's.
  const isOfferedNothing = (file: string) => (candidateOf(workspace, file)?.offer ?? OFFER.hidden) <= OFFER.placeholder;
  const tests = [...filesLoading(workspace, module)].filter(isOfferedNothing).slice(0, MAX_TESTS_ASKED);
  const suffering = tests.filter((file) =>
    verdictOn(workspace, file)?.connections.some((each) => each.module.path === module),
  );
  return suffering.length * 2 < tests.length ? [] : suffering;
});

/**
 * The unit tests that reach the real database by loading a module, if the module is to blame.
 * Where most tests mock it, the fault lies with the one that forgot to.
 */
export function testsSufferingFrom(workspace: Workspace, module: string): string[] {
  return sufferers(workspace, module);
}

/** The test mocks the database layer, and so has no use for a connection. */
export function declinesDatabaseIn(workspace: Workspace, file: string): boolean {
  const project = candidateOf(workspace, file)?.session.project;
  return project !== undefined && declinesDatabase(project, file);
}

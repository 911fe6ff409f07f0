/** Committed bundles. They can outweigh a project's source many times over, and nobody would mend a finding in one. */
import type { SyntaxProblem } from "../../model/facts.js";

/** A shorter one costs little to analyse. */
const MAX_BUNDLE_LENGTH = 20_000;
const OPENING_LENGTH = 8000;

export const UNREAD_BUNDLE: SyntaxProblem = {
  message: `The file is a built bundle, and hermetic reads none over ${MAX_BUNDLE_LENGTH} characters`,
  kind: "limit",
  start: 0,
  end: 0,
};

/** What Browserify and webpack put before the modules. */
const RUNTIME = /\bthrow \w\.code="MODULE_NOT_FOUND",\w\}|\/\*{6}\/ \(.{0,40}\/\/ webpackBootstrap$/m;
const RELEASE_NAME = /[-_.@]v?\d+\.\d+\.\d+(-[\w.]+)?\.[cm]?js$/;
const LICENSED = /^\s*\/\*(!|(?:(?!\*\/)[^])*?(licen[cs]e|copyright))/i;
const CRAMMED_STATEMENT = /[;{}](?:function|var|let|const|return|if)\b/g;
/** A test of a build tool may quote a bundle. */
const TEST_NAME = /[._-](test|spec)\.\w+$/;

/** Long lines alone would not tell, since a module may open with a table. */
function isMinified(opening: string): boolean {
  return opening.split("\n").length < 30 && (opening.match(CRAMMED_STATEMENT)?.length ?? 0) >= 30;
}

export function isLargeBundle(file: string, text: string): boolean {
  if (text.length <= MAX_BUNDLE_LENGTH || !/\.[cm]?js$/.test(file) || TEST_NAME.test(file)) return false;
  const opening = text.slice(0, OPENING_LENGTH);
  return (
    /[.-]min\.\w+$/.test(file) ||
    (RELEASE_NAME.test(file) && LICENSED.test(opening)) ||
    RUNTIME.test(opening) ||
    isMinified(opening)
  );
}

/** Which major version of Python a project's code is written for, where nothing declares one. */
import { textMatches } from "../text-search.js";
import type { Workspace } from "../workspace.js";

const ONLY_PYTHON_2 =
  /^[ \t]*(print +(u?["']|>>|[\w.]+[([].*[)\]]\r?$)|except [\w.]+, *[a-z]\w*:)|^(import (urllib2|ConfigParser|cPickle)\b|reload\(sys\))/m;
const ONLY_PYTHON_3 =
  /^[ \t]*(async def |nonlocal |def \w+\(.*\) *->|def \w+\((\w+, )*\w+: )|[ (=]f["'][^"'\n]*\{|\bsuper\(\)\.|^from (typing|pathlib|urllib\.\w+) import /m;

/** A project that has moved on may keep a few old scripts, so the files vote. */
export function isWrittenInPython2(workspace: Workspace, files: readonly string[]): boolean {
  const count = (syntax: RegExp) => files.filter((file) => textMatches(workspace, file, syntax)).length;
  const old = count(ONLY_PYTHON_2);
  return old > 0 && old > count(ONLY_PYTHON_3);
}

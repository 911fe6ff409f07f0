/** Which syntax beyond the standard a package's own tools may read. */
import { ancestorsOf, pathIn } from "../paths.js";
import { textMatches } from "../text-search.js";
import type { Workspace } from "../workspace.js";
import { npmPackages } from "./packages.js";

const FLOW_PRAGMA = /(\/\/|\*)\s*@(no)?flow\b/;
const STRIPS_FLOW = /^(flow-(bin|remove-types)|(@babel\/|babel-).*\b(flow|hermes)\b.*|react-native)$/;
const COMPILER =
  /^(@babel\/|babel-|@swc\/|@parcel\/|@rspack\/|ember-cli)|^(typescript|tsx|esbuild|vite|vitest|webpack|rollup|parcel|sucrase|next|nuxt|expo|react-scripts)$/;
/** Proposals that TypeScript's parser does not know either. */
const ADDS_SYNTAX =
  /\b(preset-stage-[01]|(proposal|syntax|transform)-(pipeline-operator|function-bind|do-expressions|throw-expressions|export-default-from|export-extensions|partial-application|record-and-tuple|optional-chaining-assign))$/;
const BABEL_CONFIG = /^(\.babelrc|babel\.config\.|\.swcrc$)/;

function declares(workspace: Workspace, file: string, name: RegExp): boolean {
  const packages = npmPackages(workspace).around(file);
  return packages.some(({ dependencies }) => [...dependencies.keys()].some((each) => name.test(each)));
}

/** The name of a dialect that the file may be written in, and that ESLint's default parser does not read. */
export function unreadDialectOf(workspace: Workspace, file: string): string | undefined {
  const isFlow =
    textMatches(workspace, file, FLOW_PRAGMA) ||
    declares(workspace, file, STRIPS_FLOW) ||
    ancestorsOf(file).some((folder) => workspace.isFile(pathIn(folder, ".flowconfig")));
  if (isFlow) return "Flow";
  return declares(workspace, file, ADDS_SYNTAX) ? "the syntax of a Babel plugin" : undefined;
}

/** Something may take decorators or types out of the file before it runs. */
export function mayBeCompiled(workspace: Workspace, file: string): boolean {
  return (
    declares(workspace, file, COMPILER) ||
    ancestorsOf(file).some((folder) => [...workspace.entries(folder).keys()].some((name) => BABEL_CONFIG.test(name)))
  );
}

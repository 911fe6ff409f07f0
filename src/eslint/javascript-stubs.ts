/**
 * A config block without `files` turns its JavaScript rules on for Python too. They are shown no node, but many look
 * around as they start, and ESLint stops if one throws. This is what they look for, with nothing in it.
 */
const scope = {
  type: "global",
  block: { body: [] },
  variables: [],
  references: [],
  through: [],
  childScopes: [],
  set: new Map(),
};

export const EMPTY_SCOPES = { scopes: [scope], globalScope: scope, acquire: () => null };

export const EMPTY_TYPE_INFORMATION = {
  esTreeNodeToTSNodeMap: new WeakMap(),
  tsNodeToESTreeNodeMap: new WeakMap(),
  program: {
    getTypeChecker: () => ({}),
    getSourceFile: () => undefined,
    // Some rules report every file that is not compiled strictly.
    getCompilerOptions: () => ({ strict: true }),
  },
};

export const JAVASCRIPT_OPTIONS = { sourceType: "module", parserOptions: {} };

/** The compiler's numbers for the options that matter here, so that comparing one does not load the compiler. */
/* eslint-disable @typescript-eslint/no-unsafe-enum-assignment -- The type checker holds each number to its member. */
import type { ts } from "ts-morph";

export const ModuleKind: Pick<typeof ts.ModuleKind, "CommonJS" | "ES2015" | "ESNext" | "Node16" | "NodeNext"> = {
  CommonJS: 1,
  ES2015: 5,
  ESNext: 99,
  Node16: 100,
  NodeNext: 199,
};
export const ModuleResolutionKind: Pick<typeof ts.ModuleResolutionKind, "Bundler"> = { Bundler: 100 };
export const ScriptTarget: Pick<typeof ts.ScriptTarget, "ES2015"> = { ES2015: 2 };
export const JsxEmit: Pick<typeof ts.JsxEmit, "Preserve"> = { Preserve: 1 };

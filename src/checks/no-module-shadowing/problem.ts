import type { Finding } from "../../model/finding.js";

export type ShadowingMessage =
  | "hidesLibrary"
  | "hiddenByPackage"
  | "hidesFolder"
  | "sameTestModule"
  | "sameTestPackage"
  | "testPackageTaken"
  | "hidesPackage"
  | "splitsBuiltin"
  | "hiddenByFile"
  | "hiddenByJavaScript"
  | "sameNameButCase"
  | "sameImportButCase";

/** A finding about a file's name, which has no place in its text. */
export type Problem = Omit<Finding<ShadowingMessage>, "span">;

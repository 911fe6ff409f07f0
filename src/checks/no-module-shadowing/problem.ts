import type { Finding } from "../../model/finding.js";

export type ShadowingMessage =
  | "hidesLibrary"
  | "importsItself"
  | "hidesOwnModule"
  | "hiddenByPackage"
  | "hidesFolder"
  | "sameTestModule"
  | "sameDoctestModule"
  | "doctestModuleTaken"
  | "sameTestPackage"
  | "testPackageTaken"
  | "hidesPackage"
  | "splitsBuiltin"
  | "lostToBuiltin"
  | "lostToPackage"
  | "lostToStandard"
  | "capturedByAlias"
  | "sameHelper"
  | "sameRoute"
  | "routeRefused"
  | "hiddenRoutes"
  | "mappedOver"
  | "mappedToNothing"
  | "hiddenConfig"
  | "hidesConfig"
  | "severalConfigs"
  | "hiddenByFile"
  | "hiddenByJavaScript"
  | "hidesDeclarations"
  | "lostFolder"
  | "sameFolderButCase"
  | "sameNameButCase"
  | "sameImportButCase";

/** A finding about a file's name, which seldom has a place in its text. */
export interface Problem extends Omit<Finding<ShadowingMessage>, "span"> {
  span?: Finding<ShadowingMessage>["span"];
  /** No import is shown to get the wrong module, though the next one may. */
  isLatent?: boolean;
}

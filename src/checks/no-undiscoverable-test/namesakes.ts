/** Snapshots, recordings and data that a test, or a plugin of its runner, finds by the name of the test's file. */
import { posix } from "node:path";
import { stemOf } from "../../project/javascript/extensions.js";
import { folderOf, isInside, isSourceFile, pathIn } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import { escapeRegExp } from "../shared/edits.js";
import { distinctStemOf } from "./mentions.js";

const KEPT_BY_PLUGIN = /snap|cassettes|recordings|screenshots|baseline|golden|approv|__mocks__|\.d\.[cm]?ts$/i;
const LEFT_BY_TOOLS = /(^|\/)(__pycache__|node_modules)(\/|$)|\.(orig|bak|swp)$|~$/;
const OWN_PATH = String.raw`(__file__|__filename|import\.meta\.(url|filename)|testPath|module\.filename)`;
/** Taking the folder is the usual use of one's own path, and is none of these. */
const USES_OWN_NAME = new RegExp(
  [
    String.raw`${OWN_PATH}(\.(replace|r?split|removesuffix|slice|ends[wW]ith)\(|\[|\s*\+|\})`,
    String.raw`(?<!dirname)\(${OWN_PATH}\)(\.(resolve|absolute)\(\))?\.(stem|name|with_suffix|replace|slice)\b`,
    String.raw`\b(basename|splitext|parse)\((?![\w.]*dirname)([\w.]+\()*${OWN_PATH}`,
  ].join("|"),
);

/** Why a rename would part a file from something that is named after it, if it would. `moving` go with it. */
export function strandedNamesake(workspace: Workspace, file: string, moving: readonly string[]): string | undefined {
  const text = workspace.read(file) ?? "";
  if (USES_OWN_NAME.test(text)) return "it uses its own file name";

  const folder = folderOf(file);
  const stem = stemOf(posix.basename(file, ".py"));
  // Some plugins put dashes for whatever is no letter.
  const words = stem.split(/[^\p{L}\d]+/u).map(escapeRegExp);
  const holdsStem = new RegExp(String.raw`(?<![\p{L}\d])${words.join(String.raw`[^\p{L}\d/]+`)}(?![\p{L}\d])`, "u");
  const isDistinct = distinctStemOf(file) !== undefined;
  // `cart.json` belongs to `cart.py`, but `cart_totals.json` need not.
  const startsWithStem = new RegExp(`(^|[/.]|snap_)${escapeRegExp(stem)}([/.]|$)`);

  const isNamesake = (other: string): boolean => {
    const isBelow = isInside(folder, other);
    const path = isBelow ? posix.relative(`/${folder}`, `/${other}`) : other;
    if (!(isDistinct ? holdsStem : startsWithStem).test(path) || LEFT_BY_TOOLS.test(path)) return false;
    if (moving.includes(other)) return false;
    const isKept = KEPT_BY_PLUGIN.test(path);
    if (isSourceFile(other)) return isKept && (isBelow || isDistinct);
    // The test spells this name out, so it does not depend on its own.
    const name = posix.basename(other);
    if (!isKept && name !== stem && holdsStem.test(name) && text.includes(name)) return false;
    return isDistinct || isBelow || (isKept && path.includes(posix.basename(file)));
  };
  // What git ignores may still be read.
  const beside = [...workspace.entries(folder)].flatMap(([name, type]) =>
    type === "file" ? pathIn(folder, name) : [],
  );
  const namesake = [...workspace.files(), ...beside].find(isNamesake);
  return namesake && `${namesake} may be found by its name`;
}

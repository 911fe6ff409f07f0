/** oxc-parser, which reads nearly every file. It makes no tree of a text with an error in it. */
import { createRequire } from "node:module";
import type * as Oxc from "oxc-parser";
import { attempt } from "../../model/attempt.js";

export type Language = NonNullable<Oxc.ParserOptions["lang"]>;
export type SourceType = "module" | "commonjs";

/** Null on a platform that it has no build for, and where optional dependencies were left out. */
let parser: typeof Oxc | null | undefined;
/** Raw transfer is four times as fast as JSON, but reserves gigabytes of address space, which may be refused. */
let rawTransfer = false;

function load(): typeof Oxc | null {
  const loaded = attempt(() => createRequire(import.meta.url)("oxc-parser") as typeof Oxc) ?? null;
  rawTransfer = loaded?.rawTransferSupported() ?? false;
  return loaded;
}

/** `isThorough` also refuses what only scopes show, such as a name that is declared twice. */
export function nativeTree(
  text: string,
  lang: Language,
  sourceType: SourceType,
  isThorough = false,
): Oxc.Program | undefined {
  if (parser === undefined) parser = load();
  if (!parser) return undefined;
  try {
    // Nodes of one shape for both languages keep the code that reads them fast.
    const options = { lang, sourceType, astType: "ts", preserveParens: false, rawTransfer } as const;
    const result = parser.parseSync("file", text, { ...options, showSemanticErrors: isThorough });
    return result.errors.length === 0 ? result.program : undefined;
  } catch (error) {
    if (!rawTransfer || error instanceof RangeError) throw error;
    rawTransfer = false;
    return nativeTree(text, lang, sourceType, isThorough);
  }
}

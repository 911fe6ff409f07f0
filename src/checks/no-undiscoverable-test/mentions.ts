/** Commands and configs that find a file by its name, and would lose it under another. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { attempt } from "../../model/attempt.js";
import { wordsIn } from "../../model/names.js";
import { stemOf } from "../../project/javascript/extensions.js";
import { isSourceFile } from "../../project/paths.js";
import { perWorkspace, type Workspace } from "../../project/workspace.js";
import { escapeRegExp } from "../shared/edits.js";

/** Files in which a command or a setting can name a source file. */
const CONFIG =
  /(^|\/)([^/.]+|Dockerfile[^/]*|\.[\w-]+|\.(env|\w+rc)\.[\w.]+)$|\.(toml|ini|cfg|conf|ya?ml|jsonc?|json5|xml|txt|lst|list|in|properties|(ba|z)?sh|mk|just|bat|cmd|ps1|opts|bazel|bzl|nix|gradle|groovy|service)$/;
const CONFIG_IN_CODE = /(^|\/)([^/]+\.conf(ig)?\.[cm]?[jt]s|\.\w+rc\.[cm]?js|[gG](ulp|runt)file\.\w+|noxfile\.py)$/;
const PROSE = /\.(mdx?|rst|adoc)$/;
/** Prose may merely speak of a file. After one of these it runs it or quotes from it. */
const USE_IN_PROSE = String.raw`(\b(python[\d.]*|pytest|node|npx|tsx|manage\.py) |(include|automodule)::|--8<--).*`;
const GLOB = /[\w.*?/{},@+!|-]*\*[\w.*?/{},@+|-]*/g;

export function isNamedAsTest(path: string): boolean {
  return wordsIn(path).some((word) => /^(tests?|specs?)$/.test(word));
}

/** A name without its extension, if it is more than a common word, as `cart_tests` is and `cart` and `tests` are not. */
export function distinctStemOf(file: string): string | undefined {
  const stem = stemOf(posix.basename(file, ".py"));
  return isNamedAsTest(stem) && !/^[A-Z]?[a-z]+$/.test(stem) ? stem : undefined;
}

const globsByConfig = perWorkspace((workspace) =>
  workspace
    .files()
    .filter((file) => (CONFIG.test(file) && !/\.(txt|xml)$|lock/.test(file)) || CONFIG_IN_CODE.test(file))
    .map((config) => {
      // Only a glob with more than a wildcard and an extension in its last part can tell two names apart.
      const globs = [...new Set(workspace.read(config)?.match(GLOB))]
        .map((glob) => glob.replace(/^[!,./]+|,+$/g, ""))
        .filter((glob) => /\*/.test(posix.basename(glob)) && /test|spec/i.test(posix.basename(glob)));
      return { config, matchers: globs.flatMap((glob) => attempt(() => picomatch(`**/${glob}`, { dot: true })) ?? []) };
    }),
);

/** The first config with a pattern that the file would no longer match. */
function configMatching(workspace: Workspace, file: string, target: string): string | undefined {
  return globsByConfig(workspace).find(
    ({ matchers }) =>
      matchers.some((matches) => matches(file) && !matches(target)) &&
      !matchers.some((matches) => matches(target) && !matches(file)),
  )?.config;
}

/**
 * Why a rename would leave a command or a config behind, if it would. `spellings` are other ways to write the file's
 * name. Code in the file's own language is searched by whoever rewrites it.
 */
export function strandedMention(
  workspace: Workspace,
  file: string,
  target: string,
  spellings: string[] = [],
): string | undefined {
  const anyOf = (names: string[]) => String.raw`(?<![\w*-])(${names.map(escapeRegExp).join("|")})(?![\w-])`;
  const name = posix.basename(file);
  const stem = distinctStemOf(file);
  const written = anyOf([...spellings, stem ?? name]);
  const [inConfig, inProse] = [new RegExp(written), new RegExp(USE_IN_PROSE + written)];
  const inCode = new RegExp(anyOf([name]));
  const patternFor = (other: string) => {
    if (!isSourceFile(other)) return CONFIG.test(other) ? inConfig : PROSE.test(other) ? inProse : undefined;
    return other.endsWith(".py") === file.endsWith(".py") ? undefined : inCode;
  };
  const naming = workspace.files().find((other) => patternFor(other)?.test(workspace.read(other) ?? ""));
  if (naming !== undefined) return `${naming} names it`;
  const matching = configMatching(workspace, file, target);
  return matching && `a pattern in ${matching} would no longer match it`;
}

import { posix } from "node:path";
import type { Workspace } from "../../project/workspace.js";
import { escapeRegExp } from "../shared/edits.js";

/** Files in which a command or a setting can name a source file. */
const CONFIG =
  /(^|\/)([^/.]+|Dockerfile[^/]*|\.\w+rc)$|\.(toml|ini|cfg|ya?ml|jsonc?|json5|sh|bash|mk|bat|ps1|opts|bazel|bzl)$/;

/** The first config or script that has a file's name in it, or one of these other spellings. */
export function configNaming(workspace: Workspace, file: string, spellings: string[] = []): string | undefined {
  const mention = new RegExp(
    `(?<![\\w.*-])(${[posix.basename(file), ...spellings].map(escapeRegExp).join("|")})(?![\\w-])`,
  );
  return workspace.files().find((other) => CONFIG.test(other) && mention.test(workspace.read(other) ?? ""));
}

import { hashOf, TOOL_FINGERPRINT } from "../project/cache/folder.js";
import { Disk, stampOf } from "../project/disk.js";
import { Workspace } from "../project/workspace.js";
import { rootsSurveyed } from "./ignores.js";

/** Other files, such as a report or ESLint's own cache, change from run to run without changing a finding. */
const MAY_MATTER =
  /(^|\/)([^/.]+|\.(env|gitignore|mocharc|python-version)[^/]*)$|\.(pyi?|[cm]?[jt]sx?|vue|svelte|html|jsonc?|toml|ini|cfg|ya?ml|txt|in|lock|sh|bash|mk|prisma|opts)$/;

function stampsBelow(root: string): string[] {
  const files = new Workspace(new Disk(root), {}).files();
  return files.map((file) =>
    MAY_MATTER.test(file) ? `${file} ${stampOf(`${root}/${file}`)}` : file.startsWith(".eslintcache") ? "" : file,
  );
}

/**
 * `eslint --cache` keeps a file's results until the file or its serialised config changes, but our findings depend on
 * other files too. In a config's settings, this makes any change to the project a change to the config.
 */
export const projectStamp = {
  toJSON: (): string => hashOf(TOOL_FINGERPRINT, ...rootsSurveyed().flatMap(stampsBelow).filter(Boolean)),
};

import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";

interface Manifest {
  name: string;
  version: string;
  homepage?: string;
  repository?: string | { url?: string; directory?: string };
  /** Set by python/hatch_build.py. */
  packagedFor?: "python";
}

const require = createRequire(import.meta.url);

// By the package's own name, because this file's depth differs between the source and the build.
export const manifestFile = require.resolve("eslint-plugin-hermetic/package.json");

export const manifest = require(manifestFile) as Manifest;

export const isPythonInstall = manifest.packagedFor === "python";

/** Each way in which npm lets a manifest name a repository on GitHub or GitLab. A bare `owner/name` is on GitHub. */
const HOSTED =
  /^(?:(?:[\w+]+:\/\/)?(?:[^@/]+@)?(github|gitlab)(?:\.com)?[:/])?([\w-]+\/[\w.-]+?)(?:\.git)?\/?(?:#.*)?$/;

export function isWebUrl(url: string): boolean {
  return /^https?:\/\//.test(url) && URL.canParse(url);
}

/** Where a fork publishes the package's files, if its manifest says. */
function webFolderOf({ repository, homepage = "" }: Manifest): string | undefined {
  const { url = "", directory = "" } = typeof repository === "string" ? { url: repository } : (repository ?? {});
  const [, host = "github", project] = HOSTED.exec(url) ?? HOSTED.exec(homepage) ?? [];
  if (project) return `https://${host}.com/${path.posix.join(project, "blob/HEAD", directory)}`;
  return isWebUrl(homepage) ? homepage.replace(/\/?([#?].*)?$/, "") : undefined;
}

/** A rule's page, as the package ships it. */
export function docsFileOf(rule: string): string {
  return path.join(manifestFile, `../docs/rules/${rule}.md`);
}

export function docsUrlOf(rule: string, published = manifest): string {
  const folder = webFolderOf(published);
  return folder ? `${folder}/docs/rules/${rule}.md` : pathToFileURL(docsFileOf(rule)).href;
}

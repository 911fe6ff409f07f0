/** The cache on disk. Whatever goes wrong with it, the only effect is that work is done again. */
import { createHash, randomUUID } from "node:crypto";
import { attempt } from "../../model/attempt.js";
import fs from "node:fs";
import path from "node:path";

export const CACHE_FOLDER = ".hermetic_cache";
/** Set to anything but the empty string, it turns the cache off. Worker threads inherit it. */
export const NO_CACHE_VARIABLE = "HERMETIC_NO_CACHE";

export function hashOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha1");
  for (const part of parts) hash.update(part).update("\0");
  return hash.digest("base64url");
}

/** The build fills it in. Installs from git share a version number, so that would not do. */
declare const SOURCE_HASH: string | undefined;

/** Tells this analyzer's code from any other's. Source that is run unbuilt trusts only its own process. */
export const TOOL_FINGERPRINT = typeof SOURCE_HASH === "string" ? SOURCE_HASH : randomUUID();

export function isCacheEnabled(): boolean {
  return !process.env[NO_CACHE_VARIABLE];
}

/** An entry starts with a line that holds its key and a hash of the rest, so a damaged one is never believed. */
export function readEntry(root: string, name: string, key: string): Buffer | undefined {
  const entry = isCacheEnabled() ? attempt(() => fs.readFileSync(path.join(root, CACHE_FOLDER, name))) : undefined;
  if (!entry) return undefined;
  const bodyStart = entry.indexOf("\n") + 1;
  const body = entry.subarray(bodyStart);
  return entry.toString("latin1", 0, bodyStart) === headerOf(key, body) ? body : undefined;
}

function headerOf(key: string, body: Uint8Array): string {
  return `${hashOf(TOOL_FINGERPRINT, key, body)}\n`;
}

function makeFolder(folder: string): void {
  // Not recursive: a project that was deleted must stay deleted.
  if (!fs.existsSync(folder)) fs.mkdirSync(folder, { mode: 0o755 });
  const ignoreFile = path.join(folder, ".gitignore");
  if (!fs.existsSync(ignoreFile)) fs.writeFileSync(ignoreFile, "*\n");
}

/** `body` is not called unless the cache is in use. */
export function writeEntry(root: string, name: string, key: string, body: () => Buffer): void {
  if (!isCacheEnabled()) return;
  const folder = path.join(root, CACHE_FOLDER);
  const draft = path.join(folder, `${randomUUID()}.tmp`);
  try {
    makeFolder(folder);
    const bytes = body();
    fs.writeFileSync(draft, Buffer.concat([Buffer.from(headerOf(key, bytes)), bytes]));
    // Renaming is atomic, so parallel runs and a kill leave a whole entry or the old one.
    fs.renameSync(draft, path.join(folder, name));
  } catch {
    try {
      fs.rmSync(draft, { force: true });
    } catch {
      // It could not be made either.
    }
  }
}

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { attempt } from "../model/attempt.js";
import { stampOf } from "./stamps.js";

const ESLINT_CONFIG = /^eslint\.config\.[cm]?[jt]s$/;
const MANIFEST =
  /^((pyproject|hermetic)\.toml|setup\.(py|cfg)|manage\.py|requirements\.txt|tox\.ini|pytest\.ini|package\.json|\.gitignore)$/;

const SHARED_FOLDERS = [os.homedir(), os.tmpdir()];

interface Markers {
  stamp: string;
  repository: boolean;
  config: boolean;
  manifest: boolean;
  pythonPackage: boolean;
}

// Every linted file asks about all of its ancestors, and a folder's stamp costs far less than its listing.
const knownMarkers = new Map<string, Markers>();
/** Since the event loop last ran its timers. */
const justChecked = new Set<string>();

function markersIn(directory: string): Markers {
  const known = knownMarkers.get(directory);
  if (known && justChecked.has(directory)) return known;
  if (justChecked.size === 0)
    setTimeout(() => {
      justChecked.clear();
    }).unref();
  justChecked.add(directory);
  const stamp = stampOf(directory);
  if (known?.stamp === stamp) return known;
  const names = attempt(() => fs.readdirSync(directory)) ?? [];
  const markers = {
    stamp,
    repository: names.includes(".git"),
    config: names.some((name) => ESLINT_CONFIG.test(name)),
    manifest: names.some((name) => MANIFEST.test(name)),
    pythonPackage: names.includes("__init__.py"),
  };
  knownMarkers.set(directory, markers);
  return markers;
}

/** Folders that hold unrelated projects, whatever stray manifest or dotfile repository is in them. */
export function isSharedFolder(directory: string): boolean {
  return directory === path.dirname(directory) || SHARED_FOLDERS.includes(directory);
}

/**
 * The folder whose contents decide the findings for the files in `directory`: the git repository, else the folder of
 * the ESLint config, else the outermost folder with a manifest. `cwd` matters only if there is none of these.
 */
export function findRoot(directory: string, cwd: string): string {
  let configured: string | undefined;
  let manifested: string | undefined;
  for (let current = directory; !isSharedFolder(current); current = path.dirname(current)) {
    const { repository, config, manifest } = markersIn(current);
    if (repository) return current;
    if (config) configured = current;
    if (manifest) manifested = current;
  }
  const marked = configured ?? manifested;
  if (marked) return marked;

  let root = (directory + path.sep).startsWith(cwd + path.sep) ? cwd : directory;
  while (markersIn(root).pythonPackage && !isSharedFolder(root)) root = path.dirname(root);
  return root;
}

export function toWorkspacePath(root: string, absolute: string): string {
  // `path.relative` is slow enough to show in a profile.
  const isPlain = absolute.startsWith(`${root}/`) && path.sep === "/" && !/\/(\.{0,2})(\/|$)/.test(absolute);
  if (isPlain) return absolute.slice(root.length + 1);
  return path.relative(root, absolute).split(path.sep).join("/") || ".";
}

import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { isSourceFile } from "../project/paths.js";
import { isExcluded } from "../eslint/ignores.js";

function isFile(absolute: string): boolean {
  try {
    return fs.statSync(absolute).isFile();
  } catch {
    return false; // A dangling or looping link.
  }
}

/** Like ESLint's own search, it does not follow links to folders. */
function sourcesBelow(top: string): string[] {
  const files: string[] = [];
  const folders = [top];
  for (const folder of folders) {
    for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
      const absolute = path.join(folder, entry.name);
      if (entry.isDirectory() && !isExcluded(absolute + path.sep)) folders.push(absolute);
      else if (isSourceFile(entry.name) && (entry.isFile() || isFile(absolute))) files.push(absolute);
    }
  }
  return files;
}

/** The source files that an absolute file, folder or glob stands for. */
export function sourcesAt(pattern: string): { files: string[]; isSearch: boolean } {
  if (isFile(pattern)) return { files: isSourceFile(pattern) ? [pattern] : [], isSearch: false };
  if (fs.existsSync(pattern)) return { files: sourcesBelow(pattern), isSearch: true };
  // The folders that exist are no part of the glob, whatever brackets their names hold.
  let base = path.dirname(pattern);
  while (!fs.existsSync(base)) base = path.dirname(base);
  const relative = (file: string): string => path.relative(base, file).split(path.sep).join("/");
  const matches = picomatch(relative(pattern), { dot: true });
  return { files: sourcesBelow(base).filter((file) => matches(relative(file))), isSearch: true };
}

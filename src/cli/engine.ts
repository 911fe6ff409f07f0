import Module from "node:module";
import v8 from "node:v8";
import { isCacheEnabled } from "../project/cache/folder.js";

/**
 * V8's defaults suit a server. In a run of seconds, inlining costs more to compile than it saves, and a heap that may
 * double between collections sets the peak. Only the command does this, since the plugin does not own its process.
 */
export function tuneEngine(): void {
  // A later V8 may lack a flag, and would complain of it.
  if (parseInt(process.versions.node) > 24) return;
  v8.setFlagsFromString("--no-turbo-inlining");
  v8.setFlagsFromString("--heap-growing-percent=30");
}

/** From 22.8, Node can keep the compiled code of what loads next in the temporary folder, as it does for `eslint`. */
export function cacheCompiledCode(): void {
  if (isCacheEnabled()) (Module as { enableCompileCache?: () => void }).enableCompileCache?.();
}

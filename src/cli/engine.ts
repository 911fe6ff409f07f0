import Module from "node:module";
import { setEngineFlag } from "../eslint/engine.js";
import { isCacheEnabled } from "../project/cache/folder.js";

/**
 * V8's defaults suit a server. In a run of seconds, inlining costs more to compile than it saves, and a heap that may
 * double between collections sets the peak.
 */
export function tuneEngine(): void {
  setEngineFlag("--no-turbo-inlining");
  setEngineFlag("--heap-growing-percent=30");
}

/** From 22.8, Node can keep the compiled code of what loads next in the temporary folder, as it does for `eslint`. */
export function cacheCompiledCode(): void {
  if (isCacheEnabled()) (Module as { enableCompileCache?: () => void }).enableCompileCache?.();
}

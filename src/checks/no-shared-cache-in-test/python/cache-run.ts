import { listOf } from "../../../model/collections.js";
import type { Step } from "../../../model/finding.js";
import { callMethod, fieldOf, type Arguments } from "../../../model/machine.js";
import { constant, isInstanceOf, stringOf, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { CACHE_HANDLER } from "../../../libraries/python/django/cache.js";
import { SETTINGS } from "../../../libraries/python/django/utilities.js";
import { isFresh } from "../../../libraries/python/fresh-state.js";
import { libraryNameOf, WatchingRun } from "../../../loading/python/test-execution/watching.js";

const CHANGES = "a?(clear|add|set|set_many|get_or_set|incr|decr|delete|delete_many|delete_pattern)";
const CHANGE = new RegExp(String.raw`^django\.core\.cache\.(cache|BaseCache)\.${CHANGES}$`);

/** Code that may clear a cache, and code that may change one in any way. */
export const SIGN_OF_CLEARING = /cache\w*(\[[^\]\n]*\])?\.a?clear\b|\bcaches\.all\(/;
export const SIGN_OF_CHANGING = new RegExp(String.raw`cache\w*(\[[^\]\n]*\])?\.${CHANGES}\(`);

export interface CacheChange {
  alias: string | undefined;
  clears: boolean;
  trace: Step[];
}

/** Notes the changes that certainly happen to the caches that the settings name. */
export class CacheRun extends WatchingRun {
  readonly changes: CacheChange[] = [];

  override attribute(object: Value, name: string): Value {
    if (name !== "all" || !isInstanceOf(object, CACHE_HANDLER)) return super.attribute(object, name);
    return native(name, () => listOf(this, [callMethod(this, object, "__getitem__", constant("default"))]));
  }

  protected watch(callee: Value, { positional: [receiver] }: Arguments): undefined {
    const [, owner, operation] = CHANGE.exec(libraryNameOf(callee)) ?? [];
    if (!operation || this.effects.doubt > 0 || this.ownAttribute(SETTINGS, "CACHES") || !isFresh(this, "settings"))
      return;
    const alias = owner === "cache" ? "default" : stringOf(fieldOf(this, receiver, "%alias"));
    this.changes.push({ alias, clears: operation === "clear", trace: this.trace() });
  }
}

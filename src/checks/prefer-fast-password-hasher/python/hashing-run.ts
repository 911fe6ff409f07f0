import type { Step } from "../../../model/finding.js";
import type { Arguments } from "../../../model/machine.js";
import type { Value } from "../../../model/values.js";
import { hashesPassword } from "../../../libraries/python/django/hashers.js";
import { SETTINGS } from "../../../libraries/python/django/utilities.js";
import { libraryNameOf, WatchingRun } from "../../../loading/python/test-execution/watching.js";
import { sourceOf } from "../../shared/python/test-cases.js";

/** The evaluator leaves out the declarations of a factory that saves its row. */
const DECLARES_PASSWORD =
  /^[^#\n]*(PostGenerationMethodCall\(\s*["']set_password["'],\s*(?!None|\s)|\bPassword\((?!None)|\b(make|set)_password\((?!None))/m;

/** Ends at the first password that is certainly hashed as the settings say. */
export class HashingRun extends WatchingRun {
  hashing: Step[] | undefined;

  override shouldStop(): boolean {
    return this.hashing !== undefined || super.shouldStop();
  }

  protected watch(callee: Value, args: Arguments): undefined {
    const [name, [factory]] = [libraryNameOf(callee), args.positional];
    const hashes =
      name === "factory.django.DjangoModelFactory.create" && factory?.kind === "class"
        ? DECLARES_PASSWORD.test(sourceOf(this.modules.workspace, factory))
        : hashesPassword(name, args);
    if (hashes && this.effects.doubt === 0 && !this.ownAttribute(SETTINGS, "PASSWORD_HASHERS"))
      this.hashing ??= this.trace();
  }
}

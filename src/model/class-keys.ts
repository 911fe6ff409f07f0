import type { ClassFacts } from "./facts.js";

/** The words under which a class is found. */
export interface ClassKeys {
  name: string;
  of(facts: ClassFacts): string[];
}

const byName = new Map<string, ClassKeys>();

/** Call this as its module loads. The cache knows the keys by their name, and checks them before anything asks. */
export function classKeys(name: string, of: ClassKeys["of"]): ClassKeys {
  if (byName.has(name)) throw new Error(`Two kinds of class keys are named "${name}"`);
  const keys = { name, of };
  byName.set(name, keys);
  return keys;
}

export function classKeysNamed(name: string): ClassKeys {
  const keys = byName.get(name);
  if (!keys) throw new Error(`No class keys are named "${name}"`);
  return keys;
}

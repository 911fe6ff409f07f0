import { javascriptDatabases } from "./databases.js";
import type { Store } from "./stores.js";

const PACKAGES = javascriptDatabases.flatMap(({ packages }) => packages ?? []);

/** By the name under which a use is logged. */
export function storeNamed(name: string): Store | undefined {
  return javascriptDatabases.find(({ store }) => store?.name === name)?.store;
}

export function isDatabaseLibrary(packageName: string): boolean {
  return PACKAGES.some((owner) => packageName === owner || packageName.startsWith(`${owner}/`));
}

/** For a specifier, or the dotted name of something in it. Prisma's client may be generated into any folder. */
export function isDatabasePackage(name: string): boolean {
  const isIn = (owner: string): boolean => name.startsWith(owner) && /^[/.]?$/.test(name.charAt(owner.length));
  return PACKAGES.some(isIn) || /(^|\/)(generated|prisma)([/.]|$)/.test(name);
}

/** Identifiers, in any language. */

export const words = (text: string): string[] => text.trim().split(/\s+/);

/** The words of a name in either style, in lower case. */
export function wordsIn(name: string): string[] {
  return name
    .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, "$1$3_$2$4")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
}

/** The name itself, or with a number after it if the file already has that word. */
export function freeName(text: string, wanted: string): string {
  const taken = new Set(text.match(/[\w\u0080-\uffff]+/g));
  const separator = /^[A-Z]/.test(wanted) ? "" : "_";
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}${separator}${number}`;
  return name;
}

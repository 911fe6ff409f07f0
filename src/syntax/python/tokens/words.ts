/** Names, keywords and operators. */
import { words } from "../../../model/names.js";
import { NAME } from "./token-list.js";

/** Words that are keywords in some places or versions, and names in others. */
export const SOFT_KEYWORDS = new Set(words("True False async await case exec lazy match nonlocal print type"));

const KEYWORDS = words(`None and as assert break class continue def del elif else except finally for from global if
  import in is lambda not or pass raise return try while with yield`);

/** The longest come first. */
const OPERATORS = words(`**= //= >>= <<= ... ** // >> << <= >= == != <> -> := += -= *= /= %= @= &= |= ^=
  + - * / % @ & | ^ ~ < > = . , : ; ( ) [ ] { } \``);

/**
 * Using a text as a key interns it, and interned strings are compared by address. With no prototype the object is a
 * plain table, so the engine makes no new shape for each key.
 */
export function intern(text: string): string {
  return Object.keys({ __proto__: null, [text]: true })[0] ?? text;
}

function byFirstCharacter(spellings: string[]): string[][] {
  const startingWith = (unit: number): string[] => spellings.filter((each) => each.charCodeAt(0) === unit).map(intern);
  return Array.from({ length: 0x80 }, (_, unit) => startingWith(unit));
}

const keywordTable = byFirstCharacter([...KEYWORDS, ...SOFT_KEYWORDS]);
const operatorTable = byFirstCharacter(OPERATORS);

function isWrittenAt(text: string, start: number, spelling: string): boolean {
  for (let index = spelling.length - 1; index >= 0; index--) {
    if (text.charCodeAt(start + index) !== spelling.charCodeAt(index)) return false;
  }
  return true;
}

export function kindOfWord(text: string, start: number, end: number): string {
  for (const keyword of keywordTable[text.charCodeAt(start)] ?? []) {
    if (keyword.length === end - start && isWrittenAt(text, start, keyword)) return keyword;
  }
  return NAME;
}

export function operatorAt(text: string, start: number): string | undefined {
  for (const operator of operatorTable[text.charCodeAt(start)] ?? []) {
    if (isWrittenAt(text, start, operator)) return operator;
  }
  return undefined;
}

export function isDigit(unit: number): boolean {
  return unit >= 0x30 && unit <= 0x39;
}

const WORD_CHARACTERS = Uint8Array.from({ length: 0x80 }, (_, unit) => Number(/\w/.test(String.fromCharCode(unit))));

/** Where a run of ASCII letters, digits and underscores ends. */
export function endOfWord(text: string, start: number): number {
  let end = start;
  for (; end < text.length; end++) {
    const unit = text.charCodeAt(end);
    if (unit > 0x7f || WORD_CHARACTERS[unit] === 0) break;
  }
  return end;
}

const RECENT_NAMES = 1 << 15;
const recentNames = new Array<string>(RECENT_NAMES).fill("");

/** The name that is written in a span. Most have been seen before, and then nothing is allocated. */
export function nameAt(text: string, start: number, end: number): string {
  let hash = 0;
  for (let offset = start; offset < end; offset++) {
    const unit = text.charCodeAt(offset);
    if (unit > 0x7f) return text.slice(start, end).normalize("NFKC");
    hash = (hash * 31 + unit) & (RECENT_NAMES - 1);
  }
  const recent = recentNames[hash] ?? "";
  if (recent.length === end - start && isWrittenAt(text, start, recent)) return recent;
  return (recentNames[hash] = intern(text.slice(start, end)));
}

/** A native parser that runs out of stack ends the process, so a text is sized up before it gets there. */

/** A bracket takes about a kilobyte of stack, and a thread has at least four megabytes. */
const MAX_WEIGHT = 4000;
const BRACKET_WEIGHT = 4;

const [NEWLINE, SPACE, BACKSLASH, SLASH, STAR] = [10, 32, 92, 47, 42];
const [OTHER, WORD, OPENER, CLOSER, SEPARATOR, QUOTE] = [0, 1, 2, 3, 4, 5];

const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const classes = [/[\w$]/, /[([{]/, /[)\]}]/, /[,;]/, /["'`]/];
  return classes.findIndex((pattern) => pattern.test(String.fromCharCode(code))) + 1;
});

const classOf = (code: number): number => (code < 128 ? (CLASSES[code] ?? OTHER) : WORD);

/** A quote in a regular expression or in JSX opens no string, so none is taken to go past its line. */
function endOfString(text: string, start: number): number {
  const quote = text.charCodeAt(start);
  const last = text[start] === "`" ? quote : NEWLINE;
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === quote || code === last) return at;
    if (code === BACKSLASH) at++;
  }
  return start;
}

function endOfComment(text: string, start: number): number {
  const end = text.charCodeAt(start + 1) === STAR ? text.indexOf("*/", start + 2) + 1 : text.indexOf("\n", start) - 1;
  return end > 0 ? end : text.length;
}

/** An estimate that errs on the high side: each token of a statement or of a list's item counts as one more level. */
export function mayNestDeeply(text: string): boolean {
  if (text.length * BRACKET_WEIGHT <= MAX_WEIGHT) return false;
  const outer: number[] = [];
  let [base, weight, previous, startsLine] = [0, 0, OTHER, false];
  for (let at = 0; at < text.length && weight <= MAX_WEIGHT; at++) {
    const code = text.charCodeAt(at);
    if (code <= SPACE) {
      startsLine ||= code === NEWLINE;
      continue;
    }
    if (code === SLASH && (text.charCodeAt(at + 1) === SLASH || text.charCodeAt(at + 1) === STAR)) {
      at = endOfComment(text, at);
      continue;
    }
    const kind = classOf(code);
    const isNewItem = previous === SEPARATOR || (startsLine && kind === WORD && previous !== OTHER);
    if (isNewItem && !text.startsWith("else", at)) weight = base;
    weight++;
    if (kind === WORD) while (at + 1 < text.length && classOf(text.charCodeAt(at + 1)) === WORD) at++;
    else if (kind === QUOTE) at = endOfString(text, at);
    else if (code === BACKSLASH) at++;
    else if (kind === OPENER) {
      outer.push(base, weight);
      base = weight += BRACKET_WEIGHT;
    } else if (kind === CLOSER) {
      weight = outer.pop() ?? weight;
      base = outer.pop() ?? 0;
    }
    previous = kind;
    startsLine = false;
  }
  return weight > MAX_WEIGHT;
}

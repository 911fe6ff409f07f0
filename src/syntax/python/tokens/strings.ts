import { FIELD_END, STRING, TEMPLATE, TEMPLATE_END, TEXT, type TokenList } from "./token-list.js";

/** What reading a string needs from the scanner of the code around it. */
export interface CodeScanner {
  readonly text: string;
  readonly tokens: TokenList;
  position: number;
  /** Reads the `{` at the current position and the expression after it, and stops at the character that ends that. */
  scanField(): void;
  report(message: string, start: number, end?: number): void;
}

export const STRING_PREFIX = /^(?:[rubft]|[ubft]r|r[bft])$/i;

const BACKSLASH = 0x5c;
const TEMPLATE_STOP = /[\\'"\r\n{}]/g;
const NAMED_ESCAPE = /\\N\{[\w -]*\}/y;
const FIELD_SUFFIX = /(?:=(?:\s|#.*)*)?(?:![rsa](?:\s|#.*)*)?/y;
/** CPython allows fewer. */
const MAX_NESTED_SPECIFICATIONS = 10;

/** One or three: the length of the quote that opens at an offset. */
export function quoteLengthAt(text: string, offset: number): number {
  const mark = text.charCodeAt(offset);
  return text.charCodeAt(offset + 1) === mark && text.charCodeAt(offset + 2) === mark ? 3 : 1;
}

function endOfEscape(text: string, backslash: number): number {
  return Math.min(text.length, backslash + (text[backslash + 1] === "\r" && text[backslash + 2] === "\n" ? 3 : 2));
}

function reportUnterminated(scanner: CodeScanner, start: number, quoteAt: number, quoteLength: number): void {
  const kind = quoteLength === 3 ? "triple-quoted string" : "string";
  scanner.report(`unterminated ${kind} literal`, start, quoteAt + quoteLength);
}

function scanPlainString(scanner: CodeScanner, start: number): void {
  const { text, position: quoteAt } = scanner;
  const mark = text.charCodeAt(quoteAt);
  const quoteLength = quoteLengthAt(text, quoteAt);
  let end = quoteAt + quoteLength;
  let isClosed = false;
  while (end < text.length && !isClosed) {
    const unit = text.charCodeAt(end);
    if (unit === BACKSLASH) end = endOfEscape(text, end);
    else if (quoteLength === 1 && (unit === 0x0a || unit === 0x0d)) break;
    else {
      isClosed = unit === mark && (quoteLength === 1 || quoteLengthAt(text, end) === 3);
      end += isClosed ? quoteLength : 1;
    }
  }
  if (!isClosed) reportUnterminated(scanner, start, quoteAt, quoteLength);
  scanner.tokens.add(STRING, start, (scanner.position = end));
}

/** Reads one f-string or t-string. */
class TemplateReader {
  readonly #quote: string;

  constructor(
    private readonly scanner: CodeScanner,
    private readonly isRaw: boolean,
  ) {
    const { text, position } = scanner;
    this.#quote = text.slice(position, position + quoteLengthAt(text, position));
  }

  read(start: number): void {
    const { scanner } = this;
    const quoteAt = scanner.position;
    scanner.tokens.add(TEMPLATE, start, (scanner.position += this.#quote.length));
    this.#readPieces(0);
    const closing = scanner.position;
    if (scanner.text.startsWith(this.#quote, closing)) scanner.position += this.#quote.length;
    else reportUnterminated(scanner, start, quoteAt, this.#quote.length);
    scanner.tokens.add(TEMPLATE_END, closing, scanner.position);
  }

  /** Stops at the end of the string or, in a format specification (depth above 0), at its `}`. */
  #readPieces(depth: number): void {
    const { scanner } = this;
    const { text } = scanner;
    let start = scanner.position;
    for (;;) {
      TEMPLATE_STOP.lastIndex = scanner.position;
      const at = (scanner.position = TEMPLATE_STOP.test(text) ? TEMPLATE_STOP.lastIndex - 1 : text.length);
      const character = text[at];
      if (character === "\\") scanner.position = this.#endOfEscape(at);
      else if (character === "{" || character === "}") {
        if (depth === 0 && text[at + 1] === character) scanner.position += 2;
        else if (character === "{") {
          if (depth === 0) this.#addText(start, at);
          this.#readField(depth);
          start = scanner.position;
        } else if (depth > 0) return;
        else scanner.report("f-string: single '}' is not allowed", scanner.position++);
      } else if (character === undefined || text.startsWith(this.#quote, at)) break;
      else if ((character === "\n" || character === "\r") && this.#quote.length === 1 && depth === 0) break;
      else scanner.position++;
    }
    if (depth === 0) this.#addText(start, scanner.position);
  }

  #endOfEscape(backslash: number): number {
    const { text } = this.scanner;
    const next = text[backslash + 1];
    if (next === "{" || next === "}") return backslash + 1;
    NAMED_ESCAPE.lastIndex = backslash;
    return !this.isRaw && NAMED_ESCAPE.test(text) ? NAMED_ESCAPE.lastIndex : endOfEscape(text, backslash);
  }

  #addText(start: number, end: number): void {
    if (start < end) this.scanner.tokens.add(TEXT, start, end);
  }

  #readField(depth: number): void {
    const { scanner } = this;
    scanner.scanField();
    FIELD_SUFFIX.lastIndex = scanner.position;
    if (FIELD_SUFFIX.test(scanner.text)) scanner.position = FIELD_SUFFIX.lastIndex;
    if (scanner.text[scanner.position] === ":" && depth < MAX_NESTED_SPECIFICATIONS) {
      scanner.position++;
      this.#readPieces(depth + 1);
    }
    const closing = scanner.position;
    if (scanner.text[closing] === "}") scanner.position++;
    else scanner.report("f-string: expecting '}'", closing);
    scanner.tokens.add(FIELD_END, closing, scanner.position);
  }
}

/** Reads the string whose prefix is at `start`, and whose opening quote is at the scanner's position. */
export function scanString(scanner: CodeScanner, start: number): void {
  const prefix = start === scanner.position ? "" : scanner.text.slice(start, scanner.position);
  if (prefix !== "" && /[ft]/i.test(prefix)) new TemplateReader(scanner, /r/i.test(prefix)).read(start);
  else scanPlainString(scanner, start);
}

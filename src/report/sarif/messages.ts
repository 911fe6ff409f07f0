import type { Message } from "sarif";
import { printable } from "../../model/printable.js";

const CODE_SPAN = /(?<!`)(`[^`]+`)(?!`)/;

/** What starts emphasis, code, HTML, an entity, a link, maths or a block. `_` does not inside a word. */
const MARKUP = /[\\`*~[\]<>&|$]|(?<![\p{L}\p{N}])_+|:(?=\/\/)|(?<=www|^\d+)\.|(?<=^\d+)\)|^[#+-]/giu;

/** Our own code spans stay, since nothing inside one is markup. */
function markdownOf(text: string): string {
  const escape = (part: string) => part.replace(MARKUP, (signs) => signs.replace(/./g, "\\$&"));
  return text
    .split(CODE_SPAN)
    .map((part, index) => (index % 2 === 1 ? part : escape(part)))
    .join("");
}

/** SARIF reads `[a](1)` as a link and `{0}` as a placeholder. Viewers take `text` for Markdown if there is no other. */
export function plain(message: string): Message {
  const shown = printable(message).replace(/[{}]/g, "$&$&");
  const markdown = markdownOf(shown);
  return { text: shown.replace(/[\\[\]]/g, "\\$&"), ...(markdown !== shown && { markdown }) };
}

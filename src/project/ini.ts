/** Python's INI dialect. The INI libraries for Node do not know its indented continuation lines. */
import { ConfigSyntaxError } from "./config-syntax.js";

export type Ini = Record<string, Record<string, string> | undefined>;

/** Keys keep their case. Throws on a line that is no section, key or continuation. */
export function parseIni(text: string): Ini {
  const sections = Object.create(null) as Ini;
  let section: Record<string, string> | undefined;
  let open: { key: string; indent: number } | undefined;

  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const content = line.trim();
    if (content === "" || /^[#;]/.test(content)) continue;
    const indent = line.search(/\S/);
    if (section && open && indent > open.indent) {
      section[open.key] = `${section[open.key] ?? ""}\n${content}`.trimStart();
      continue;
    }
    const header = /^\[([^\]]+)\]/.exec(content)?.[1];
    if (header !== undefined) {
      section = sections[header] ??= Object.create(null) as Record<string, string>;
      open = undefined;
      continue;
    }
    const separator = content.search(/[=:]/);
    const position = { line: index + 1, column: indent + 1 };
    if (!section) throw new ConfigSyntaxError("This line comes before any [section]", position);
    if (separator < 1) throw new ConfigSyntaxError("This line is neither a [section] nor a key with a value", position);
    open = { key: content.slice(0, separator).trim(), indent };
    section[open.key] = content.slice(separator + 1).trim();
  }
  return sections;
}

/** Whether an address is the application's own: all of it comes from the application, and none from the tests. */
import { posix } from "node:path";
import { isInside, isSourceFile } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import { ANY_TABLE } from "../../libraries/sql.js";
import { entriesOf, envFiles, isForTests } from "./env-files.js";
import { literalsOf } from "./literals.js";
import { isThrowaway, PLACEHOLDERS, variablesIn } from "./names.js";

/** What a process has seen. */
export interface Evidence {
  readonly workspace: Workspace;
  readonly home: string;
  readonly loadedFiles: ReadonlySet<string>;
  readonly vouched: ReadonlySet<string>;
  isTestCode(file: string): boolean;
}

/** Any client has these, so they tell no database from another. */
const USUAL = /^(localhost|127\.0\.0\.1|0|5432|3306|6379|27017)$/;
const SCHEME_AND_USER = /^.*:\/\/([^/]*@)?/;
const NOT_THE_APPLICATION = /(^|\/)(examples?|samples?|demos?|docs?|bench(marks?)?|scripts|tools|playground)\//;

const wordsOf = (text: string): string[] => text.match(/[\w.-]+/g) ?? [];

export class Ownership {
  readonly #own = new Set<string>();
  readonly #ownWords = new Set<string>();
  readonly #forTests = new Set<string>();

  constructor(private readonly evidence: Evidence) {
    const { workspace } = evidence;
    for (const file of evidence.loadedFiles) {
      const { own, forTests } = literalsOf(workspace, file);
      for (const text of own) (evidence.isTestCode(file) ? this.#forTests : this.#own).add(text);
      for (const text of forTests) this.#forTests.add(text);
    }
    for (const text of this.#own) for (const word of wordsOf(text)) this.#ownWords.add(word);
  }

  /** `chosen` are the values that the tests had given to settings by the time the client was made. */
  isApplications(parts: readonly string[], chosen: readonly string[], isMadeByTest: boolean): boolean {
    const isNamed = parts
      .flatMap((part) => wordsOf(part.replace(SCHEME_AND_USER, "")))
      .some((word) => !USUAL.test(word));
    return (isNamed || (parts.length > 0 && !isMadeByTest)) && parts.every((part) => this.#owns(part, chosen));
  }

  /** Unless the tests make it for themselves. */
  isApplicationsTable(table: string): boolean {
    if (table.includes(ANY_TABLE)) return !isThrowaway(table);
    const makesIt = (text: string) => /\bcreate\s+(temp\w*\s+)?table\b/i.test(text) && wordsOf(text).includes(table);
    return !isThrowaway(table) && (this.#ownWords.has(table) || ![...this.#forTests].some(makesIt));
  }

  #owns(part: string, chosen: readonly string[]): boolean {
    const { root } = this.evidence.workspace;
    const address = part.replace(root, "");
    if (isThrowaway(address.replace(/\/\/[^/]*@/, "//"))) return false;
    if (USUAL.test(address)) return true;
    if (!variablesIn(address).every((name) => this.evidence.vouched.has(name) || this.#isSpelled(name))) return false;
    const isWhole = /[/.]/.test(address);
    if (isWhole && this.#isSpelled(address)) return true;

    // The folders of a file come from where the code lies, and a password tells no database from another.
    const place = part.includes(root) ? posix.basename(address) : address.replace(SCHEME_AND_USER, "");
    const words = wordsOf(place.replace(PLACEHOLDERS, " ")).filter((word) => !USUAL.test(word));
    if (chosen.some((value) => words.includes(value) || (/\/.*\w$/.test(value) && part.includes(value)))) return false;
    if (this.#forTests.has(address)) return !isWhole && /^\D.{3}/.test(address) && this.#isSpelled(address);
    return words.every((word) =>
      this.#forTests.has(word) ? /^\D/.test(word) && this.#own.has(word) : this.#ownWords.has(word),
    );
  }

  /** The application holds this string, though maybe in a file that the tests do not load, such as its server's. */
  #isSpelled(text: string): boolean {
    if (this.#own.has(text)) return true;
    const { workspace, home } = this.evidence;
    const isInEnvFile = (file: string) => !isForTests(file) && [...entriesOf(workspace, file).values()].includes(text);
    const isInCode = (file: string) =>
      isInside(home, file) &&
      (isSourceFile(file) || file.endsWith(".prisma")) &&
      !NOT_THE_APPLICATION.test(file) &&
      !this.evidence.isTestCode(file) &&
      (workspace.read(file) ?? "").includes(text) &&
      (file.endsWith(".prisma") || literalsOf(workspace, file).own.has(text));
    return (text.includes("/") && envFiles(workspace).some(isInEnvFile)) || workspace.files().some(isInCode);
  }
}

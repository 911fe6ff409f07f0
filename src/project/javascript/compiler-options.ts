/** The compiler options that matter here, read as the compiler reads them, since it is slow to load. */
import type { ts } from "ts-morph";
import { listAt, type Table } from "../config-files.js";

export const SWITCHES = [
  "allowJs",
  "checkJs",
  "composite",
  "emitDeclarationOnly",
  "emitDecoratorMetadata",
  "esModuleInterop",
  "experimentalDecorators",
  "forceConsistentCasingInFileNames",
  "isolatedModules",
  "noEmit",
  "verbatimModuleSyntax",
] as const;

export const LISTS = ["customConditions", "moduleSuffixes"] as const;

const YEARLY_TARGETS = Array.from({ length: 11 }, (_, index) => [`es${2015 + index}`, 2 + index] as const);

/** The compiler's number for each word. A test compares them with its own. */
export const CHOICES = {
  importsNotUsedAsValues: { remove: 0, preserve: 1, error: 2 },
  jsx: { preserve: 1, react: 2, "react-native": 3, "react-jsx": 4, "react-jsxdev": 5 },
  module: {
    none: 0,
    commonjs: 1,
    amd: 2,
    umd: 3,
    system: 4,
    es6: 5,
    es2015: 5,
    es2020: 6,
    es2022: 7,
    esnext: 99,
    node16: 100,
    node18: 101,
    node20: 102,
    nodenext: 199,
    preserve: 200,
  },
  moduleResolution: { classic: 1, node: 2, node10: 2, node16: 3, nodenext: 99, bundler: 100 },
  target: { es3: 0, es5: 1, es6: 2, ...Object.fromEntries(YEARLY_TARGETS), esnext: 99 },
} satisfies Record<string, Record<string, number>>;

export type CompilerOptions = Partial<
  Record<(typeof SWITCHES)[number], boolean> & Record<(typeof LISTS)[number], string[]>
> &
  Pick<ts.CompilerOptions, "jsx" | "module" | "moduleResolution" | "target"> & { importsNotUsedAsValues?: number };

/** A value that the compiler would refuse is left out. */
export function compilerOptionsIn(written: Table): CompilerOptions {
  const options: Table = {};
  for (const name of SWITCHES) if (typeof written[name] === "boolean") options[name] = written[name];
  for (const name of LISTS) {
    // The empty suffix stands for the plain name.
    const isKept = (item: unknown) => typeof item === "string" && (item !== "" || name === "moduleSuffixes");
    if (Array.isArray(written[name])) options[name] = listAt(written, name).filter(isKept);
  }
  for (const [name, numbers] of Object.entries<Record<string, number>>(CHOICES)) {
    const word = typeof written[name] === "string" ? written[name].toLowerCase() : "";
    if (Object.hasOwn(numbers, word)) options[name] = numbers[word];
  }
  return options;
}

import { ts } from "ts-morph";
import { expect, it } from "vitest";
import { parseJsonWithComments } from "../../../src/project/config-syntax.js";
import { CHOICES, compilerOptionsIn, LISTS, SWITCHES } from "../../../src/project/javascript/compiler-options.js";

it("reads each option as the compiler does, whatever is written", () => {
  const { optionDeclarations } = ts as unknown as { optionDeclarations: { name: string; type: Map<string, number> }[] };
  const choices = optionDeclarations.filter(({ name }) => name in CHOICES);
  const words = [...choices.flatMap(({ type }) => [...type.keys()]), ...Object.values(CHOICES).flatMap(Object.keys)];
  const values = [...words, "NodeNext", "constructor", "", "true", true, false, 1, {}, [], [".ios", "", 3, null]];
  for (const name of [...SWITCHES, ...LISTS, ...Object.keys(CHOICES)]) {
    for (const value of values) {
      const { options } = ts.convertCompilerOptionsFromJson({ [name]: value }, "/");
      // It leaves a hole for each item that it refuses.
      options.moduleSuffixes &&= options.moduleSuffixes.filter((suffix) => suffix !== undefined);
      expect(compilerOptionsIn({ [name]: value }), JSON.stringify([name, value])).toEqual(options);
    }
  }
});

it.each(['// a\n{ "a": [1, -2.5, null,], /* b */ "b": "//", }', '{ "a": 1, "a": 2 }', "", "// a", '{ "a": 0x10 }'])(
  "reads %j as the compiler does",
  (text) => {
    expect(parseJsonWithComments(text)).toEqual(ts.parseConfigFileTextToJson("tsconfig.json", text).config);
  },
);

/** Commands that start Mocha with files of their own choice, unless they are given some. */
import { dependsOn, type Place } from "./runner.js";

interface MochaWrapper {
  program: string;
  command: RegExp;
  /** The package that gives the program this command. */
  plugin?: string;
  spec: string;
  options: string[];
}

const MOCHA_WRAPPERS: MochaWrapper[] = [
  {
    program: "vue-cli-service",
    command: /^test:unit$/,
    plugin: "@vue/cli-plugin-unit-mocha",
    spec: "tests/unit/**/*.spec.[jt]s",
    options: ["--recursive", "--extension=js,ts"],
  },
  {
    program: "egg-bin",
    command: /^(test|cov)$/,
    spec: "test/**/*.test.[jt]s",
    options: ["--recursive", "--extension=js,ts", "--ignore=test/fixtures/**"],
  },
];

export function mochaWrapperOf(
  program: string,
  [command = ""]: readonly string[],
  place: Place,
): MochaWrapper | undefined {
  return MOCHA_WRAPPERS.find(
    (it) =>
      it.program === program && it.command.test(command) && (it.plugin === undefined || dependsOn(place, it.plugin)),
  );
}

/** Runners that are known only by name, and by where their configs say that their tests are. */

export interface OtherRunner {
  programs: RegExp;
  configs?: RegExp;
  /** The settings that hold its folders or globs. `*` stands for each item or value. */
  settings?: string[];
  /** Its folder where no setting names one. */
  folder?: string;
  /** Where no setting names its tests, they may be any. */
  needsSetting?: true;
  /** A dependency that builds one folder's tests for it, and the command with which that starts it. */
  host?: { name: string; folder: string; command: RegExp };
  /** In the path or the text of each of its tests. */
  signs?: RegExp;
  /** Options whose values are no tests. */
  valued?: string;
  /** A dependency through which a task runner starts it. */
  plugins?: RegExp;
}

const configsOf = (name: string) => new RegExp(String.raw`^${name}[.-](.*[.-])?conf(ig)?\.`);

/** All of them can run only files that take `describe` and `it` from nowhere, or from Mocha. */
export const OTHER_RUNNERS: readonly OtherRunner[] = [
  {
    programs: /^wdio$/,
    configs: configsOf("wdio"),
    settings: ["config.specs.*", "config.suites.*", "config.capabilities.*.specs"],
  },
  {
    programs: /^protractor$/,
    configs: configsOf("protractor"),
    settings: ["config.specs", "config.suites.*", "config.multiCapabilities.*.specs"],
  },
  {
    programs: /^nightwatch$/,
    configs: configsOf("nightwatch"),
    settings: ["src_folders", "test_settings.*.src_folders"],
  },
  { programs: /^(wtr|web-test-runner)$/, configs: configsOf("web-test-runner"), settings: ["files", "groups.*.files"] },
  { programs: /^hardhat$/, configs: configsOf("hardhat"), settings: ["paths.tests"], folder: "test" },
  { programs: /^truffle$/, configs: configsOf("truffle"), settings: ["test_directory"], folder: "test" },
  { programs: /^jasmine-browser-runner$/, configs: /^jasmine-browser\.(json|m?js)$/, settings: ["specDir"] },
  {
    programs: /^testem$/,
    configs: /^testem\.(c?js|json)$/,
    settings: ["src_files", "serve_files"],
    needsSetting: true,
    host: { name: "ember-cli", folder: "tests", command: /^ember (t|test|exam)\b/ },
  },
  {
    programs: /^detox$/,
    configs: /^(\.detoxrc|detox\.config\.)/,
    signs: /e2e|detox|\bdevice\.|\bby\.(id|text|label)\(/i,
  },
  { programs: /^vscode-test$/, configs: /^\.vscode-test\./ },
  {
    programs: /^mochify$/,
    valued: "--chrome --reporter -R --grep --timeout -t --port --url --https-server --outfile -o --plugin --transform",
  },
  {
    programs: /^(jasmine-.*|karma-.*|mochapack|mocha-\w+|zuul|airtap|playwright-test|pw-test)$/,
    plugins: /^(grunt|gulp)-(contrib-)?(karma|jasmine)/,
  },
];

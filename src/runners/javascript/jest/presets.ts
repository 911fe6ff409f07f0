/** What installed presets say about which files are tests, and where imports lead. */

/** They set how files are compiled or what surrounds a test, and not which files are tests. */
const NEUTRAL =
  /^(ts-jest|jest-preset-angular|@shelf\/jest-\w+)(\/|$)|^(react-native|jest-expo|jest-puppeteer|@react-native\/jest-preset|@testing-library\/react-native)$/;

const VUE = {
  testEnvironment: "jsdom",
  testMatch: ["**/tests/unit/**/*.spec.[jt]s?(x)", "**/__tests__/*.[jt]s?(x)"],
  moduleFileExtensions: ["js", "jsx", "json", "vue"],
  moduleNameMapper: { "^@/(.*)$": "<rootDir>/src/$1" },
};

const PRESETS: [RegExp, object][] = [
  [NEUTRAL, {}],
  [/^@vue\/cli-plugin-unit-jest(\/presets\/(default|no-babel))?$/, VUE],
  [
    /^@vue\/cli-plugin-unit-jest\/presets\/typescript(-and-babel)?$/,
    { ...VUE, moduleFileExtensions: [...VUE.moduleFileExtensions, "ts", "tsx"] },
  ],
  [
    /^@wordpress\/jest-preset-default$/,
    {
      testEnvironment: "jsdom",
      testMatch: ["**/__tests__/**/*.[jt]s?(x)", "**/test/*.[jt]s?(x)", "**/?(*.)test.[jt]s?(x)"],
      testPathIgnorePatterns: ["/node_modules/", "<rootDir>/vendor/"],
    },
  ],
];

export function installedPreset(name: string): object | undefined {
  return PRESETS.find(([names]) => names.test(name))?.[1];
}

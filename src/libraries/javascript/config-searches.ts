/** The files among which each tool looks for its config, in its own order. */
import { words } from "../../model/names.js";

export interface ConfigSearch {
  tool: string;
  /** The project must depend on one of these. The first is the one whose version counts. */
  packages: readonly string[];
  /** One for each version or host that has its own. `package.json#key` is that key of the manifest. */
  orders: readonly SearchOrder[];
  /** It stops with an error if it finds more than one, unless this program is told which to use. */
  refusesSeveral?: { program?: string };
  /** With one of these dependencies, something else chooses the config. */
  unless?: readonly string[];
}

export interface SearchOrder {
  files: readonly string[];
  /** The major versions that search so, both ends included. */
  from?: number;
  to?: number;
}

/** `a.{js,ts} b` is `a.js`, `a.ts` and `b`. */
function order(text: string, versions: Omit<SearchOrder, "files"> = {}): SearchOrder {
  const files = words(text).flatMap((word) => {
    const [stem = "", endings] = word.split(/[{}]/);
    return endings?.split(",").map((ending) => stem + ending) ?? stem;
  });
  return { files, ...versions };
}

function simple(tool: string, dependency: string, files: string): ConfigSearch {
  return { tool, packages: [dependency], orders: [order(files)] };
}

const BABEL = { tool: "Babel", packages: ["@babel/core"], refusesSeveral: {}, unless: ["next"] };
const PRETTIER_DATA = "package.json#prettier .prettierrc .prettierrc.json";

export const CONFIG_SEARCHES: readonly ConfigSearch[] = [
  simple("Astro", "astro", "astro.config.{mjs,js,ts,mts}"),
  simple("commitlint", "@commitlint/cli", "commitlint.config.{js,cjs,mjs,ts,cts,mts}"),
  simple("ESLint", "eslint", "eslint.config.{js,mjs,cjs,ts,mts,cts}"),
  simple("Expo", "expo", "app.config.{ts,js}"),
  simple("Knex", "knex", "knexfile.{js,mjs,ts}"),
  simple("Metro", "react-native", "metro.config.{js,cjs,mjs,json,ts,cts,mts}"),
  simple("Mocha", "mocha", ".mocharc.{cjs,js,mjs,yaml,yml,jsonc,json}"),
  simple("Next.js", "next", "next.config.{js,mjs,ts,mts}"),
  simple("Nuxt", "nuxt", "nuxt.config.{js,ts,mjs,cjs,mts,cts}"),
  simple("Playwright", "@playwright/test", "playwright.config.{ts,js,mts,mjs,cts,cjs}"),
  simple("Rollup", "rollup", "rollup.config.{mjs,cjs,ts,js}"),
  simple("Stylelint", "stylelint", ".stylelintrc .stylelintrc.{json,yaml,yml,js,cjs} stylelint.config.{js,cjs,mjs}"),
  simple("tsup", "tsup", "tsup.config.{ts,cts,mts,js,cjs,mjs,json}"),
  simple("Vite", "vite", "vite.config.{js,mjs,ts,cjs,mts,cts}"),
  simple("Vitest", "vitest", "vitest.config.{ts,mts,cts,js,mjs,cjs}"),
  { ...BABEL, orders: [order("babel.config.{js,cjs,mjs,json}")] },
  { ...BABEL, orders: [order(".babelrc .babelrc.{js,cjs,mjs,json} package.json#babel")] },
  {
    tool: "ESLint",
    packages: ["eslint"],
    orders: [order(".eslintrc.{js,cjs,yaml,yml,json} .eslintrc", { to: 8 }), order("", { from: 9 })],
  },
  {
    tool: "Jest",
    packages: ["jest"],
    orders: [order("jest.config.{js,ts,mjs,cjs,json} package.json#jest", { from: 28 })],
    refusesSeveral: { program: "jest" },
  },
  {
    tool: "Jest",
    packages: ["jest"],
    orders: [order("jest.config.{js,ts,mjs,cjs,json} package.json#jest", { to: 27 }), order("", { from: 28 })],
  },
  {
    tool: "PostCSS",
    packages: ["postcss", "tailwindcss", "autoprefixer"],
    // Those of postcss-load-config 6 and 3, which Vite and the CLI use, of postcss-loader, and of Next.js.
    orders: [
      order(".postcssrc .postcssrc.{json,ts,cts,mts,js,cjs,mjs} postcss.config.{ts,cts,mts,js,cjs,mjs}"),
      order(".postcssrc .postcssrc.{json,ts,js,cjs} postcss.config.{ts,js,cjs}"),
      order("postcss.config.{js,mjs,cjs,ts,mts,cts} .postcssrc .postcssrc.{json,js,mjs,cjs,ts,mts,cts}"),
      order(".postcssrc.json postcss.config.json .postcssrc.js postcss.config.{js,mjs,cjs}"),
    ],
  },
  {
    tool: "Prettier",
    packages: ["prettier"],
    orders: [
      order(
        `${PRETTIER_DATA} .prettierrc.{yml,yaml,json5,js} prettier.config.js .prettierrc.ts prettier.config.ts
        .prettierrc.mjs prettier.config.mjs .prettierrc.mts prettier.config.mts .prettierrc.cjs prettier.config.cjs
        .prettierrc.cts prettier.config.cts`,
        { from: 3 },
      ),
      order(`${PRETTIER_DATA} .prettierrc.{yaml,yml,json5,js,mjs,cjs} prettier.config.{js,mjs,cjs}`, {
        from: 3,
        to: 3,
      }),
      order(`${PRETTIER_DATA} .prettierrc.{yaml,yml,json5,js,cjs} prettier.config.{js,cjs}`, { to: 2 }),
    ],
  },
  {
    tool: "Tailwind CSS",
    packages: ["tailwindcss"],
    // Version 4 loads only the config that a style sheet names.
    orders: [order("tailwind.config.{js,cjs,mjs,ts,cts,mts}", { to: 3 }), order("", { from: 4 })],
  },
  {
    tool: "webpack",
    packages: ["webpack-cli"],
    orders: [order("webpack.config.{js,mjs,cjs,ts,cts,mts}", { from: 5 }), order("webpack.config.js", { to: 4 })],
  },
];

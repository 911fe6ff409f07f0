import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { project, rule } from "./support.js";

const FRAMEWORKS = {
  next: [{ next: "^15.2.4" }, "next.config.js"],
  next16: [{ next: "^16.0.0" }, "next.config.js"],
  stray: [{ next: "^15.2.4" }, "vite.config.js"],
  kit: [{ "@sveltejs/kit": "2" }, "svelte.config.js"],
  nuxt: [{ nuxt: "3" }, "nuxt.config.js"],
  expo: [{ "expo-router": "5" }, "app.config.js"],
  remix: [{ "@remix-run/dev": "2" }, "remix.config.js"],
} as const;

/** If there is a place, the last file is reported for having it. */
const cases: [keyof typeof FRAMEWORKS, files: string, place?: string, others?: Record<string, string>][] = [
  ["next", "middleware.ts middleware.tsx", "the middleware"],
  ["next", "middleware.ts src/middleware.ts", "the middleware"],
  ["next", "middleware.ts proxy.ts"],
  ["next16", "middleware.ts proxy.ts", "the middleware"],
  ["next", "src/middleware.ts", undefined, { "middleware.ts": 'export { default } from "./src/middleware";' }],
  ["next", "pages/cart.tsx pages/cart/index.tsx", "the route /cart"],
  ["next", "pages/cart/index.tsx", undefined, { "pages/cart.ts": "export const total = 1;" }],
  ["next", "src/app/cart/page.js src/app/cart/page.tsx", "the route /cart"],
  ["next", "app/(a)/cart/page.tsx app/(b)/cart/page.tsx", "the route /cart"],
  ["next", "app/api/[id]/route.ts pages/api/[slug].ts", "the route /api/[slug]"],
  ["next", "app/sitemap.ts app/sitemap.xml/route.tsx", "the route /sitemap.xml"],
  ["next", "app/layout.jsx app/layout.tsx", "the layout of /"],
  [
    "next",
    "app/a/page.tsx app/@modal/a/page.tsx app/(.)a/page.tsx app/_old/a/page.tsx app/(a)/layout.tsx app/(b)/layout.tsx app/[id]/page.tsx app/[...all]/page.tsx",
  ],
  [
    "next",
    "pages/a.tsx pages/a/index.tsx",
    undefined,
    { "next.config.js": 'module.exports = { pageExtensions: ["page.tsx"] };' },
  ],
  ["next", "app/page.tsx src/app/layout.tsx src/app/page.tsx src/app/cart/page.tsx", "the route /cart"],
  ["next", "app/page.tsx src/app/layout.tsx src/app/page.tsx pages/a.tsx src/pages/home/index.tsx"],
  ["stray", "src/pages/cart.tsx src/pages/cart/index.tsx"],
  ["kit", "src/routes/a/+page.js src/routes/a/+page.ts", "the +page module of /a"],
  ["kit", "src/routes/(x)/a/+page.svelte src/routes/a/+page.svelte src/routes/a/+page.ts", "the route /a"],
  [
    "kit",
    "src/routes/a/+page.svelte src/routes/a/+page.ts src/routes/a/+page.server.ts src/routes/a/+server.ts src/routes/[a=x]/+page.ts src/routes/[a=y]/+page.ts",
  ],
  ["nuxt", "server/api/a.get.ts server/api/a/index.get.ts", "the route GET /api/a"],
  ["nuxt", "server/api/a.get.ts server/api/a/index.post.ts server/api/a.ts server/routes/a.ts"],
  ["expo", "app/cart.ts app/cart.tsx", "the route /cart"],
  ["expo", "app/cart.tsx app/cart.web.tsx"],
  [
    "stray",
    "src/index.tsx",
    "the entry",
    {
      "package.json": '{ "scripts": { "b": "react-scripts build" }, "dependencies": { "react-scripts": "5" } }',
      "src/index.js": "render(1);",
      "src/index.tsx": "render(2);",
    },
  ],
  ["remix", "app/routes/cart.tsx app/routes/cart/route.tsx", "the route cart"],
  ["remix", "app/routes/cart.tsx app/routes/cart._index.tsx app/routes/cart/row.tsx"],
];

it("reports the files that a framework takes for one thing", async () => {
  const entries = cases.flatMap(([framework, files, , others], index) => {
    const [dependencies, config] = FRAMEWORKS[framework];
    const texts = files.split(" ").map((file) => [file, file.endsWith(".svelte") ? "" : `export default "${file}";`]);
    const all = { "package.json": { dependencies }, [config]: "", ...Object.fromEntries(texts), ...others };
    return Object.entries(all).map(([file, text]) => [`p${index}/${file}`, text]);
  });
  const found = (await lint(project(Object.fromEntries(entries)), { rule })).map(
    ({ file, message }) => `${file}: ${/(?:for|so) (the .*?)(?:, and| is never)/.exec(message)?.[1] ?? message}`,
  );
  const expected = cases.flatMap(([, files, place], index) =>
    place ? `p${index}/${files.split(" ").at(-1)}: ${place}` : [],
  );
  expect(found.sort()).toEqual(expected.sort());
});

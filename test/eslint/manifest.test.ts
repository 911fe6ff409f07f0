import { expect, it } from "vitest";
import { docsUrlOf } from "../../src/eslint/manifest.js";

const GITHUB = "https://github.com/ada/fork.js/blob/HEAD";

it.each([
  [{ repository: "ada/fork.js" }, GITHUB],
  [{ repository: "github:ada/fork.js" }, GITHUB],
  [{ repository: "git@github.com:ada/fork.js.git" }, GITHUB],
  [{ repository: { url: "git+https://github.com/ada/fork.js.git" }, homepage: "https://example.com" }, GITHUB],
  [{ repository: { url: "git+ssh://git@github.com/ada/fork.js.git", directory: "lint" } }, `${GITHUB}/lint`],
  [{ repository: "gitlab:ada/fork" }, "https://gitlab.com/ada/fork/blob/HEAD"],
  [{ homepage: "https://github.com/ada/fork.js#readme" }, GITHUB],
  [{ homepage: "https://example.com/lint/#top", repository: "git@example.com:ada/fork" }, "https://example.com/lint"],
])("links to the web for %j", (published, folder) => {
  expect(docsUrlOf("no-circular-import", published)).toBe(`${folder}/docs/rules/no-circular-import.md`);
});

it.each([{}, { repository: "git@example.com:ada/fork.git" }, { homepage: "the wiki" }])(
  "links to the shipped page for %j",
  (published) => {
    const page = new URL("../../docs/rules/no-circular-import.md", import.meta.url);
    expect(docsUrlOf("no-circular-import", published)).toBe(page.href);
  },
);

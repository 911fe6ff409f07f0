// The verdicts are those of the source of each version, which the suite does not install.
import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";

const QUERY = 'new Pool().query("SELECT host FROM sites")';
const auth = (name: string, version: string, options: string) => ({
  [`${name}/package.json`]: JSON.stringify({ type: "module", dependencies: { "better-auth": version } }),
  [`${name}/auth.js`]: `import { betterAuth } from "better-auth";
import { Pool } from "pg";
export const auth = betterAuth({ ${options} });`,
});

it("runs trustedOrigins as it is made, from 1.4.9", async () => {
  const root = makeProject({
    ...auth("new", "^1.4.9", `trustedOrigins: () => ${QUERY}`),
    ...auth("old", "1.4.8", `trustedOrigins: () => ${QUERY}`),
    ...auth("guarded", "1.5.0", `trustedOrigins: (request) => (request ? ${QUERY} : [])`),
    ...auth("hook", "1.5.0", `hooks: { before: () => ${QUERY} }`),
  });
  const found = await lint(root, { rule: "no-import-time-query" });
  expect(found.map(({ file, line }) => `${file}:${line}`)).toEqual(["new/auth.js:3"]);
});

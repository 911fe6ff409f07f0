/** A new release of a library adds methods. This names those that are neither described nor knowingly left out. */
import path from "node:path";
import { beforeAll, expect, it } from "vitest";
import { knowledge } from "../../../src/evaluator/python/knowledge.js";
import { words } from "../../../src/model/names.js";
import { makeProject, repository, run } from "../../support/project.js";
import { LIBRARIES } from "./surfaces/index.js";

const surfaces = LIBRARIES.flatMap((library) => Object.entries(library.surfaces));
let members: Record<string, string[]>;

beforeAll(() => {
  const djangoApps = [...new Set(LIBRARIES.flatMap((library) => words(library.djangoApps ?? "")))].filter(Boolean);
  const root = makeProject({ "request.json": JSON.stringify({ djangoApps, names: surfaces.map(([name]) => name) }) });
  const python = process.env.ORACLE_PYTHON ?? "python";
  const result = run(root, `"${python}" "${path.join(repository, "test/oracles/public_members.py")}" < request.json`);
  expect(result.status, result.output).toBe(0);
  members = JSON.parse(result.stdout);
});

function isDescribed(owner: string, name: string) {
  return (
    knowledge.knows(knowledge.join(owner, name)) ||
    knowledge.ancestorsOf(owner).some((ancestor) => knowledge.memberOf(ancestor.name, name))
  );
}

it.each(surfaces)(
  "classifies every public member of %s",
  (name, { describedAs, passesOn, harmless = "", undecided = "" }) => {
    const owner = describedAs ?? knowledge.canonical(name);
    const isCovered = (member: string) => isDescribed(owner, member) || (!!passesOn && isDescribed(passesOn, member));
    const leftOut = words(`${harmless} ${undecided}`);
    expect(members[name]).not.toEqual([]);
    expect({
      unclassified: members[name].filter((member) => !isCovered(member) && !leftOut.includes(member)).join(" "),
      describedAfterAll: leftOut.filter((member) => isDescribed(owner, member)).join(" "),
    }).toEqual({ unclassified: "", describedAfterAll: "" });
  },
);

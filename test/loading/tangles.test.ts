import fc from "fast-check";
import { expect, test } from "vitest";
import { reachable, stronglyConnected } from "../../src/model/graph.js";
import { describeCycle } from "../../src/loading/cycles.js";
import { findTangles } from "../../src/loading/tangles.js";

function cutsOf(edges) {
  const units = new Map();
  const unit = (name) => units.get(name) ?? units.set(name, { name, path: name }).get(name);
  const dependencies = edges.map(([from, to, cost = 1]) => {
    const at = { file: from, span: { start: 0, end: 1 } };
    return { from: unit(from), to: unit(to), at, trace: [], cost, structural: false };
  });
  return findTangles(dependencies)
    .map(({ cycle }) => describeCycle(cycle))
    .sort();
}

const name = fc.constantFrom(..."abcdefg");
const graph = fc.array(fc.tuple(name, name, fc.integer({ min: 1, max: 3 })), { maxLength: 16 });

test("two nodes share a component exactly when each reaches the other", () => {
  const agrees = (edges) => {
    const successors = (node) => edges.filter(([from]) => from === node).map(([, to]) => to);
    const reaches = (from, to) => reachable([from], successors).has(to);
    for (const component of stronglyConnected("abcdefg", successors)) {
      const mutual = [..."abcdefg"].filter((other) => reaches(component[0], other) && reaches(other, component[0]));
      expect(component.toSorted()).toEqual(mutual);
    }
  };
  fc.assert(fc.property(graph, agrees), { seed: 1 });
});

test("the cut is the cheapest link of a cycle", () => {
  expect(
    cutsOf([
      ["a", "b", 3],
      ["b", "c", 1],
      ["c", "a", 2],
    ]),
  ).toEqual(["b → c → a → b"]);
});

test("a cheap shortcut that frees nothing is no cut", () => {
  expect(
    cutsOf([
      ["a", "b", 3],
      ["b", "c", 3],
      ["c", "a", 2],
      ["a", "c", 1],
    ]),
  ).toEqual(["c → a → c"]);
});

test("the cut does not move with the order of imports or with the rest of the project", () => {
  const stays = (edges) => {
    expect(cutsOf([["z", "a"], ...edges.toReversed(), ["b", "y"]])).toEqual(cutsOf(edges));
  };
  fc.assert(fc.property(graph, stays), { seed: 1, numRuns: 500 });
});

test("a cycle of 20,000 is one tangle, described briefly", () => {
  const edges = Array.from({ length: 20_000 }, (_, at) => [`m${at}`, `m${(at + 1) % 20_000}`, at === 0 ? 1 : 2]);
  expect(cutsOf(edges)).toEqual(["m0 → m1 → (19997 more) → m19999 → m0"]);
});

import fc from "fast-check";
import { expect, it } from "vitest";
import { Reach } from "../../src/loading/javascript/test-execution/reach.js";
import { reachable } from "../../src/model/graph.js";

const node = fc.nat(11).map(String);

it("answers as a whole search would, in any order of questions", () => {
  const nodes = (maxLength) => fc.array(node, { maxLength });
  const graph = fc.array(nodes(3), { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(graph, nodes(2), nodes(30), node, (edges, goals, starts, changed) => {
      const below = (some) => [...reachable(some, (each) => edges[each])];
      const reach = new Reach(
        (each) => edges[each],
        (each) => goals.includes(each),
      );
      expect(starts.map((start) => reach.leadsToGoal(start))).toEqual(
        starts.map((start) => below([start]).some((each) => goals.includes(each))),
      );
      const above = below(starts).filter((each) => below([each]).includes(changed));
      expect(reach.above([changed])).toEqual(new Set([changed, ...above]));
    }),
    { seed: 1 },
  );
});

it("looks no further than the first goal", () => {
  const explored: string[] = [];
  const reach = new Reach(
    (each) => (explored.push(each), [`${each}a`, `${each}b`]),
    (each) => each === "xa",
  );
  expect([reach.leadsToGoal("x"), explored]).toEqual([true, ["x", "xa"]]);
});

/** node-postgres. */
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { CLIENT_CONSTRUCTOR, usesOf } from "./handles.js";

export const PG_CLIENT = "pg.Client";
export const PG_POOL = "pg.Pool";
const { connects, queryWithCallback } = usesOf("pg");

const SHARED = { ...CLIENT_CONSTRUCTOR, query: queryWithCallback, on: RETURNS_FIRST, ...each("end release", HARMLESS) };

export const pg: Library = {
  name: "pg",
  packages: ["pg", "pg-pool"],
  aliases: { "pg.native": "pg", "pg-pool": PG_POOL },
  classes: {
    [PG_CLIENT]: { methods: { ...SHARED, connect: connects() } },
    [PG_POOL]: { methods: { ...SHARED, connect: connects(PG_CLIENT) } },
  },
};

/** pg-promise. Its module is a function, which gives the function that makes a database. */
import { each, type Library } from "../../model/library.js";
import { makesClient, usesOf } from "./handles.js";

const ROOT = "pg-promise.Main";
const DATABASE = "pg-promise.Database";
const { connects, query, transaction } = usesOf("pg-promise");

export const pgPromise: Library = {
  name: "pg-promise",
  packages: ["pg-promise"],
  functions: { "pg-promise": { returns: ROOT } },
  classes: {
    [ROOT]: { methods: { __call__: makesClient(DATABASE) } },
    [DATABASE]: {
      methods: {
        ...each(
          "query none one oneOrNone many manyOrNone any result multi multiResult map each func proc stream",
          query,
        ),
        ...each("task taskIf tx txIf", transaction()),
        connect: connects(DATABASE),
      },
    },
  },
};

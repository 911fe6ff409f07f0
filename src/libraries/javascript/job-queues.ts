/** Queues that keep their jobs in the application's own database. Declaring workers and schedules is set-up. */
import { each, RETURNS_FIRST, type Library } from "../../model/library.js";
import { fieldOf, type Call } from "../../model/machine.js";
import { isInMemory, setInMemory, usesOf } from "./handles.js";

const [BOSS, AGENDA] = [usesOf("pg-boss"), usesOf("Agenda")];

/** It has no pool until it is started, and a `db` of the project's own may be anything. */
function constructBoss({ machine, first, second: options }: Call): void {
  setInMemory(machine, first, fieldOf(machine, options, "db") ? undefined : isInMemory(machine, options));
}

export const pgBoss: Library = {
  name: "pg-boss",
  packages: ["pg-boss"],
  aliases: { "pg-boss.PgBoss": "pg-boss" },
  classes: {
    "pg-boss": { methods: { constructor: { run: constructBoss }, start: BOSS.connects(), on: RETURNS_FIRST } },
  },
};

/** Without an address of its own it waits for a connection that is made elsewhere. */
function constructAgenda({ machine, first, second: options }: Call): void {
  const address = fieldOf(machine, fieldOf(machine, options, "db"), "address");
  setInMemory(machine, first, !address || isInMemory(machine, address));
  AGENDA.use(machine, first, "connection");
}

export const agenda: Library = {
  name: "Agenda",
  packages: ["agenda"],
  aliases: { "agenda.Agenda": "agenda" },
  classes: {
    agenda: {
      methods: {
        constructor: { run: constructAgenda },
        ...each("start every", AGENDA.prepares),
        ...each("now schedule jobs", AGENDA.query),
      },
    },
  },
};

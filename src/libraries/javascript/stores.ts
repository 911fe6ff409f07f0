/** A store that tests provide for in ways of its own, whatever they do about the project's other databases. */
import type { Library } from "../../model/library.js";

export interface Store {
  /** The name under which its uses are logged. */
  name: string;
  /** In test code, a runner's config or an env file for tests: they choose the store, fake it or look after it. */
  inTests: RegExp;
  /** The names of its variables, which a set-up may fill only so that the code finds them. It has the flag `g`. */
  variables?: RegExp;
  /** In the name of a package or a module that stands for it. */
  modules?: RegExp;
  /** In a command, or in any module that a test loads: an emulator or a fake may take its place. */
  standIns?: RegExp;
  /** In a CI config: a job starts one, at the address that its clients use by default. */
  inCi?: RegExp;
  /** The text of a call that only tries whether the store answers, as `SELECT 1` does. */
  pings?: RegExp;
  /** Programs commonly run without it, and dial it from the top of any module where they have it. */
  isOptional?: boolean;
  /** Packages underneath, whose mock cuts it off. */
  drivers?: readonly string[];
  /** Packages on top of a client, whose mock leaves that client real. */
  builtOn?: readonly string[];
  /** Its client sends with `fetch`, which tests often replace. */
  usesFetch?: boolean;
}

export interface DatabaseLibrary extends Library {
  store?: Store;
}

/** What holds as a test starts, until something that it runs may have changed it. */
import { fieldOf, setField, type Machine } from "../../model/machine.js";
import { sharedInstance, TRUE } from "../../model/values.js";

/**
 * `attributes`: all that the test has set on its mocks and objects is known. `cache`: Django's cache is empty.
 * `settings`: every override is known.
 */
type Subject = "attributes" | "cache" | "settings";

const STATE = sharedInstance("%FreshState");

export function beginTest(machine: Machine): void {
  setField(machine, STATE, "isTest", TRUE);
}

export function spoil(machine: Machine, subject: Subject): void {
  if (fieldOf(machine, STATE, subject) !== TRUE) setField(machine, STATE, subject, TRUE);
}

export function isFresh(machine: Machine, subject: Subject): boolean {
  return fieldOf(machine, STATE, "isTest") === TRUE && !fieldOf(machine, STATE, subject);
}

/** From here on the project's settings and signals count, which costs more than most runs of a test can afford. */
export function learnProject(machine: Machine): void {
  setField(machine, STATE, "knowsProject", TRUE);
}

export function knowsProject(machine: Machine): boolean {
  return fieldOf(machine, STATE, "knowsProject") === TRUE;
}

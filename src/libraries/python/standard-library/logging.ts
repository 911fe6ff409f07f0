/** Loggers. They reach nothing, but knowing so keeps a patch on one, or a call of one, from casting doubt on the rest. */
import { each, HARMLESS, type Library } from "../../../model/library.js";

const LOGGER = "logging.Logger";
const LEVELS = "debug info warning warn error exception critical log";

export const logging: Library = {
  name: "logging",
  functions: { "logging.getLogger": { returns: LOGGER }, ...each(LEVELS, HARMLESS, "logging") },
  classes: { [LOGGER]: { methods: each(LEVELS, HARMLESS) } },
};

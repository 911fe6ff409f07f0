import path from "node:path";
import { repository, run } from "../../support/project.js";

/** Runs `npm run ecosystem` as from `cwd`, where it also keeps what it stores. */
export const ecosystem = (cwd: string, args: string) =>
  run(repository, `node --import tsx scripts/ecosystem/main.ts ${args}`, {
    INIT_CWD: cwd,
    HERMETIC_ECOSYSTEM_STORE: path.join(cwd, "store"),
    XDG_CACHE_HOME: path.join(cwd, "cache"),
  });

export const queries = (call: string) =>
  `from django.contrib.auth.models import User\nVALUE = User.objects.${call}()\n`;

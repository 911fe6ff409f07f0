import type { Watch } from "../../watch.js";
import { clients } from "./clients.js";
import { environment } from "./environment.js";
import { mongodb } from "./mongodb.js";
import { prisma } from "./prisma.js";

export const javascriptWatches: readonly Watch[] = [environment, prisma, mongodb, ...clients];

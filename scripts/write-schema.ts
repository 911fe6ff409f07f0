import fs from "node:fs";
import { configSchema } from "./config-schema.js";

fs.writeFileSync("hermetic.schema.json", `${JSON.stringify(configSchema(), undefined, 2)}\n`);

import { stringsNamed } from "../../project/javascript/config-strings.js";
import { startingNode, type Tool } from "../tool.js";

const CONFIG = /(^|\/)(ecosystem|pm2)(\.[\w-]+)*\.([cm]?js|json)$/;

export const pm2: Tool = {
  name: "pm2",
  packages: ["pm2"],
  commandsIn: (workspace, file) => (CONFIG.test(file) ? stringsNamed(workspace, file, "script").map(startingNode) : []),
};

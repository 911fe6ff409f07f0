import type { Host } from "../../model/javascript/hosts.js";
import type { Application, Manner } from "./application.js";
import { unpluginImports } from "./auto-imports.js";

/** How webpack, and the tools that follow it, run an application. A build leaves out more than a development server. */
export function webpackManner(app: Application, config: string, host: Host, develops: boolean): Manner {
  return {
    host,
    skipsModules: develops ? "flagged" : "pure",
    dropsUnused: !develops,
    loadsLazily: true,
    importsUnseen: unpluginImports(app, config),
  };
}

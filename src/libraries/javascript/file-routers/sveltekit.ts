import { urlOf, type FileRouter, type Place } from "./router.js";

const ROUTE = /^src\/routes(.*)\/\+(page|layout|server)(@[^/]*|\.server)?\.([jt]s|svelte)$/;

function placesOf(file: string): Place[] {
  const matcher = /^src\/params\/(\w+)\.[jt]s$/.exec(file)?.[1];
  if (matcher !== undefined) return [{ name: `the matcher ${matcher}`, refuses: true }];
  const [, folder = "", kind, suffix, extension] = ROUTE.exec(file) ?? [];
  if (kind === undefined) return [];
  const part = extension === "svelte" ? `+${kind} component` : `+${kind}${suffix ?? ""} module`;
  return [
    { name: `the ${part} of ${folder || "/"}`, refuses: true },
    ...(kind === "layout" ? [] : [{ name: `the route ${urlOf(folder)}`, refuses: true, owner: folder }]),
  ];
}

export const svelteKitRouter: FileRouter = {
  tool: "SvelteKit",
  dependency: "@sveltejs/kit",
  configs: /^svelte\.config\.[cm]?[jt]s$/,
  paths: /(^|\/)src\/(routes|params)\//,
  placesIn: ({ configText }) => (/\b(files|moduleExtensions)\s*:/.test(configText) ? undefined : placesOf),
};

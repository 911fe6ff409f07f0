import { posix } from "node:path";
import { EXPORTS_DEFAULT, urlOf, type FileRouter, type Place, type RoutedFolder } from "./router.js";

const AROUND_PAGES = /^(layout|template|loading|error|global-error|not-found|default)$/;
const METADATA: Partial<Record<string, string>> = {
  sitemap: "sitemap.xml",
  robots: "robots.txt",
  manifest: "manifest.webmanifest",
};

function extensionsIn(folder: RoutedFolder): string[] | undefined {
  if (!folder.configText.includes("pageExtensions")) return ["tsx", "ts", "jsx", "js"];
  const [list, ...others] = folder.settings("pageExtensions");
  if (others.length > 0 || !Array.isArray(list) || !list.every((each) => typeof each === "string")) return undefined;
  // `web.tsx` before `tsx` overrides on purpose.
  return list.some((one) => list.some((other) => one.endsWith(`.${other}`))) ? undefined : list;
}

function inApp(stem: string, text: () => string): Place[] {
  const [folder, name] = [posix.dirname(`/${stem}`), posix.basename(stem)];
  if (folder.includes("/_")) return [];
  // A slot or an interception shares its URL by design.
  const isPlain = !/\/(@|\(\.+\))/.test(folder);
  if (isPlain && (name === "page" || name === "route")) return [{ name: `the route ${urlOf(folder)}` }];
  if (name === "page" || AROUND_PAGES.test(name)) return [{ name: `the ${name} of ${folder}` }];
  const served = folder === "/" ? METADATA[name] : undefined;
  return served === undefined || text().includes("generateSitemaps") ? [] : [{ name: `the route /${served}` }];
}

function atRoot(stem: string, text: () => string, major = 0): Place[] {
  const name = /^(?:src\/)?(middleware|proxy|instrumentation)$/.exec(stem)?.[1];
  if (name === "instrumentation") return /\b(register|onRequestError)\b/.test(text()) ? [{ name }] : [];
  if (name === undefined || (name === "proxy" && major < 16)) return [];
  const exportsHandler = EXPORTS_DEFAULT.test(text()) || new RegExp(`\\bexport\\b[^(=]*\\b${name}\\b`).test(text());
  return exportsHandler ? [{ name: "the middleware" }] : [];
}

/** `app` and `pages` are looked for in `src` only if they are not at the root. */
export function nextFolder({ files }: RoutedFolder, name: "app" | "pages"): string {
  return files.some((file) => file.startsWith(`${name}/`)) ? `${name}/` : `src/${name}/`;
}

export const nextRouter: FileRouter = {
  tool: "Next.js",
  dependency: "next",
  configs: /^next\.config\.[cm]?[jt]s$/,
  command: /\bnext (dev|build)( -|$)/,
  paths: /(^|\/)((app|pages)\/|(middleware|proxy|instrumentation)\.)/,
  placesIn(folder) {
    const extensions = extensionsIn(folder);
    if (!extensions) return undefined;
    const [app, pages] = [nextFolder(folder, "app"), nextFolder(folder, "pages")];
    const { major = Infinity } = folder;
    return (file) => {
      const extension = extensions.find((each) => file.endsWith(`.${each}`));
      if (extension === undefined) return [];
      const stem = file.slice(0, -extension.length - 1);
      const text = () => folder.read(file);
      if (stem.startsWith(app)) return major < 13 ? [] : inApp(stem.slice(app.length), text);
      if (!stem.startsWith(pages)) return major < 12 ? [] : atRoot(stem, text, folder.major);
      const url = stem.slice(pages.length - 1).replace(/\/index$/, "") || "/";
      return EXPORTS_DEFAULT.test(text()) ? [{ name: `the route ${url}` }] : [];
    };
  },
};

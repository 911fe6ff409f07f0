import { isComponent } from "../../syntax/javascript/components.js";
import { stored, type Workspace } from "../workspace.js";
import { configOf } from "./configs.js";
import { isTypeScript } from "./extensions.js";
import { javascriptFacts } from "./facts.js";
import { npmPackages } from "./packages.js";
import type { CompilerConfig } from "./tsconfig.js";
import { ModuleKind, ModuleResolutionKind, ScriptTarget } from "../../syntax/javascript/compiler-enums.js";

export type ModuleFormat = "esm" | "commonjs";

const ESM_WORDS = /\b(import|export)\b|^(\w.*[=(] ?|for )?await\b/m;
const STARTS_AS_ESM = /^(import\s*[{*"']|import\s+[\w$]+\s*(,|from\b))/;

const formatBySyntax = stored("format by syntax", (workspace, file): ModuleFormat => {
  const text = workspace.read(file) ?? "";
  if (STARTS_AS_ESM.test(text)) return "esm";
  return ESM_WORDS.test(text) && javascriptFacts(workspace, file).hasEsmSyntax ? "esm" : "commonjs";
});

/** Whether the compiler turns `import` into `require`, in a package that is not `"type": "module"`. */
function compilesToCommonJs({ options: { module, target, noEmit, moduleResolution } }: CompilerConfig): boolean {
  if (module !== undefined)
    return module < ModuleKind.ES2015 || (module > ModuleKind.ESNext && module <= ModuleKind.NodeNext);
  return (
    !noEmit &&
    moduleResolution !== ModuleResolutionKind.Bundler &&
    (target === undefined || target < ScriptTarget.ES2015)
  );
}

export function findFormat(workspace: Workspace, file: string): ModuleFormat {
  if (/\.m[jt]s$/.test(file) || isComponent(file)) return "esm";
  if (/\.(c[jt]s|json)$/.test(file)) return "commonjs";
  if (npmPackages(workspace).of(file).manifest.type === "module") return "esm";
  const config = configOf(workspace, file);
  const isCompiled =
    isTypeScript(file) || (config?.outDir !== undefined && !config.options.noEmit && config.covers(file));
  if (config && isCompiled && compilesToCommonJs(config)) return "commonjs";
  return formatBySyntax(workspace, file);
}

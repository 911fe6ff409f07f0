import { compiler } from "../../typescript/compiler.js";
import type { Workspace } from "../workspace.js";
import { configOf } from "./configs.js";
import { isTypeScript } from "./extensions.js";
import { scriptPackages } from "./packages.js";
import type { CompilerConfig } from "./tsconfig.js";

export type ModuleFormat = "esm" | "commonjs";

const ESM_TEXT = /(^|[;}/])\s*(import\s*[\w$*{"']|export\b\s*[\w{*])|\bimport\.meta\b|^(\w.*[=(] ?|for )?await /m;
const COMMONJS_TEXT = /\brequire\s*\(|\bmodule\.exports\b|\bexports\.|^export\s*=/m;

function formatBySyntax(file: string, text: string): ModuleFormat {
  if (!ESM_TEXT.test(text)) return "commonjs";
  if (!COMMONJS_TEXT.test(text)) return "esm";
  // Either may be in a string or a comment.
  const ts = compiler();
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const isCommonJs = source.statements.some(
    (each) =>
      (ts.isExportAssignment(each) && each.isExportEquals) ||
      (ts.isImportEqualsDeclaration(each) && ts.isExternalModuleReference(each.moduleReference)),
  );
  return ts.isExternalModule(source) && !isCommonJs ? "esm" : "commonjs";
}

/** Whether the compiler turns `import` into `require`, in a package that is not `"type": "module"`. */
function compilesToCommonJs({ options: { module, target, noEmit, moduleResolution } }: CompilerConfig): boolean {
  const { ModuleKind, ModuleResolutionKind, ScriptTarget } = compiler();
  if (module !== undefined)
    return module < ModuleKind.ES2015 || (module > ModuleKind.ESNext && module <= ModuleKind.NodeNext);
  return (
    !noEmit &&
    moduleResolution !== ModuleResolutionKind.Bundler &&
    (target === undefined || target < ScriptTarget.ES2015)
  );
}

export function findFormat(workspace: Workspace, file: string): ModuleFormat {
  if (/\.m[jt]s$/.test(file)) return "esm";
  if (/\.(c[jt]s|json)$/.test(file)) return "commonjs";
  if (scriptPackages(workspace).of(file).manifest.type === "module") return "esm";
  const config = configOf(workspace, file);
  const isCompiled =
    isTypeScript(file) || (config?.outDir !== undefined && !config.options.noEmit && config.covers(file));
  if (config && isCompiled && compilesToCommonJs(config)) return "commonjs";
  return formatBySyntax(file, workspace.read(file) ?? "");
}

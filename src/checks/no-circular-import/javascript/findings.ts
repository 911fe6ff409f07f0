import type { Finding } from "../../../model/finding.js";
import { Workspace } from "../../../project/workspace.js";
import { javascriptReplays } from "../../../loading/javascript/replay/index.js";
import type { CycleSuggestion } from "../../shared/cycle-fixes.js";
import { withJavaScriptFixes } from "../../shared/javascript/cycles/fixes.js";
import { crashFindings } from "../findings.js";

const findErrors = (workspace: Workspace) => crashFindings(workspace.get(javascriptReplays).crashes);

export function circularJavaScriptImports(workspace: Workspace, file: string): Finding<"crash" | CycleSuggestion>[] {
  return (workspace.get(findErrors).get(file) ?? []).map((finding) => withJavaScriptFixes(workspace, file, finding));
}

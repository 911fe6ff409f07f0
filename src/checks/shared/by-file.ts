import type { Finding } from "../../model/finding.js";
import { stored, type Service, type Workspace } from "../../project/workspace.js";

/** Their offsets hold only for the texts that they point into. */
export function dependOnPlaces(workspace: Workspace, file: string, findings: readonly Finding[]): void {
  if (findings.length > 0) workspace.read(file);
  for (const { trace = [] } of findings) for (const step of trace) workspace.read(step.file);
}

/** For findings that are made for the whole project at once. A file hears of a change only if its own are different. */
export function findingsByFile<MessageId extends string>(
  name: string,
  find: Service<ReadonlyMap<string, Finding<MessageId>[]>>,
): (workspace: Workspace, file: string) => Finding<MessageId>[] {
  const all = stored(name, (workspace): [string, Finding[]][] => {
    const found = [...find(workspace)];
    for (const [file, findings] of found) dependOnPlaces(workspace, file, findings);
    return found;
  });
  const own = stored(
    `${name} in a file`,
    (workspace, file) => all(workspace).find(([each]) => each === file)?.[1] ?? [],
  );
  return (workspace, file) => own(workspace, file) as Finding<MessageId>[];
}

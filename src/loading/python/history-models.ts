/** The models that a history library adds to the project's modules. Asked only before a report. */
import type { DeclaredClass } from "../../model/machine.js";
import type { ProjectModule } from "../../model/modules.js";
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import {
  CHOSEN_NAME,
  COMPUTED_NAME,
  HISTORY_LIBRARIES,
  type HistoryLibrary,
} from "../../libraries/python/model-history.js";
import { pythonInterpreter } from "../../evaluator/python/interpreter.js";
import { sourcesOf } from "./test-runs/definitions.js";
import { classKeys } from "../../model/class-keys.js";

const ownName = classKeys("history models: own name", ({ name }) => [name]);

function captures(text: string, pattern: RegExp): (string | undefined)[] {
  return [...text.matchAll(pattern)].map(([, captured]) => captured);
}

/** Each run of whole words in a name: `Book`, `BookEvent` and `Event`. */
function partsOf(name: string): string[] {
  const words = name.split(/(?=[A-Z_])/);
  return words.flatMap((_, start) =>
    words.slice(start).map((_, more) => words.slice(start, start + more + 1).join("")),
  );
}

/** The files that track a model, each with the text that does. */
function trackersOf(workspace: Workspace, library: HistoryLibrary, users: string[], model: DeclaredClass) {
  const type = model.resolve();
  const classes = (type.kind === "class" ? sourcesOf(type) : [model]).map(({ file, facts }) => {
    const decorators = facts.decorators.map(({ start, end }) => `@${workspace.read(file)?.slice(start, end) ?? ""}`);
    return { file, text: [...decorators, workspace.read(file)?.slice(facts.start, facts.end)].join("\n") };
  });
  const modules = users.map((file) => ({ file, text: workspace.read(file) ?? "" }));
  return [
    ...classes.filter(({ text }) => library.tracks.test(text)),
    ...modules.filter(({ text }) => captures(text, library.registers).includes(model.facts.name)),
  ];
}

export function mayBeHistoryModel(workspace: Workspace, { file, name: dotted }: ProjectModule, name: string): boolean {
  if (file === undefined) return false;
  const interpreter = pythonInterpreter(workspace);
  const isModels = /(^|\.)models$/.test(dotted);
  const copiesNames = textMatches(workspace, file, /\bimport\s+\*/);

  return [...HISTORY_LIBRARIES].some(([packageName, library]) => {
    const mention = new RegExp(`\\b${packageName}\\b`);
    const users = interpreter.layout.projectOf(file).files.filter((each) => textMatches(workspace, each, mention));
    if (users.length === 0) return false;
    const choosers = users.filter((each) => captures(workspace.read(each) ?? "", CHOSEN_NAME).includes(name));
    if (choosers.length > 0) return isModels || copiesNames || choosers.includes(file);

    const models = partsOf(name).flatMap((part) => interpreter.declaredClasses(file, ownName, part));
    return models.some((model) =>
      trackersOf(workspace, library, users, model).some(({ file: tracker, text }) => {
        const isNamed = library.nameFor(model.facts.name).test(name) || COMPUTED_NAME.test(text);
        const isHere = [model.file, tracker].includes(file) || (isModels && library.choosesApp.test(text));
        return isNamed && (isHere || copiesNames);
      }),
    );
  });
}

import type { Expression, FileFacts, StatementOf } from "../../../model/facts.js";
import type { ProjectModule } from "../../../model/modules.js";
import type { Value } from "../../../model/values.js";
import { expressionsIn } from "../../../model/walk.js";
import { PythonEditor } from "../../../syntax/python/edits.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { importersOf } from "../../../project/python/importers.js";
import type { PythonLayout, PythonProject } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { pythonInterpreter, type PythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { filesMentioning } from "./references.js";

/** A Python file in its project: its text, what its names stand for, and edits to it. It is parsed only on demand. */
export class PythonFile extends PythonEditor {
  readonly interpreter: PythonInterpreter;
  readonly layout: PythonLayout;

  constructor(
    readonly workspace: Workspace,
    readonly path: string,
  ) {
    super(workspace.read(path) ?? "");
    this.interpreter = pythonInterpreter(workspace);
    this.layout = this.interpreter.layout;
  }

  get facts(): FileFacts {
    return pythonFacts(this.workspace, this.path);
  }

  get expressions(): Expression[] {
    return expressionsIn(this.statements);
  }

  get module(): ProjectModule {
    return this.layout.moduleOf(this.path);
  }

  get project(): PythonProject {
    return this.layout.projectOf(this.path);
  }

  get importers(): PythonFile[] {
    return importersOf(this.workspace, this.path).map((path) => new PythonFile(this.workspace, path));
  }

  /** The files of the workspace, this one included, whose text holds a word. */
  filesMentioning(word: string): PythonFile[] {
    return filesMentioning(this.workspace, word).map((path) => new PythonFile(this.workspace, path));
  }

  sourceOf({ level, module }: StatementOf<"importFrom">): ProjectModule | undefined {
    return this.layout.imported(this.path, level, module);
  }

  global(name: string): Value | undefined {
    return this.interpreter.global(this.module, name);
  }

  /** What a dotted name stands for once the module has loaded. */
  lookUp(expression: Expression): Value | undefined {
    const { interpreter, module } = this;
    if (expression.kind === "name")
      return this.global(expression.name) ?? interpreter.experiment(module, (it) => it.variable(expression.name));
    const object = expression.kind === "attribute" && this.lookUp(expression.object);
    return object ? interpreter.experiment(module, (it) => it.attribute(object, expression.name)) : undefined;
  }

  /** The dotted name of something from outside the project, such as `builtins.property`. */
  externalName(expression: Expression): string | undefined {
    const value = this.lookUp(expression);
    return value?.kind === "external" ? value.name : undefined;
  }
}

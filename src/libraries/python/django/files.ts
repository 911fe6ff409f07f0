/** The files that Django finds by their names. */
import { Workspace } from "../../../project/workspace.js";
import { follows, type Convention, type Tool } from "../../tool.js";

export const MODELS: Convention = {
  files: ["**/models.py", "**/models/__init__.py"],
  role: "imported",
  as: "an app's models",
};
export const MANAGE: Convention = { files: ["**/manage.py"], role: "program", as: "its command", byPath: true };
export const MIGRATIONS: Convention = { files: ["**/migrations/*.py"], role: "imported", as: "a migration" };
const COMMANDS: Convention = { files: ["**/management/commands/*.py"], role: "imported", as: "a management command" };
/** Tests are often named after the module that they test. */
export const APP_MODULES: Convention = {
  files: ["**/{admin,views,signals}.py"],
  role: "imported",
  as: "a module of an app",
};
/** Where the first test runner looked for a `suite()`. */
export const OLD_TEST_MODULES: Convention = {
  files: [...MODELS.files, "**/tests.py", "**/tests/__init__.py"],
  role: "test",
  as: "an app's tests",
};

export const djangoFiles: Tool = {
  name: "Django",
  packages: ["django"],
  buildCommand: "manage.py check",
  loads: [
    MODELS,
    MANAGE,
    MIGRATIONS,
    APP_MODULES,
    { files: ["**/apps.py"], role: "imported", as: "an app's config" },
    { files: ["**/settings.py"], role: "imported", as: "its settings" },
    { files: ["**/urls.py"], role: "imported", as: "a URLconf" },
    COMMANDS,
    { files: ["**/templatetags/*.py"], role: "imported", as: "a library of template tags" },
  ],
};

/** Django imports one only to run it. A name that starts with an underscore is no command's. */
export const isManagementCommand = (file: string): boolean => follows(COMMANDS, file) && !/\/_[^/]*$/.test(file);

export function looksLikeApp(workspace: Workspace, folder: string): boolean {
  return ["models.py", "apps.py"].some((name) => workspace.entries(folder).has(name));
}

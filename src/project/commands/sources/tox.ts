import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { attempt } from "../../../model/attempt.js";
import {
  isTable,
  linesOf,
  listAt,
  readIni,
  readToml,
  stringAt,
  tableAt,
  valueAt,
  type Ini,
} from "../../config-files.js";
import { parseIni } from "../../ini.js";
import type { Workspace } from "../../workspace.js";
import { absolute, shellText, MAX_LENGTH, UNKNOWN, type Snippet } from "../command.js";
import { environment, named, type CommandSource } from "./source.js";

const CONDITION = /^([\w{}.,!-]+):\s+(.*)$/;
const MAX_DEPTH = 8;

/** Tox's `{…}` substitutions, innermost first. */
function substitute(text: string, cwd: string, env: Record<string, string>): string {
  const replaced = text.replaceAll("[]", "").replace(/\{([^{}]*)\}/g, (_, body: string) => {
    const [name = "", ...rest] = body.split(":");
    if (body === ":" || body === "/") return body;
    if (name === "posargs") return rest.join(":");
    if (name === "env") return env[rest[0] ?? ""] ?? (rest.length > 1 ? rest.slice(1).join(":") : UNKNOWN);
    if (name === "toxinidir" || name === "tox_root") return absolute(cwd);
    return /^(env|base)_?python$/.test(name) ? "python" : name === "tty" ? (rest[1] ?? "") : UNKNOWN;
  });
  return replaced === text ? text : substitute(replaced, cwd, {});
}

/** The sets of factors under which a section's conditional lines differ: none, and each condition's own. */
function factorSets(lines: string[]): Set<string>[] {
  const conditions = new Set(lines.flatMap((line) => CONDITION.exec(line)?.[1] ?? []));
  const alternatives = [...conditions].flatMap(alternativesOf);
  return [new Set(), ...alternatives.map((factors) => new Set(factors.filter((factor) => !factor.startsWith("!"))))];
}

/** `py{39,310}-a,b` holds for `py39-a`, `py310-a` or `b`. */
function alternativesOf(condition: string): string[][] {
  const [group, choices] = /\{([^{}]*)\}/.exec(condition) ?? [];
  if (group === undefined || choices === undefined) return condition.split(",").map((factors) => factors.split("-"));
  return choices.split(",").flatMap((choice) => alternativesOf(condition.replace(group, choice)));
}

function selectLines(lines: string[], factors: Set<string>): string[] {
  const holds = (factor: string) => factors.has(factor.replace("!", "")) !== factor.startsWith("!");
  return lines.flatMap((line) => {
    const [, condition, rest = ""] = CONDITION.exec(line) ?? [];
    if (condition === undefined) return [line];
    return alternativesOf(condition).some((all) => all.every(holds)) ? [rest] : [];
  });
}

function iniSnippets(ini: Ini, cwd: string): Snippet[] {
  const expanded = new Map<string, string>();
  const references = (text: string, depth = 0): string =>
    text.replace(/\{\[([^\]]+)\]([\w-]+)\}/g, (reference, section: string, key: string) =>
      remember(expanded, `${depth} ${reference}`, () => {
        const value = depth < MAX_DEPTH ? references(ini[section]?.[key] ?? UNKNOWN, depth + 1) : UNKNOWN;
        return value.length > MAX_LENGTH ? UNKNOWN : value;
      }),
    );
  return Object.keys(ini)
    .filter((section) => /^testenv(:|$)/.test(section))
    .flatMap((section) => {
      const lines = (...keys: string[]) => {
        const values = [section, "testenv"].flatMap((name) => keys.flatMap((key) => ini[name]?.[key] ?? []));
        return linesOf(references(values[0] ?? "").replace(/\\\n/g, " "));
      };
      const commands = [...lines("commands_pre"), ...lines("commands"), ...lines("commands_post")];
      const [variables, folders] = [lines("setenv", "set_env"), lines("changedir", "change_dir")];
      return factorSets([...commands, ...variables, ...folders]).flatMap((factors) => {
        const assignments = selectLines(variables, factors).map((line) => line.replace(/\s*=\s*/, "="));
        const env = environment(assignments, (value) => substitute(value, cwd, {}));
        const folder = selectLines(folders, factors).at(-1);
        const chdir = folder && substitute(folder, cwd, env);
        return selectLines(commands, factors).map((line) => ({
          // No shell runs these, so a glob reaches the program as written.
          text: substitute(line.replace(/^[-!]\s*/, ""), cwd, env).replace(
            /("[^"]*"|'[^']*')|[*?[<>|&;()]/g,
            (special, quoted: string | undefined) => quoted ?? `\\${special}`,
          ),
          cwd,
          chdir,
          env,
        }));
      });
    });
}

function tomlSnippets(config: unknown, cwd: string): Snippet[] {
  const base = tableAt(config, "env_run_base");
  return [{}, ...Object.values(tableAt(config, "env"))].flatMap((own) => {
    const settings = { ...base, ...tableAt(own) };
    const env = environment(settings.set_env ?? settings.setenv, (value) => substitute(value, cwd, {}));
    const folder = stringAt(settings, "change_dir") ?? stringAt(settings, "changedir");
    const wordsOf = (item: unknown): string[] => {
      if (typeof item === "string")
        return item.startsWith("{posargs")
          ? substitute(item, cwd, env).split(" ").filter(Boolean)
          : [substitute(item, cwd, env)];
      return isTable(item) && item.replace === "posargs" ? listAt(item, "default").flatMap(wordsOf) : [UNKNOWN];
    };
    return ["commands_pre", "commands", "commands_post"]
      .flatMap((key) => listAt(settings, key))
      .map((words) => ({
        text: shellText(listAt(words).flatMap(wordsOf)),
        cwd,
        chdir: folder && substitute(folder, cwd, env),
        env,
      }));
  });
}

function toxSnippets(workspace: Workspace, file: string): Snippet[] {
  const cwd = posix.dirname(file);
  if (!file.endsWith(".toml")) return iniSnippets(readIni(workspace, file) ?? {}, cwd);
  const toml = readToml(workspace, file);
  const config = file.endsWith("pyproject.toml") ? valueAt(toml, "tool", "tox") : toml;
  // Tox would run nothing from a broken one either.
  const embedded = attempt(() => parseIni(stringAt(config, "legacy_tox_ini") ?? "")) ?? {};
  return [...iniSnippets(embedded, cwd), ...tomlSnippets(config, cwd)];
}

export const tox: CommandSource = {
  matches: named(/^(tox\.(ini|toml)|setup\.cfg|pyproject\.toml)$/),
  snippets: toxSnippets,
};

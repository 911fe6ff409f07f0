/**
 * Brings the project's TOML config into ESLint's. A shared config is built once, before any file or even the project is
 * known, and an editor keeps it while the TOML changes. So there is a block for each state that a rule can have, which
 * applies to a file only if its TOML config asks for that state. The user's own blocks come later, and win.
 */
import type { Linter } from "eslint";
import { scopeOfFile, type Scope } from "../project/configuration/lookup.js";
import {
  ruleStatesIn,
  SEVERITIES,
  switchesOf,
  type PresetSeverity,
  type Rules,
  type Severity,
  type Switches,
} from "./configured-rules.js";

export interface BlockOptions {
  rules: Rules;
  presetSeverity: PresetSeverity;
  isStrict: boolean;
  /** Whether the shared config runs a rule on a file of this kind. */
  covers: (rule: string, file: string) => boolean;
}

function combinationsOf(defaults: Switches): Switches[] {
  return Object.keys(defaults).reduce(
    (all, name) => all.flatMap((each) => [false, true].map((value) => ({ ...each, [name]: value }))),
    [defaults],
  );
}

function labelOf(name: string, severity: Severity, options: Switches): string {
  return [name, severity, ...Object.keys(options).filter((option) => options[option])].join("/");
}

function entryOf(name: string, severity: Severity, options: Switches): Linter.RulesRecord {
  return { [`hermetic/${name}`]: Object.keys(options).length > 0 ? [severity, options] : severity };
}

/** With `files`, ESLint would take up components that the user has no parser for. Its types do not list functions. */
function block(label: string, applies: (file: string) => boolean, rules: Linter.RulesRecord): Linter.Config {
  return { name: `hermetic/toml/${label}`, ignores: [((file: string) => !applies(file)) as unknown as string], rules };
}

export function configuredBlocks({ rules, presetSeverity, isStrict, covers }: BlockOptions): Linter.Config[] {
  // ESLint asks every block about one file before it turns to the next.
  let last: { file: string; scope: Scope; labels: Set<string> } | undefined;

  function asksFor(label: string, file: string): boolean {
    const scope = scopeOfFile(file);
    const { config } = scope;
    if (!config) return false;
    if (last?.file !== file || last.scope !== scope) {
      const states = ruleStatesIn(file, config, rules, (name) =>
        presetSeverity(name, isStrict || config.preset === "strict"),
      );
      const covered = [...states].filter(([name]) => covers(name, file));
      last = { file, scope, labels: new Set(covered.map(([name, it]) => labelOf(name, it.severity, it.options))) };
    }
    return last.labels.has(label);
  }

  const defaults: Linter.RulesRecord = {};
  const blocks = Object.entries(rules).flatMap(([name, rule]) => {
    const usual = [name, presetSeverity(name, isStrict), switchesOf(rule)] as const;
    Object.assign(defaults, entryOf(...usual));
    return combinationsOf(switchesOf(rule)).flatMap((options) =>
      SEVERITIES.flatMap((severity) => {
        const label = labelOf(name, severity, options);
        if (label === labelOf(...usual)) return [];
        return block(label, (file) => asksFor(label, file), entryOf(name, severity, options));
      }),
    );
  });
  // `tseslint.config` replaces the `ignores` of what it extends. Every block then applies, and this one undoes the rest.
  return [...blocks, block("defaults", () => false, defaults)];
}

/** The JSON schema of `hermetic.toml` and `[tool.hermetic]`, made from the definitions that check them. */
import { rules } from "../rules/index.js";
import { SEVERITY, switchesOf } from "../src/eslint/configured-rules.js";
import { ALL_RULES, KEYS } from "../src/project/configuration/keys.js";
import { kebabCase } from "../src/project/configuration/source.js";
import { BOOLEAN } from "../src/project/settings.js";

const severity = { $ref: "#/definitions/severity" };

function closedTable(properties: object): object {
  return { type: "object", properties, additionalProperties: false };
}

function entrySchema(switches: Record<string, boolean>): object {
  const options = Object.fromEntries(
    Object.entries(switches).map(([name, value]) => [kebabCase(name), { ...BOOLEAN.schema, default: value }]),
  );
  const pair = { type: "array", items: [severity, closedTable(options)], minItems: 1, maxItems: 2 };
  return { anyOf: [severity, closedTable({ severity, ...options }), pair] };
}

function ruleSchema(rule: (typeof rules)[keyof typeof rules]): object {
  const switches = switchesOf(rule);
  const entry = Object.keys(switches).length > 0 ? entrySchema(switches) : { $ref: "#/definitions/rule" };
  return { description: rule.meta?.docs?.description, allOf: [entry] };
}

export function configSchema(): object {
  const names = Object.keys(rules).sort() as (keyof typeof rules)[];
  const tables: Partial<Record<string, object>> = {
    rules: closedTable(Object.fromEntries(names.map((name) => [name, ruleSchema(rules[name])]))),
    "per-file-ignores": { additionalProperties: { type: "array", items: { enum: [ALL_RULES, ...names] } } },
  };
  const keys = [...KEYS].map(([key, { description, schema }]) => [key, { description, ...schema, ...tables[key] }]);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "hermetic",
    description: "hermetic.toml, or [tool.hermetic] in pyproject.toml",
    ...closedTable(Object.fromEntries(keys) as object),
    definitions: { severity: SEVERITY.schema, rule: entrySchema({}) },
  };
}

/** The keys of `[tool.hermetic]` and `hermetic.toml`. The JSON schema is made from them. */
import { listOf, oneOf, SETTINGS, type Definition, type Settings } from "../settings.js";
import { kebabCase, TABLE } from "./source.js";

export const PRESETS = ["recommended", "strict"] as const;
export type Preset = (typeof PRESETS)[number];

/** In `per-file-ignores`, as in Ruff's. */
export const ALL_RULES = "ALL";

export const SETTING_KEYS = new Map(Object.keys(SETTINGS).map((name) => [kebabCase(name), name as keyof Settings]));

export const KEYS = new Map<string, Definition>([
  ["preset", { ...oneOf(PRESETS), description: "The rules and severities to start from." }],
  ["exclude", { ...listOf("patterns"), description: "Files and folders in which nothing is reported." }],
  ["per-file-ignores", { ...TABLE, description: "For a pattern of files, the rules that are off in them." }],
  ["rules", { ...TABLE, description: "Each rule's severity and options." }],
  ...[...SETTING_KEYS].map(([key, name]) => [key, SETTINGS[name]] as const),
]);

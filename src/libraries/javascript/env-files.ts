/** The JavaScript libraries that load env files, and those that read variables for their caller. */
import { words } from "../../model/names.js";
import { ANTHROPIC, GROQ, OPENAI, type ClientKey } from "../env-variables.js";
import { PROCESS } from "./node.js";

export const VARIABLES = `${PROCESS.name}.env`;

export const LOADER_PACKAGES = words(
  "dotenv dotenv-flow dotenv-safe dotenv-defaults dotenv-extended @dotenvx/dotenvx @nestjs/config",
);
export const MENTIONS_LOADER = /["'](@dotenvx\/)?dotenv|\bloadEnv(File|Config)\b|\bConfigModule\.forRoot\b/;
export const MENTIONS_VARIABLES =
  /\bprocess\.env\b|["'](node:)?process["']|= process\b|\bnew (OpenAI|Anthropic|Groq)\b/;

interface Loader {
  /** The option that names the file. Without one, the first argument does. */
  option?: string;
  /** It reads several files. */
  isLayered?: boolean;
  /** With this option it leaves `process.env` alone. */
  unless?: string;
}

const DOTENV: Loader = { option: "path", unless: "processEnv" };

export const LOADERS: ReadonlyMap<string, Loader> = new Map<string, Loader>([
  ...words(`
    dotenv.config dotenv.configDotenv dotenv.load @dotenvx/dotenvx.config dotenv-safe.config dotenv-safe.load`).map(
    (name) => [name, DOTENV] as const,
  ),
  ...words("dotenv-flow.config dotenv-defaults.config dotenv-extended.load @next/env.loadEnvConfig").map(
    (name) => [name, { isLayered: true }] as const,
  ),
  [`${PROCESS.name}.loadEnvFile`, {}],
  ["@nestjs/config.ConfigModule.forRoot", { option: "envFilePath", unless: "ignoreEnvFile" }],
]);

export const LOADS_ON_IMPORT = /^(dotenv(-\w+)?|@dotenvx\/dotenvx)\/config(\.js)?$/;
/** Prisma's generated client loads `.env` up to version 6. */
export const MAY_LOAD_ON_IMPORT =
  /^@prisma\/client|generated\/(prisma|client)|prisma\/generated|env.*\/(register|load|auto-load)$/;

/** Given `process.env`, they copy the variables of a schema from it: Zod, Valibot, Joi, Yup, envalid, class-transformer. */
export const VALIDATES = /^(parse|safeParse|validate|validateSync|cleanEnv|createEnv|plainToInstance|plainToClass)$/;

/** Clients that take their key from a variable, unless they are given `apiKey`. */
export const CLIENT_KEYS: ReadonlyMap<string, ClientKey> = new Map([
  ["openai", OPENAI],
  ["openai.OpenAI", OPENAI],
  ["@anthropic-ai/sdk", ANTHROPIC],
  ["@anthropic-ai/sdk.Anthropic", ANTHROPIC],
  ["groq-sdk", GROQ],
  ["groq-sdk.Groq", GROQ],
]);

/** They turn a missing value into one that a default may still replace. */
export const CONVERTS = /^globalThis\.(Number(\.\w+)?|parseInt|parseFloat|Boolean|isNaN|console\.\w+)$/;

export const RUNNER_SETS_VARIABLES =
  /dotenv\/|(from |require\()["']dotenv|loadEnv|next\/jest|\benv\s*:|process\.env\.\w+ = /;

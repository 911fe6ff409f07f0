/** What the name of an environment variable says, and which commands load an env file for a program. */

/** A shell always has these. */
export const SYSTEM_VARIABLE =
  /^(HOME|PATH|PWD|USER|USERNAME|USERPROFILE|LOGNAME|SHELL|LANG|LC_\w+|TERM|TMP|TEMP|TMPDIR|(LOCAL)?APPDATA|HOSTNAME|INIT_CWD|npm_\w+)$/;

/** A host or a tool sets these, and an env file does not. */
export const HOST_VARIABLE =
  /^(CI|DYNO|RENDER|VERCEL|VERCEL_(ENV|URL)|NETLIFY|K_SERVICE|NO_COLOR|FORCE_COLOR|VIRTUAL_ENV|VITEST|RUN_MAIN|NODE_(OPTIONS|APP_INSTANCE)|DJANGO_SETTINGS_MODULE|GITHUB_(ACTIONS|SHA|REF|OUTPUT|WORKSPACE)|(AWS_LAMBDA|KUBERNETES|RAILWAY|FLY|XDG|JEST|PYTEST|WERKZEUG)_\w+|PYTHON[A-Z]+|pm_id)$/;

/** It chooses the env file, or the deployment, so it has to come from outside. */
export const CHOOSES_FILE = /(^|_)(ENV|ENVIRONMENT|STAGE|PROFILE)$|DOT_?ENV|(^|_)ENV_?(FILE|PATH|NAME|DIR)/;

/** No default in the code can be right for it. */
export const SECRET =
  /(^|_)(SECRET|(API|ACCESS|PRIVATE)?KEY|TOKEN|PASSWORD|PASS|CREDENTIALS|DSN)$|^(DATABASE|DB|MONGO(DB)?|POSTGRES|MYSQL)_UR[LI]$/;
export const ADDRESS_OR_ACCOUNT =
  /(^|_)(URL|URI|HOST|ENDPOINT|USER|USERNAME|SID|ORIGINS?|CLIENT_ID|CONNECTION_STRING)$/;

export interface ClientKey {
  variable: string;
  /** The client's constructor throws without it. */
  isRequired: boolean;
}

export const OPENAI: ClientKey = { variable: "OPENAI_API_KEY", isRequired: true };
export const GROQ: ClientKey = { variable: "GROQ_API_KEY", isRequired: true };
export const ANTHROPIC: ClientKey = { variable: "ANTHROPIC_API_KEY", isRequired: false };

/** A program or an option that gives what it starts the variables of an env file, or of a vault. */
export const STARTS_WITH_VARIABLES =
  /--env-?file\b|\bdotenv[\w-]*\/(config|register)|^(\S*\/)?(bunx?|flask|chainlit|honcho|foreman|nf|next|nuxt|nuxi|nx|(heroku local)|(vercel|netlify|wrangler|langgraph) dev|railway run)( |$)/;

/** The same in the text of a script or of a tool's config, with the folder tools that do it for every command. */
export const EXPORTS_ENV_FILE =
  /(\bsource|^\s*\.|[;&]\s*\.|\binclude|\bcat|\bgrep\b.*)\s+\S*\.env\b|\bdotenv[-_](load|if_exists)\b|^\s*dotenv(:|\s*$|\s+\S*\.env)|--env-file\b|\benv_file\b|\bdotenv\/config|_\.file\b/m;
export const FOLDER_TOOL_FILES = [".envrc", "mise.toml", ".mise.toml", "nodemon.json", ".npmrc"];

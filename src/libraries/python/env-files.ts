/** The Python libraries that load env files, and those that read variables for their caller. */
import { each } from "../../model/library.js";
import { words } from "../../model/names.js";
import { ANTHROPIC, GROQ, OPENAI, type ClientKey } from "../env-variables.js";

export const VARIABLES = "os.environ";
export const GETTERS = new Set(["os.getenv", "os.environ.get"]);

export const LOADER_DISTRIBUTIONS = words("python-dotenv dotenv django-dotenv django-environ environs");
export const MENTIONS_LOADER = /\b(load_dotenv|read_dotenv|read_env|dotenv_values)\b/;
export const MENTIONS_VARIABLES = /\b(environs?|getenv|BaseSettings|\w*OpenAI\w*|\w*Anthropic|\w*Groq)\b/;

/** The first argument of each names the file. */
export const LOADERS = new Set(
  words(`dotenv.load_dotenv dotenv.main.load_dotenv dotenv.read_dotenv flask.cli.load_dotenv
  environ.Env.read_env environ.FileAwareEnv.read_env environs.Env.read_env`),
);
export const FILE_KEYWORDS = words("dotenv_path stream env_file path");

/** They call `load_dotenv` as they are imported. */
export const MAY_LOAD_ON_IMPORT = new Set(words("litellm crewai chainlit dspy browser_use"));
export const PYTEST_PLUGINS = words("pytest-dotenv pytest-env pytest-envfiles");

/** A reader's methods take a name and then a default, except that in these the default comes third. */
export const READERS: ReadonlyMap<string, { defaultIsThird: string[] }> = new Map([
  ["environ.Env", { defaultIsThird: words("__call__ get_value list tuple dict") }],
  ["environ.FileAwareEnv", { defaultIsThird: words("__call__ get_value list tuple dict") }],
  ["environs.Env", { defaultIsThird: [] }],
]);
export const READER_DEFAULT_NAMES: Readonly<Record<string, string | undefined>> = {
  ...each("db db_url", "DATABASE_URL"),
  ...each("cache cache_url", "CACHE_URL"),
  ...each("email email_url", "EMAIL_URL"),
};

export const SETTINGS_BASES = words("pydantic_settings.BaseSettings pydantic.BaseSettings pydantic.v1.BaseSettings");

/** Clients that take their key from a variable, unless they are given one. */
export const CLIENT_KEYS: Readonly<Record<string, ClientKey | undefined>> = {
  ...each("OpenAI AsyncOpenAI", OPENAI, "openai"),
  ...each("ChatOpenAI OpenAIEmbeddings", OPENAI, "langchain_openai"),
  ...each("Anthropic AsyncAnthropic", ANTHROPIC, "anthropic"),
  ...each("Groq AsyncGroq", GROQ, "groq"),
};

export const REFUSES_NONE = /^(builtins\.(int|float|len)|pathlib\.Path|json\.loads)$/;
export const CONVERTS = /^builtins\.(bool|print|isinstance|all|any)$/;

export const IMPORTS_DJANGO_SETTINGS = new Set(
  words(`django.setup django.core.wsgi.get_wsgi_application django.core.asgi.get_asgi_application
  django.core.management.execute_from_command_line`),
);

/** The program starts itself again, and the new process inherits what the first has loaded. */
export const RESTARTS_ITSELF = /\.run\([^]{0,200}?\b(debug|reload)\s*=\s*True/;

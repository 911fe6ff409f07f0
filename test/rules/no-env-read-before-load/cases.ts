/** Each case is a folder of one project. Its `.env` has `KEY=corner`, and it prints that value if it works. */
export interface Case {
  files: Record<string, string>;
  /** The finding's file and message id. */
  found?: string;
  /** It needs a tool that the suite does not install, or prints something else. */
  isUnconfirmed?: true;
}

export const ENV = "KEY=corner\nPORT=3000\nVERBOSE=false\n";

const manifest = (start: string, more = {}) =>
  JSON.stringify({ scripts: { start }, dependencies: { dotenv: "16" }, ...more });
const LATE = 'import dotenv from "dotenv";\ndotenv.config();\nimport { value } from "./lib.js";\nconsole.log(value);\n';
const KEEPS = "export const value = process.env.KEY;\n";
const COMMONJS = JSON.stringify({ compilerOptions: { module: "commonjs", esModuleInterop: true } });

function esm(lib: string, found?: string, files = {}, start = "node main.js"): Case {
  return {
    found,
    files: { "package.json": manifest(start, { type: "module" }), "main.js": LATE, "lib.js": lib, ...files },
  };
}

function commonJs(main: string, found?: string): Case {
  const lib = "const { KEY } = process.env;\nmodule.exports = { value: KEY, read: () => process.env.KEY };\n";
  return { found, files: { "package.json": manifest("node main.js"), "main.js": main, "lib.js": lib } };
}

function typeScript(start: string, found?: string, files = {}): Case {
  const sources = { "main.ts": LATE.replace("lib.js", "lib"), "lib.ts": KEEPS };
  return { found, files: { "package.json": manifest(start), "tsconfig.json": COMMONJS, ...sources, ...files } };
}

const unconfirmed = (it: Case): Case => ({ ...it, isUnconfirmed: true });

function nest(options: string, found?: string): Case {
  return unconfirmed({
    found,
    files: {
      "package.json": JSON.stringify({ scripts: { start: "nest start" }, dependencies: { "@nestjs/config": "4" } }),
      "tsconfig.json": JSON.stringify({ compilerOptions: { module: "commonjs", experimentalDecorators: true } }),
      "src/main.ts":
        'import { NestFactory } from "@nestjs/core";\nimport { App } from "./app";\nNestFactory.create(App);\n',
      "src/app.ts": `
        import { Module } from "@nestjs/common";
        import { ConfigModule } from "@nestjs/config";
        import { Auth } from "./auth";
        @Module({ imports: [ConfigModule.forRoot({ isGlobal: true }), Auth] })
        export class App {}`,
      "src/auth.ts": `
        import { Module } from "@nestjs/common";
        import { JwtModule } from "@nestjs/jwt";
        @Module({ imports: [JwtModule.${options}] })
        export class Auth {}`,
    },
  });
}

export const JAVASCRIPT: Record<string, Case> = {
  "a method of the value": esm("export const value = process.env.KEY.toLowerCase();", "lib.js crashes"),
  "a module that is run again after the load": commonJs(`
    require("./lib.js");
    delete require.cache[require.resolve("./lib.js")];
    require("dotenv").config();
    console.log(require("./lib.js").value);`),
  "a kept value": esm(KEEPS, "lib.js missing"),
  "a default that the file replaces": esm('export const value = process.env.KEY ?? "dev";', "lib.js ignored"),
  "a check that exits": esm(`if (!process.env.KEY) process.exit(1);\n${KEEPS}`, "lib.js crashes"),
  "a helper that throws": esm(
    'import { need } from "./need.js";\nexport const value = need("KEY");',
    "lib.js crashes",
    {
      "need.js":
        "export function need(name) { const it = process.env[name]; if (!it) throw new Error(name); return it; }",
    },
  ),
  "a singleton behind a barrel": esm('export * from "./shop.js";', "shop.js missing", {
    "shop.js": "class Shop { constructor() { this.key = process.env.KEY; } }\nexport const value = new Shop().key;",
  }),
  "a static field": esm(
    'import { env } from "node:process";\nclass A { static key = env.KEY; }\nexport const value = A.key;',
    "lib.js missing",
  ),
  "a sibling that loads it": esm(KEEPS, "lib.js missing", {
    "main.js": 'import { value } from "./lib.js";\nimport "./db.js";\nconsole.log(value);',
    "db.js": 'import "dotenv/config";',
  }),
  "Node's own loader": esm(KEEPS, "lib.js missing", {
    "main.js": 'process.loadEnvFile();\nimport { value } from "./lib.js";\nconsole.log(value);',
  }),
  "a secret with no file in the project": unconfirmed(
    esm('export const value = process.env.JWT_SECRET || "dev";', "lib.js ignored", { ".gitignore": ".env\n" }),
  ),
  "a require above the call": commonJs(
    'const lib = require("./lib");\nrequire("dotenv").config();\nconsole.log(lib.value);',
    "lib.js missing",
  ),
  "a read above the call": commonJs(
    'const key = process.env.KEY;\nrequire("dotenv").config();\nconsole.log(key);',
    "main.js missing",
  ),
  "tsx, which hoists": typeScript("tsx main.ts", "lib.ts missing"),
  "a watcher's tsx": unconfirmed(typeScript('nodemon --exec "tsx" main.ts', "lib.ts missing")),
  "a schema": unconfirmed(
    esm(
      'import { z } from "zod";\nexport const value = z.object({ KEY: z.string() }).parse(process.env);',
      "lib.js ignored",
    ),
  ),
  "a client's own variable": unconfirmed(
    esm('import OpenAI from "openai";\nexport const value = new OpenAI();', "lib.js crashes", {
      ".env": "OPENAI_API_KEY=x",
    }),
  ),
  "a module of Nest": nest("register({ secret: process.env.KEY })", "src/auth.ts missing"),

  "a factory of Nest": nest("registerAsync({ useFactory: () => ({ secret: process.env.KEY }) })"),
  "tsc's CommonJS": unconfirmed(typeScript("ts-node main.ts")),
  "a type": typeScript("tsx main.ts", undefined, {
    "main.ts":
      'import { Shop } from "./lib";\nimport "dotenv/config";\nconst a: Shop = process.env.KEY;\nconsole.log(a);',
    "lib.ts": `${KEEPS}export type Shop = string;`,
  }),
  "the first import": esm(KEEPS, undefined, { "main.js": `import "dotenv/config";\n${LATE}` }),
  "a preload": esm(KEEPS, undefined, {}, "node -r dotenv/config main.js"),
  "a preload of its own": esm(
    KEEPS,
    undefined,
    { "env.js": "process.loadEnvFile();" },
    "node --import ./env.js main.js",
  ),
  "--env-file": esm(KEEPS, undefined, {}, "node --env-file=.env main.js"),
  "a variable of the command": esm(KEEPS, undefined, {}, "KEY=corner node main.js"),
  "a wrapper": unconfirmed(esm(KEEPS, undefined, {}, "dotenvx run -- node main.js")),
  Bun: unconfirmed(esm(KEEPS, undefined, {}, "bun main.js")),
  "Prisma's client": unconfirmed(esm(`import "@prisma/client";\n${KEEPS}`)),
  "a module that loads it too": esm(`import { config } from "dotenv";\nconfig();\n${KEEPS}`),
  "a dynamic import": esm(KEEPS, undefined, {
    "main.js": 'import("./lib.js").then((it) => console.log(it.value));\nprocess.loadEnvFile();',
  }),
  "a getter": esm("export const value = { get key() { return process.env.KEY; } };", undefined, {
    "main.js": LATE.replace("(value)", "(value.key)"),
  }),
  "a require below the call": commonJs('require("dotenv").config();\nconsole.log(require("./lib").value);'),
  "the same default": esm('const { PORT = 3000 } = process.env;\nexport const value = PORT && "corner";'),
  "a flag that is off": esm('export const value = process.env.VERBOSE === "true" ? "loud" : "corner";'),
  "a variable that the file lacks": esm('export const value = process.env.OTHER || "corner";'),
  "a value that nothing uses": esm('const key = process.env.KEY;\nexport const value = "corner";'),
  "a second read": commonJs(
    'let key = process.env.KEY;\nrequire("dotenv").config();\nkey = process.env.KEY;\nconsole.log(key);',
  ),
  "a guard of the load": commonJs('if (!process.env.KEY) require("dotenv").config();\nconsole.log(process.env.KEY);'),
};

const MAIN =
  'from dotenv import load_dotenv\nfrom lib import value\n\nload_dotenv()\nif __name__ == "__main__":\n    print(value)\n';
const GETS = 'import os\n\nvalue = os.getenv("KEY")\n';

function python(lib: string, found?: string, files = {}): Case {
  return { found, files: { "requirements.txt": "python-dotenv\n", "main.py": MAIN, "lib.py": lib, ...files } };
}

function django(settings: string, found?: string, first = ""): Case {
  return {
    found,
    files: {
      "requirements.txt": "django\ndjango-environ\n",
      "manage.py": `import os\n${first}os.environ.setdefault("DJANGO_SETTINGS_MODULE", "conf.settings")\nfrom django.conf import settings\nprint(settings.VALUE)\n`,
      "conf/__init__.py": "",
      "conf/base.py": 'import environ\n\nenv = environ.Env(VERBOSE=(bool, False))\nLOUD = env("VERBOSE")\n',
      "conf/settings.py": `from .base import *\n\n${settings}`,
    },
  };
}

const settingsClass = (config: string) =>
  `from pydantic_settings import BaseSettings\n\nclass Settings(BaseSettings):\n    key: str\n${config}\nvalue = Settings().key\n`;
const FLASK = { "main.py": `from flask import Flask\n${MAIN}app = Flask(__name__)\n` };

export const PYTHON: Record<string, Case> = {
  "a subscript": python('from os import environ\n\nvalue = environ["KEY"]\n', "lib.py crashes"),
  "a kept value": python(GETS, "lib.py missing"),
  "a config class": python(
    'import os\n\nclass Config:\n    KEY = os.environ.get("KEY", "dev")\n\nvalue = Config.KEY\n',
    "lib.py ignored",
  ),
  "a check that raises": python(`${GETS}if value is None:\n    raise RuntimeError("KEY")\n`, "lib.py crashes"),
  "a default argument": python('import os\n\ndef value(key=os.getenv("KEY")):\n    return key\n', "lib.py missing", {
    "main.py": MAIN.replace("print(value)", "print(value())"),
  }),
  "a package's __init__": python("from shop.plain import value\n", "shop/__init__.py missing", {
    "shop/__init__.py": GETS,
    "shop/plain.py": "from . import value\n",
  }),
  "a load in main()": python(GETS, "lib.py missing", {
    "main.py":
      'import dotenv\nimport lib\n\ndef main():\n    dotenv.load_dotenv()\n    print(lib.value)\n\nif __name__ == "__main__":\n    main()\n',
  }),
  "a command of Click": python(GETS, "lib.py missing", {
    "main.py":
      'import click, dotenv, lib\n\n@click.command()\ndef main():\n    dotenv.load_dotenv()\n    print(lib.value)\n\nif __name__ == "__main__":\n    main([], standalone_mode=False)\n',
  }),
  "settings that read first": django('VALUE = env("KEY")\nenv.read_env(".env")\n', "conf/settings.py crashes"),
  "Pydantic's settings": unconfirmed(python(settingsClass(""), "lib.py crashes")),
  environs: unconfirmed(
    python('from environs import Env\n\nenv = Env()\nvalue = env.str("KEY", "dev")\n', "lib.py ignored", {
      "main.py": 'from lib import env, value\n\nenv.read_env()\nif __name__ == "__main__":\n    print(value)\n',
    }),
  ),
  "a config that Flask imports by name": python(GETS.replace("value", "VALUE"), "lib.py missing", {
    "main.py":
      'import dotenv, flask\n\napp = flask.Flask(__name__)\napp.config.from_object("lib")\ndotenv.load_dotenv()\nif __name__ == "__main__":\n    print(app.config["VALUE"])\n',
  }),
  Gunicorn: python(GETS, "lib.py missing", { ...FLASK, Procfile: "web: gunicorn main:app\n" }),

  "flask run": unconfirmed(python(GETS, undefined, { ...FLASK, Makefile: "run:\n\tflask --app main run\n" })),
  "dotenv run": unconfirmed(python(GETS, undefined, { Makefile: "run:\n\tdotenv run python main.py\n" })),
  "Compose's env_file": unconfirmed(
    python(GETS, undefined, { "compose.yml": "services:\n  web:\n    command: python main.py\n    env_file: .env\n" }),
  ),
  "settings with their own file": unconfirmed(python(settingsClass('    model_config = {"env_file": ".env"}\n'))),
  "settings that load first": django('env.read_env(".env")\nVALUE = env("KEY")\n'),
  "a manage.py that loads": django(
    'VALUE = env("KEY")\nenv.read_env(".env")\n',
    undefined,
    "import dotenv\ndotenv.load_dotenv()\n",
  ),
  "an import below the call": python(GETS, undefined, { "main.py": `import dotenv\ndotenv.load_dotenv()\n${MAIN}` }),
  "a package that loads": python("from shop.keys import value\n", undefined, {
    "shop/__init__.py": "from dotenv import load_dotenv\n\nload_dotenv()\n",
    "shop/keys.py": GETS,
  }),
  "a function": python('import os\n\ndef value():\n    return os.environ["KEY"]\n', undefined, {
    "main.py": MAIN.replace("print(value)", "print(value())"),
  }),
  "the same default": python('import os\n\nvalue = int(os.getenv("PORT", "3000")) and "corner"\n'),
  "a variable that it sets": python(`import os\nos.environ["KEY"] = "corner"\n${GETS}`),
  "the choice of the file": python("", undefined, {
    ".env": `${ENV}PLACE=shop\n`,
    "main.py":
      'import os\nfrom dotenv import load_dotenv\n\nplace = os.getenv("PLACE", ".")\nload_dotenv(f"{place}/.env")\nprint(os.environ["KEY"])\n',
  }),
};

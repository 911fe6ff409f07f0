// Builds dist whenever npm installs or packs this folder. A global install from git, which is what pre-commit does,
// runs this with no dependencies installed (npm/cli#8440). Then it fetches the two packages that a build cannot do
// without, and leaves the types to development.
import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import process from "node:process";

const TOOLS = ["esbuild", "tree-sitter-python"];
const TOOLS_FOLDER = "node_modules/.build-tools";

// `npm pack` prints its own result to standard output.
const options = { stdio: ["ignore", process.stderr, process.stderr] };

function installTools() {
  const { packages } = JSON.parse(fs.readFileSync("package-lock.json", "utf8"));
  const dependencies = Object.fromEntries(TOOLS.map((name) => [name, packages[`node_modules/${name}`].version]));
  fs.mkdirSync(TOOLS_FOLDER, { recursive: true });
  fs.writeFileSync(`${TOOLS_FOLDER}/package.json`, JSON.stringify({ private: true, dependencies }));
  // The npm that runs this script passes its own flags down through the environment.
  const local = `--global=false --location=project --dry-run=false --prefix=${TOOLS_FOLDER}`;
  execSync(`npm install ${local} --ignore-scripts --prefer-offline --no-audit --no-fund`, options);
}

if ([...TOOLS, "typescript"].every((name) => fs.existsSync(`node_modules/${name}`))) {
  execSync("npm run build", options);
} else {
  installTools();
  const node = (...args) => execFileSync(process.execPath, args, options);
  node("scripts/bundle.js", TOOLS_FOLDER);
  node("scripts/copy-grammar.js", TOOLS_FOLDER);
}

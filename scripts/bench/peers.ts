/** Installs the peers into `.bench`, so that they burden neither users nor CI. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const own = (relative: string): string => path.resolve(import.meta.dirname, "../..", relative);

const home = own(".bench");

function run(program: string, ...args: string[]): void {
  execFileSync(program, args, { cwd: home, stdio: ["ignore", "ignore", "inherit"] });
}

export function writeConfig(name: string, text: string): string {
  fs.mkdirSync(home, { recursive: true });
  fs.writeFileSync(path.join(home, name), text);
  return path.join(home, name);
}

export function pythonPeer(name: string): string {
  const program = path.join(home, "venv/bin", name);
  if (!fs.existsSync(program)) {
    const requirements = writeConfig("requirements.txt", "pylint\nruff\nimport-linter\n");
    run(process.env.PYTHON ?? "python3", "-m", "venv", "venv");
    run("venv/bin/pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements);
  }
  return program;
}

export function nodePeer(name: string): string {
  const program = path.join(home, "node_modules/.bin", name);
  if (!fs.existsSync(program)) {
    writeConfig("package.json", '{ "private": true, "type": "module" }');
    run(
      "npm",
      "install",
      "--legacy-peer-deps",
      "oxlint",
      "eslint-plugin-import-x",
      "eslint-import-resolver-typescript",
    );
  }
  return program;
}

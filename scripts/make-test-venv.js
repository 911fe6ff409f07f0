// Makes .venv with the real tools that the tests use as judges, unless it is already up to date.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import process from "node:process";

const requirements = "test/requirements.txt";
const installed = ".venv/installed-requirements.txt";
const wanted = fs.readFileSync(requirements, "utf8");

if (!fs.existsSync(installed) || fs.readFileSync(installed, "utf8") !== wanted) {
  const run = (program, ...args) => execFileSync(program, args, { stdio: "inherit" });
  run(process.env.PYTHON ?? "python3", "-m", "venv", "--clear", ".venv");
  run(".venv/bin/python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements);
  fs.writeFileSync(installed, wanted);
}

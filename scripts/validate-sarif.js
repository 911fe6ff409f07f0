// Usage: node scripts/validate-sarif.js SCHEMA
// Validates the SARIF that the built command writes for fixtures/example against a JSON Schema of draft 2020-12.
import { spawnSync } from "node:child_process";
import console from "node:console";
import fs from "node:fs";
import process from "node:process";
import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";

function fail(message) {
  console.error(message);
  process.exit(1);
}

const [schemaFile] = process.argv.slice(2);
if (!schemaFile) fail("Usage: node scripts/validate-sarif.js SCHEMA");
// The published schema is itself not quite valid: it has an `anyOf` among the properties of a region.
const ajv = addFormats(new Ajv({ allErrors: true, strict: false, validateSchema: false }));
const validate = ajv.compile(JSON.parse(fs.readFileSync(schemaFile, "utf8")));

const command = ["dist/src/cli/main.js", "check", "--no-config", "--format", "sarif", "fixtures/example"];
const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8", maxBuffer: Infinity });
if (status !== 1) fail(`Expected findings in the example, but the exit code is ${status}.\n${stderr}`);

const log = JSON.parse(stdout);
if (!validate(log)) fail(ajv.errorsText(validate.errors, { separator: "\n", dataVar: "log" }));
const { results } = log.runs[0];
for (const part of ["codeFlows", "relatedLocations", "fixes"]) {
  if (!results.some((result) => result[part])) fail(`No result has ${part}, so they were not validated.`);
}
console.log(`${results.length} SARIF results are valid against ${schemaFile}.`);

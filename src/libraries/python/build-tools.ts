import type { Tool } from "../tool.js";

export const setuptools: Tool = {
  name: "setuptools",
  packages: [],
  loads: [{ files: ["**/setup.py"], role: "program", as: "its build", byPath: true }],
};

export const nox: Tool = {
  name: "Nox",
  packages: [],
  loads: [{ files: ["**/noxfile.py"], role: "program", as: "its sessions", byPath: true }],
};

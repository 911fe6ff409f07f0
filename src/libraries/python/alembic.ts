import type { Tool } from "../tool.js";

export const alembic: Tool = {
  name: "Alembic",
  packages: [],
  loads: [
    {
      files: ["**/env.py"],
      holds: /^\s*(from alembic(\.\w+)* import|import alembic)\b/m,
      role: "databaseTool",
      as: "its environment",
    },
    { files: ["**/*.py"], holds: /^down_revision\b/m, role: "databaseTool", as: "a revision" },
  ],
};

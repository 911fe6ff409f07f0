import type { Convention, Tool } from "../../../libraries/tool.js";

export const CONFTEST: Convention = { files: ["**/conftest.py"], role: "testSetup", as: "fixtures and hooks" };

export const pytestFiles: Tool = { name: "pytest", packages: ["pytest", "pytest-django"], loads: [CONFTEST] };

/** Frameworks whose pages are scripts: a page's top level is what draws it. */
import type { Tool } from "../tool.js";

export const streamlit: Tool = {
  name: "Streamlit",
  packages: ["streamlit"],
  loads: [{ files: ["**/pages/*.py"], holds: /^import streamlit\b/m, role: "program", as: "a page" }],
};

export const dash: Tool = {
  name: "Dash",
  packages: ["dash"],
  loads: [{ files: ["**/*.py"], holds: /^(dash\.)?register_page\(/m, role: "program", as: "a page" }],
};

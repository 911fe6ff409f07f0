// ESLint takes a formatter by its path and does not read `exports`, so this gives it a short one.
export { default } from "./dist/src/report/sarif/formatter.js";

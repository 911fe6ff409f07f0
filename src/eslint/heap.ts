import v8 from "node:v8";

const FLAG = "--heap-growing-percent";

/**
 * V8 lets the heap grow to four times what is in use before it collects, so each megabyte that we know of a project
 * would add four to ESLint's peak. Only ESLint's own command is given a lower limit: any other host owns its process.
 */
export function limitHeapGrowthOfEslint(): void {
  const isEslint = /[\\/]eslint(\.js)?$/.test(process.argv[1] ?? "");
  const isChosen = process.execArgv.some((argument) => argument.startsWith(FLAG));
  // A later V8 may lack the flag, and would complain of it.
  if (isEslint && !isChosen && parseInt(process.versions.node) <= 24) v8.setFlagsFromString(`${FLAG}=70`);
}

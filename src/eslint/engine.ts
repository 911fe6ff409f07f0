/** V8's settings under ESLint's own command. Any other host owns its process, and is left alone. */
import v8 from "node:v8";

/** A later V8 may lack the flag, and would complain of it. */
export function setEngineFlag(flag: string): void {
  if (parseInt(process.versions.node) <= 24) v8.setFlagsFromString(flag);
}

function setFlag(name: string, flag: string): void {
  const isEslint = /[\\/]eslint(\.js)?$/.test(process.argv[1] ?? "");
  const isChosen = process.execArgv.some((argument) => argument.includes(name));
  if (isEslint && !isChosen) setEngineFlag(flag);
}

/** By how many percent the heap may grow between collections. */
const GROWTH = { analysis: 40, answers: 100 };

/** V8 would let it grow to four times what is in use, so each megabyte that we hold would add four to the peak. */
export function limitHeapGrowth(holding: keyof typeof GROWTH): void {
  setFlag("heap-growing-percent", `--heap-growing-percent=${GROWTH[holding]}`);
}

/** For work of a few seconds, in which inlining costs more to compile than it saves. */
export function withoutInlining(work: () => void): void {
  setFlag("turbo-inlining", "--no-turbo-inlining");
  try {
    work();
  } finally {
    setFlag("turbo-inlining", "--turbo-inlining");
  }
}

/** Undefined if the work throws, for where the cause changes nothing: an unreadable file, an invalid pattern. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

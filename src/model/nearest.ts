import { distance } from "fastest-levenshtein";

/** The candidate that a word is most likely a slip for. Undefined if none is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  // Two swapped letters count as two edits.
  let limit = Math.min(word.length - 1, Math.max(2, Math.floor(word.length / 3)));
  for (const candidate of candidates) {
    const edits = candidate === word ? Infinity : distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits > limit) continue;
    best = candidate;
    limit = edits - 1;
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(match: string | undefined): string {
  return match === undefined ? "" : ` Did you mean ${JSON.stringify(match)}?`;
}

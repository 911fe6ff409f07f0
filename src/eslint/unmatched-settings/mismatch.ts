/** Why one item of a setting matches nothing. */
export interface Mismatch {
  /** Follows "which". */
  problem: string;
  /** The nearest value that would match. */
  match?: string;
}

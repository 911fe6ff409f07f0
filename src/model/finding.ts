import type { Location, Span } from "./location.js";

/** One link in the chain of calls or imports that proves a finding. */
export interface Step extends Location {
  label: string;
}

/** Replaces a span of the finding's own file. An empty span inserts. */
export interface Edit extends Span {
  text: string;
}

export interface Suggestion<MessageId extends string = string> {
  messageId: MessageId;
  data?: Record<string, string>;
  edits: Edit[];
}

/** What an analysis tells a rule about one file. The rule owns the wording. */
export interface Finding<MessageId extends string = string> {
  messageId: MessageId;
  data: Record<string, string>;
  span: Span;
  /** It is about the file's name or place. The span only gives ESLint and directives a line. */
  isAboutFile?: boolean;
  trace?: Step[];
  /** Only a change that cannot alter what the author meant. Anything else is a suggestion. */
  fix?: Edit[];
  suggestions?: Suggestion<MessageId>[];
}

/** Libraries that make a second model for each one that they track, and put it in a module that does not define it. */
export interface HistoryLibrary {
  /** Matches the source of a tracked model, or of one of its bases. */
  tracks: RegExp;
  /** Tracks, from anywhere, the model that it captures. */
  registers: RegExp;
  /** The default name of what it makes. */
  nameFor(model: string): RegExp;
  /** Matches the source of a call that puts it in an app's `models`, wherever the tracked model is. */
  choosesApp: RegExp;
}

const simpleHistory: HistoryLibrary = {
  tracks: /Histor\w*Records\w*\(/,
  registers: /\bregister\(\s*(?:\w+\.)*(\w+)/g,
  // A tracked many-to-many field gets one too.
  nameFor: (model) => new RegExp(`^Historical${model}(_\\w+)?$`),
  choosesApp: /\bapp\s*=/,
};

const pghistory: HistoryLibrary = {
  tracks: /@(pghistory\.)?track\(/,
  registers: /\btrack\((?:[^()]|\([^()]*\))*\)\(\s*(?:\w+\.)*(\w+)/g,
  nameFor: (model) => new RegExp(`^${model}\\w*Event$`),
  choosesApp: /\btrack\(/,
};

/** By the name that they are imported under. */
export const HISTORY_LIBRARIES: ReadonlyMap<string, HistoryLibrary> = new Map([
  ["simple_history", simpleHistory],
  ["pghistory", pghistory],
]);

/** Captures a name that is chosen for such a model. */
export const CHOSEN_NAME = /\b(?:custom_)?model_name\s*=\s*["']([A-Z]\w*)["']/g;
/** A function makes the name from that of the tracked model. */
export const COMPUTED_NAME = /\bcustom_model_name\s*=\s*(?!["'\s]|None\b)/;

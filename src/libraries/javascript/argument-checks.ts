/** Functions that throw at once if a cycle hands them `undefined`, or the empty exports of an unfinished module. */

/** `value` is a property of an object literal, and `item` one of an array literal. */
export interface ArgumentPlace {
  position: number;
  count: number;
  within?: "value" | "item";
}

export interface ArgumentCheck {
  /** The callee, spelled from its package: `express.Router().get`. What cannot be followed starts with `?`. */
  callee: RegExp;
  /** For a callee that is known by its own name alone: the package must depend on this. */
  dependency?: string;
  checks: (place: ArgumentPlace) => boolean;
  /** An empty object fails too. */
  refusesEmpty?: boolean;
  /** What it needs, to follow "requires". */
  requires: string;
}

const at = (wanted: number) => (place: ArgumentPlace) => !place.within && place.position === wanted;
const anywhere = ({ within }: ArgumentPlace) => !within;
/** The first of several may be a path. */
const amongHandlers = ({ position, count, within }: ArgumentPlace) => !within && (position > 0 || count === 1);
const inShape = ({ position, within }: ArgumentPlace) => position === 0 && within === "value";

const VERB = "\\.(get|post|put|patch|delete|head|options|all)";
const EXPRESS = `^express(\\.Router)?\\(\\)((${VERB}|\\.use)\\(\\))*`;
const HANDLER = { refusesEmpty: true, requires: "a middleware function" };
const COMPONENT = { checks: at(0), requires: "a component" };

export const ARGUMENT_CHECKS: readonly ArgumentCheck[] = [
  { callee: /^Object\.(assign|create|defineProperty)$/, checks: at(0), requires: "an object" },
  { callee: /^Object\.setPrototypeOf$/, checks: at(1), requires: "an object" },
  { callee: /^util\.inherits$/, checks: at(1), refusesEmpty: true, requires: "a constructor" },
  { callee: /^util\.promisify$/, checks: at(0), refusesEmpty: true, requires: "a function" },
  { callee: new RegExp(`${EXPRESS}\\.use$`), checks: amongHandlers, ...HANDLER },
  { callee: new RegExp(`${EXPRESS}${VERB}$`), checks: (it) => it.count > 1 && amongHandlers(it), ...HANDLER },
  { callee: new RegExp(`${EXPRESS}\\.route\\(\\)(${VERB}\\(\\))*${VERB}$`), checks: anywhere, ...HANDLER },
  { callee: /^koa\(\)(\.use\(\))*\.use$/, checks: at(0), ...HANDLER },
  {
    callee: new RegExp(`^(@koa/|koa-)router\\(\\)(${VERB}\\(\\))*${VERB}$`),
    // A route's name may come before its path.
    checks: ({ position, count, within }) => !within && position > 0 && (position > 1 || count === 2),
    ...HANDLER,
  },
  {
    callee: /^(\?|sequelize).*\.(belongsTo|belongsToMany|hasMany|hasOne)$/,
    dependency: "sequelize",
    checks: at(0),
    refusesEmpty: true,
    requires: "a subclass of Sequelize's Model",
  },
  { callee: /^mongoose\.Schema$/, checks: inShape, requires: "a type for each path" },
  { callee: /^(@hapi\/)?joi\.object(\(\)\.keys)?$/, checks: inShape, requires: "a schema for each key" },
  { callee: /^(@hapi\/)?joi\.array\(\)\.items$/, checks: anywhere, requires: "a schema" },
  {
    callee: /^(reselect|@reduxjs\/toolkit)\.createSelector$/,
    checks: ({ position, count, within }) => within !== "value" && position < count - 1,
    refusesEmpty: true,
    requires: "each input selector to be a function",
  },
  { callee: /^(styled-components(\/native)?|@emotion\/styled)(\.styled)?$/, ...COMPONENT },
  { callee: /^react-redux\.connect\(\)$/, ...COMPONENT },
  { callee: /^react-router(-dom)?\.withRouter$/, ...COMPONENT },
  { callee: /^mobx-react(-lite)?\.observer$/, ...COMPONENT },
];

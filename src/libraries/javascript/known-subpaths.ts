/** Subpaths that popular packages are known to have. `node_modules` is not read, so no others are known. */
const SUBPATHS: Partial<Record<string, string>> = {
  "@apollo/client": "cache core errors testing utilities",
  "@reduxjs/toolkit": "query",
  "date-fns": "addDays format fp locale parse parseISO",
  "drizzle-orm": "mysql-core node-postgres pg-core postgres-js sqlite-core",
  firebase: "analytics app auth database firestore functions messaging performance remote-config storage",
  "firebase-admin": "app auth database firestore messaging storage",
  graphql: "error execution language type utilities validation",
  lodash: "cloneDeep debounce fp get isEqual merge omit pick set throttle",
  mysql2: "promise",
  next: "app cache document dynamic head headers image link navigation router script server",
  "react-dom": "client server test-utils",
  "redux-saga": "effects",
  rxjs: "ajax fetch operators testing webSocket",
  zustand: "middleware shallow vanilla",
};

export function hasSubpath(name: string, subpath: string): boolean {
  return Object.hasOwn(SUBPATHS, name) && (SUBPATHS[name]?.split(" ").includes(subpath.slice(2)) ?? false);
}

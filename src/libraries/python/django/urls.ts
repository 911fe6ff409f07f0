import { itemsOf, listOf } from "../../../model/collections.js";
import { reexported, type Behaviour, type Library } from "../../../model/library.js";
import { argument, fieldOf, type Call, type Machine } from "../../../model/machine.js";
import { external, FALSE, fromText, stringOf, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { INCLUDE, newPattern, reverseUrl, URL_PATTERN } from "./routes.js";

const LAZY_URL = "django.urls.LazyUrl";

function definesPattern(isRegex: Value): Behaviour {
  return {
    run: (call) =>
      newPattern(call.machine, {
        route: call.first,
        isRegex,
        view: argument(call, 1, "view") ?? UNKNOWN,
        name: argument(call, 3, "name") ?? UNKNOWN,
      }),
  };
}

function include(call: Call): Value {
  const { machine, first } = call;
  const [source = UNKNOWN, appName = UNKNOWN] =
    first.kind === "collection" && first.type === "tuple" ? itemsOf(machine, first) : [first];
  const name = stringOf(source);
  const patterns = name ? machine.environment.importModule(name) : source;
  return machine.newInstance(external(INCLUDE), {
    patterns,
    app_name: appName,
    namespace: argument(call, 1, "namespace") ?? UNKNOWN,
  });
}

function reverse(machine: Machine, viewName: Value | undefined): Value {
  const name = stringOf(viewName);
  return fromText(name ? reverseUrl(machine, name) : undefined);
}

export const djangoUrls: Library = {
  name: "django urls",
  aliases: {
    ...reexported("django.urls", "conf base"),
    "django.conf.urls.url": "django.urls.re_path",
    "django.conf.urls.include": "django.urls.include",
    "django.core.urlresolvers": "django.urls",
    "rest_framework.reverse": "django.urls",
  },
  functions: {
    "django.urls.path": definesPattern(FALSE),
    "django.urls.re_path": definesPattern(TRUE),
    "django.urls.include": { run: include },
    "django.urls.reverse": { run: (call) => reverse(call.machine, argument(call, 0, "viewname")) },
    "django.urls.reverse_lazy": {
      run: ({ machine, first }) => machine.newInstance(external(LAZY_URL), { name: first }),
    },
    "django.conf.urls.static.static": { run: ({ machine }) => listOf(machine, []) },
  },
  classes: {
    [URL_PATTERN]: {},
    [INCLUDE]: {},
    [LAZY_URL]: {
      methods: { __str__: { run: ({ machine, first }) => reverse(machine, fieldOf(machine, first, "name")) } },
    },
  },
};

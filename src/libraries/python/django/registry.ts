/** What fills Django's app registry, and what raises until it is filled. */
import { words } from "../../../model/names.js";
import { APP_REGISTRY } from "./apps.js";

const inside = (prefix: string, names: string): string[] => words(names).map((name) => `${prefix}.${name}`);

export const SETS_UP = new Set([
  "django.setup",
  "django.core.wsgi.get_wsgi_application",
  "django.core.asgi.get_asgi_application",
  ...inside("django.core.management", "execute_from_command_line ManagementUtility"),
]);

/** Modules that define a model, or import one that does. */
export const MODEL_MODULES = [
  ...inside("django.contrib.admin", "forms models"),
  ...inside("django.contrib.auth", "admin backends base_user forms middleware mixins models urls views"),
  ...inside("django.contrib.contenttypes", "admin fields forms models views"),
  ...inside("django.contrib.flatpages", "admin forms middleware models urls views"),
  ...inside("django.contrib.redirects", "admin middleware models"),
  ...inside("django.contrib.sessions", "base_session models"),
  ...inside("django.contrib.sites", "admin models"),
  ...inside("rest_framework.authtoken", "admin models views"),
  ...inside("rest_framework_simplejwt", "authentication models serializers state tokens views"),
  ...inside("knox", "auth models serializers views"),
  ...inside("guardian", "models shortcuts"),
  ...inside("taggit", "managers models"),
];

/** `name` is a module outside the project, or something in one. An installed app's `models` is taken at its word. */
export function bringsModels(name: string, installedApps: () => readonly string[]): boolean {
  if (MODEL_MODULES.some((module) => name === module || name.startsWith(`${module}.`))) return true;
  const app = /^(.+?)\.models(\.|$)/.exec(name)?.[1];
  return (
    app !== undefined &&
    !app.startsWith("django.") &&
    installedApps().some((entry) => entry.replace(/\.apps\.\w+$/, "") === app)
  );
}

/** They raise until every app's models have loaded. */
export const NEEDS_MODELS = new Set(inside(APP_REGISTRY, "get_model get_models"));

/** They raise until every app's config has. */
export const NEEDS_APPS = new Set([
  ...NEEDS_MODELS,
  ...inside(APP_REGISTRY, "get_app_config get_app_configs is_installed"),
  "django.contrib.auth.get_user_model",
  "django.contrib.admin.autodiscover",
]);

/** The catalogues are found through the apps, unless `USE_I18N` is off. */
export const TRANSLATES = /^django\.utils\.translation\.u?n?p?gettext$/;

export const NOT_READY_ERRORS = new Set(words("AppRegistryNotReady ImproperlyConfigured Exception BaseException"));

const NAMED_AS_SET_UP =
  /set_?up|populate|bootstrap|django|[aw]sgi|execute_from|call_command|^(configure|init(iali[sz]e)?|boot|exec|run_(path|module))$/i;
/** They have such names for other things. */
const SETS_UP_OTHER_THINGS =
  /^(django\.(conf|core\.(asgi|wsgi|handlers)|contrib|db|utils)|sentry_sdk|channels|celery|colorama|structlog|opentelemetry|newrelic|logging|whitenoise|a2wsgi|asgiref|starlette|fastapi)\./;

/** Whether a call that cannot be followed may start Django, as django-configurations and many hosts do in their own way. */
export function maySetUp(name: string): boolean {
  return NAMED_AS_SET_UP.test(name.slice(name.lastIndexOf(".") + 1)) && !SETS_UP_OTHER_THINGS.test(name);
}

/** The same for importing a module that the project does not hold. */
export function mayBeSetUpModule(name: string): boolean {
  return (
    /(^|[._])(set_?up|bootstrap|init|[aw]sgi|env)([._]django)?$/.test(name) &&
    !/^(django|channels|environ|decouple)\./.test(name)
  );
}

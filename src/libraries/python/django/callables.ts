/** The arguments of fields and widgets that also take a callable, and call it only when the value is needed. */
import { FORMS, MODELS } from "./names.js";

export interface CallableArgument {
  /** The module that holds the classes. */
  module: string;
  classes: RegExp;
  keyword: string;
  /** The first major version of Django that takes a callable there. */
  since?: number;
  /** Migrations record it, so it must be a module-level function. */
  isMigrated?: boolean;
}

const SERIALIZERS = "rest_framework.serializers";
const MODEL_FIELDS = /(Field|^ForeignKey)$/;

// REST framework lists its `choices=` at once, in every version.
export const CALLABLE_ARGUMENTS: CallableArgument[] = [
  { module: FORMS, classes: /^(Typed)?(Multiple)?ChoiceField$/, keyword: "choices" },
  { module: FORMS, classes: /Field$/, keyword: "initial" },
  {
    module: FORMS,
    classes: /^(ChoiceWidget|Select|SelectMultiple|RadioSelect|CheckboxSelectMultiple)$/,
    keyword: "choices",
    since: 5,
  },
  { module: MODELS, classes: MODEL_FIELDS, keyword: "choices", since: 5, isMigrated: true },
  { module: MODELS, classes: MODEL_FIELDS, keyword: "default", isMigrated: true },
  { module: SERIALIZERS, classes: /Field$/, keyword: "initial" },
  { module: SERIALIZERS, classes: /Field$/, keyword: "default" },
  { module: "django_filters", classes: /^(Typed)?(Multiple)?ChoiceFilter$/, keyword: "choices" },
];

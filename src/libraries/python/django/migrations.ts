/** The operations of a migration that run the project's code, and the models that Django hands to that code. */
import { byName, type ArgumentName, type ClassModel } from "../../../model/library.js";
import { argument, setField } from "../../../model/machine.js";
import { ANYTHING, external } from "../../../model/values.js";
import { SOME_MODEL } from "./apps.js";

export const MIGRATIONS_MODULE = "django.db.migrations";
export const RUN_PYTHON = `${MIGRATIONS_MODULE}.RunPython`;
export const ADD_FIELD = `${MIGRATIONS_MODULE}.AddField`;
export const SEPARATE_OPERATIONS = `${MIGRATIONS_MODULE}.SeparateDatabaseAndState`;
/** The `apps` of a data migration. Its models have their fields of that time, and none of the project's code. */
export const STATE_APPS = `${MIGRATIONS_MODULE}.state.StateApps`;

function keeping(...parameters: Required<ArgumentName>[]): ClassModel {
  return {
    methods: {
      __init__: {
        run(call) {
          for (const [position, name] of parameters)
            setField(call.machine, call.first, name, argument(call, position, name));
        },
      },
    },
  };
}

export const migrationClasses: Record<string, ClassModel> = {
  [RUN_PYTHON]: keeping([1, "code"], [2, "reverse_code"]),
  [ADD_FIELD]: keeping([3, "field"]),
  [SEPARATE_OPERATIONS]: keeping([1, "database_operations"]),
  [STATE_APPS]: {
    methods: {
      ...byName("get_model get_registered_model", () => ({ run: () => external(SOME_MODEL) })),
      get_models: {
        run: ({ machine }) => machine.newCollection("list", { ...ANYTHING, items: [external(SOME_MODEL)] }),
      },
    },
  },
};

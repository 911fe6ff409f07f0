import { keeps, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, type Call, type Machine } from "../../model/machine.js";
import { UNKNOWN, type Value } from "../../model/values.js";
import { asModel } from "./django/apps.js";
import { DJANGO } from "./django/names.js";
import { newRow } from "./django/querysets.js";

function bakes(saves: boolean, modelOf: (machine: Machine, first: Value) => Value | undefined): Behaviour {
  return {
    run({ machine, first, keywords }: Call) {
      const savesRelated = machine.truth(keywords?.get("_save_related") ?? UNKNOWN);
      if (saves || savesRelated) machine.useDatabase("query", DJANGO);
      return keywords?.has("_quantity") ? UNKNOWN : newRow(machine, asModel(machine, modelOf(machine, first)));
    },
  };
}

const modelArgument = (_: Machine, first: Value): Value => first;
const recipeModel = (machine: Machine, recipe: Value): Value | undefined => fieldOf(machine, recipe, "_model");

export const modelBakery: Library = {
  name: "model_bakery",
  aliases: { model_mommy: "model_bakery", "model_bakery.mommy": "model_bakery.baker" },
  functions: {
    "model_bakery.baker.make": bakes(true, modelArgument),
    "model_bakery.baker.prepare": bakes(false, modelArgument),
    "model_bakery.baker.make_recipe": bakes(true, () => undefined),
  },
  classes: {
    "model_bakery.recipe.Recipe": {
      methods: {
        __init__: keeps("_model"),
        make: bakes(true, recipeModel),
        prepare: bakes(false, recipeModel),
        extend: RETURNS_FIRST,
      },
    },
  },
};

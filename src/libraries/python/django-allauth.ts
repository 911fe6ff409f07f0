/** The managers of django-allauth. Its models are known as any app's are. */
import { each, QUERY, type Library } from "../../model/library.js";
import { modelWith } from "./django/contrib.js";
import { DJANGO, MANAGER } from "./django/names.js";

const ADDRESS_MANAGER = "allauth.account.managers.EmailAddressManager";

export const djangoAllauth: Library = {
  name: DJANGO,
  classes: {
    "allauth.account.models.EmailAddress": modelWith(ADDRESS_MANAGER),
    [ADDRESS_MANAGER]: {
      extends: [MANAGER],
      methods: each("add_email get_primary get_primary_email get_users_for get_verified is_verified", QUERY),
    },
  },
};

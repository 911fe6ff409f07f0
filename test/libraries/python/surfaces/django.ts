import type { LibrarySurface } from "../surface.js";

export const django: LibrarySurface = {
  djangoApps: "django.contrib.auth django.contrib.contenttypes django.contrib.sites",
  surfaces: {
    "django.shortcuts": { harmless: "redirect resolve_url", undecided: "render aget_object_or_404 aget_list_or_404" },
  },
};

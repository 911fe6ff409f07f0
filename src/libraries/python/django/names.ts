/** The library's name, as database uses carry it. */
export const DJANGO = "django";

export const MODELS = "django.db.models";
export const MODEL = `${MODELS}.Model`;
export const MANAGER = `${MODELS}.Manager`;
export const QUERYSET = `${MODELS}.QuerySet`;
export const FIELD = `${MODELS}.Field`;
export const RELATED_MANAGER = `${MODELS}.RelatedManager`;

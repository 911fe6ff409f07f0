/** The library's name, as database uses carry it. */
export const DJANGO = "django";

export const MODELS = "django.db.models";
export const MODEL = `${MODELS}.Model`;
export const MANAGER = `${MODELS}.Manager`;
export const QUERYSET = `${MODELS}.QuerySet`;
export const FIELD = `${MODELS}.Field`;
export const FOREIGN_KEY = `${MODELS}.ForeignKey`;
export const MANY_TO_MANY = `${MODELS}.ManyToManyField`;
export const RELATED_MANAGER = `${MODELS}.RelatedManager`;
export const FORMS = "django.forms";
export const AUTH = "django.contrib.auth.models";

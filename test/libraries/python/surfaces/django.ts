import type { LibrarySurface } from "../surface.js";

/** Some names belong to releases after the installed one. */
export const django: LibrarySurface = {
  djangoApps: "django.contrib.auth django.contrib.contenttypes django.contrib.sites django.contrib.sessions",
  surfaces: {
    "django.db.models.QuerySet": { harmless: "db ordered totally_ordered query resolve_expression" },
    "django.db.models.query.RawQuerySet": { harmless: "db model_fields", undecided: "resolve_model_init_order" },
    "django.db.models.Manager": {
      passesOn: "django.db.models.QuerySet",
      harmless: "check contribute_to_class deconstruct db",
    },
    "django.db.models.Model": {
      harmless: `check date_error_message from_db get_constraints get_deferred_fields pk prepare_database_save
        serializable_value unique_error_message`,
    },
    "django.db.transaction": {
      harmless: "clean_savepoints get_rollback set_rollback mark_for_rollback_on_error non_atomic_requests",
      undecided: "savepoint_commit savepoint_rollback",
    },
    "django.db.backends.base.introspection.BaseDatabaseIntrospection": {
      describedAs: "django.db.DatabaseIntrospection",
      harmless: "get_field_type get_migratable_models identifier_converter installed_models",
    },
    "django.db.migrations.recorder.MigrationRecorder": {},
    "django.shortcuts": { harmless: "redirect resolve_url" },
    "django.core.paginator.Paginator": {},
    "django.core.cache.backends.db.DatabaseCache": {
      describedAs: "django.core.cache.BaseCache",
      harmless: "close aclose get_backend_timeout make_and_validate_key make_key validate_key",
    },
    "django.forms.models": {
      harmless: "apply_limit_choices_to_to_formfield construct_instance fields_for_model modelform_defines_fields",
      undecided: "inlineformset_factory model_to_dict",
    },
    "django.contrib.auth": {
      harmless: "get_backends get_permission_codename load_backend",
      undecided: `get_user aget_user logout alogout update_session_auth_hash aupdate_session_auth_hash
        check_password_with_timing_attack_mitigation acheck_password_with_timing_attack_mitigation`,
    },
    "django.contrib.auth.backends.ModelBackend": { harmless: "user_can_authenticate with_perm" },
    "django.contrib.auth.models.PermissionsMixin": {},
    "django.contrib.auth.models.UserManager": { harmless: "make_random_password" },
    "django.contrib.auth.base_user.AbstractBaseUser": {
      harmless: `get_email_field_name get_session_auth_fallback_hash get_session_auth_hash has_usable_password
        natural_key normalize_username`,
      // It saves a password whose hash is out of date.
      undecided: "check_password acheck_password",
    },
    "django.contrib.contenttypes.models.ContentType": { harmless: "app_labeled_name model_class name natural_key" },
    "django.contrib.contenttypes.models.ContentTypeManager": {},
    "django.contrib.sites.models.SiteManager": {},
    "django.contrib.sessions.backends.db.SessionStore": {
      harmless:
        "decode encode get_model_class get_session_cookie_age is_empty key_salt model session_key create_model_instance acreate_model_instance",
      undecided: `delete adelete aflush delete_test_cookie adelete_test_cookie test_cookie_worked atest_cookie_worked
        get_expire_at_browser_close aget_expire_at_browser_close get_expiry_age aget_expiry_age get_expiry_date aget_expiry_date`,
    },
  },
};

export const djangoAddOns: LibrarySurface = {
  djangoApps: "dynamic_preferences guardian taggit waffle",
  surfaces: {
    "constance.base.Config": {},
    "dynamic_preferences.managers.PreferencesManager": {
      harmless: "cache from_cache get_cache_key many_from_cache parse_lookup pref_obj to_cache",
    },
    "solo.models.SingletonModel": { harmless: "clear_cache get_cache_key set_to_cache" },
    waffle: { harmless: "get_setting" },
    "waffle.models.BaseModel": { harmless: "flush natural_key" },
    "mptt.managers.TreeManager": {
      harmless:
        "contribute_to_class left_attr level_attr parent_attr right_attr tree_id_attr delay_mptt_updates disable_mptt_updates",
      undecided: "build_tree_nodes insert_node get_cached_trees",
    },
    "taggit.managers._TaggableManager": { harmless: "get_prefetch_queryset get_prefetch_querysets is_cached" },
    "guardian.shortcuts": { harmless: "clear_ct_cache filter_perms_queryset_by_objects", undecided: "get_perms" },
  },
};

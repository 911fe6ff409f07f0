/** The fixtures that pytest and its common plugins provide. */
import { each } from "../../../model/library.js";
import type { Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { external, UNKNOWN, type Value } from "../../../model/values.js";
import { TEST_CLIENT, TEST_REQUEST_FACTORY } from "../django/test.js";
import { SETTINGS } from "../django/utilities.js";
import { MOCKER, MONKEYPATCH } from "../standard-library/mock.js";

/** Each of these gives a test the database, or the means to take it. */
export const DATABASE_FIXTURES: ReadonlySet<string> = new Set(
  words(`db transactional_db django_db_reset_sequences django_db_serialized_rollback django_db_blocker
    django_user_model django_username_field admin_user admin_client live_server`),
);

/** Fixtures that bring no database, each with the class of its value if that matters. */
const OTHER_FIXTURES = new Map<string, string | undefined>(
  Object.entries({
    ...each(
      `request cache capfd capfdbinary caplog capsys capsysbinary capteesys doctest_namespace pytestconfig record_property
       recwarn subtests tmp_path tmp_path_factory tmpdir tmpdir_factory
       settings mailoutbox django_mail_dnsname django_mail_patch_dns django_assert_num_queries
       django_assert_max_num_queries django_capture_on_commit_callbacks
       anyio_backend event_loop benchmark count_queries faker freezer time_machine snapshot requests_mock responses httpx_mock respx_mock
       vcr vcr_config vcr_cassette_dir worker_id testrun_uid record_mode datadir shared_datadir
       data_regression file_regression httpserver unused_tcp_port event_loop_policy anyio_backend_name`,
      undefined,
    ),
    ...each("mocker class_mocker module_mocker package_mocker session_mocker", MOCKER),
    monkeypatch: MONKEYPATCH,
    // An asynchronous request is taken to be awaited where it is made.
    ...each("client async_client", TEST_CLIENT),
    ...each("rf async_rf", TEST_REQUEST_FACTORY),
  }),
);

export function isPluginFixture(name: string): boolean {
  return OTHER_FIXTURES.has(name) || DATABASE_FIXTURES.has(name);
}

export function pluginFixtureValue(machine: Machine, name: string): Value {
  if (name === "settings") return SETTINGS;
  const type = OTHER_FIXTURES.get(name);
  if (type === TEST_CLIENT) return machine.call(external(type));
  return type === undefined ? UNKNOWN : machine.newInstance(external(type));
}

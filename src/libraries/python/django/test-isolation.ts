/** What a test gives up, and which names it loses, when it extends one of Django's test cases. */
import { words } from "../../../model/names.js";
import { CONNECTION } from "./connections.js";

/** Calls that fail or never take effect inside the transaction that `TestCase` holds open. */
const NEEDS_COMMITS = [
  /^django\.db\.transaction\.(on_commit|commit|rollback|[gs]et_autocommit)$/,
  new RegExp(String.raw`^${CONNECTION}\.(on_commit|commit|rollback|close|connect)$`),
  /^django\.db\.(close_old_connections|migrations\.executor\.MigrationExecutor)$/,
  // Another thread or process has a connection of its own, which sees only what is committed.
  /^(threading\.(Thread|Timer)|_thread\.start_new_thread|multiprocessing\.(.*\.)?(Process|\w*Pool))$/,
  /^(concurrent\.futures\.(.*\.)?\w+PoolExecutor|asyncio\.(run|to_thread)|gevent\.spawn|os\.fork)$/,
];

export function needsCommits(callee: string): boolean {
  return NEEDS_COMMITS.some((pattern) => pattern.test(callee));
}

/** The same, for members of objects that may be unknown, such as Celery's `delay_on_commit`. */
export const MEMBER_NEEDS_COMMITS =
  /^(\w+_on_commit|on_commit|in_atomic_block|[gs]et_autocommit|schema_editor|close_all|run_in_executor|run_until_complete|TransactionManagementError)$/;

/** Commands and SQL that change the schema or refuse to run in a transaction. */
export const ARGUMENT_NEEDS_COMMITS = /^(migrate|flush)$|^\s*(VACUUM|BEGIN|COMMIT|ROLLBACK)\s*;?\s*$|\bCONCURRENTLY\b/;

/** Every one of the above that code would have to spell out. */
export const SIGN_OF_COMMITS = /on_commit\b|\b(transaction|connection)\.(commit|rollback)\(|\bThread\b|PoolExecutor\b/;

/** These collect the commit hooks that a transaction holds back, so they work only inside one. */
export const CAPTURES_COMMIT_HOOKS = /\b(captureOnCommitCallbacks|(django_)?capture_on_commit_callbacks)\(/;

/** Once one of these is raised, the transaction around it accepts no more queries. */
export const BREAKS_TRANSACTION = /\b(Integrity|Database|Data|Operational|Programming|Internal)Error\b/;

export const MODEL_SIGNAL = /^((pre|post)_(save|delete)|m2m_changed)$/;

/** `SimpleTestCase` sets these before each test, so only `setUp` or the test can give them another value. */
export const CLIENTS = words("client async_client");

/** The members that `SimpleTestCase` reads. */
export const READ_BY_SIMPLE_TEST_CASE = words("client_class async_client_class _post_teardown");

/** Its helpers, which hide those of any base that is listed after it. */
export const HELPER =
  /^((modify_)?settings|captureOnCommitCallbacks|assert(Redirects|(Not)?Contains|Form(Set|set)?Error|Template(Not)?Used|(Raises|Warns)Message|FieldOutput|(HTML|JSON|XML)(Not)?Equal|(Not)?InHTML|URLEqual|Query[Ss]etEqual|NumQueries))$/;

/** What the database test cases read or write while a test runs. */
export const USED_AROUND_TESTS = words("databases available_apps serialized_rollback atomics cls_atomics");

/** And what they read before it. */
export const READ_BEFORE_TESTS = words("fixtures setUpTestData reset_sequences multi_db _fixture_teardown");

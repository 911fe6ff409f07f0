import type { LibrarySurface } from "../surface.js";

const SESSION_STATE = "deleted dirty info is_active new no_autoflush";
const SESSION_PROXY = { harmless: `${SESSION_STATE} autoflush binds execution_options identity_map` };

/** SQL fragments, the state of a connection, and what ends a transaction that something else began. */
const PEEWEE_DATABASE = `after_commit close commit conflict_statement conflict_update default_values_insert dispose
  extract_date from_timestamp get_binary_type get_context_options get_noop_select get_sql_context in_transaction is_closed
  is_connection_usable last_insert_id manual_commit pop_transaction push_transaction random rollback rows_affected
  session_commit session_rollback to_timestamp top_transaction transaction_depth truncate_date`;
const PEEWEE_QUERY = "coerce copy cte is_alias sql unwrap";

const MONGO_OPTIONS = "codec_options read_concern read_preference write_concern";
const MONGO_CLIENT = {
  harmless: `${MONGO_OPTIONS} arbiters nodes options primary secondaries topology_description`,
  // They wait for a server only if none has been found yet.
  undecided: "address is_mongos is_primary",
};
const MONGO_COLLECTION = { harmless: `${MONGO_OPTIONS} full_name name` };
const MOTOR = "motor.motor_asyncio.AsyncIOMotor";
const FETCHES = "close fetchall fetchmany fetchone nextset scroll setinputsizes setoutputsizes";

export const clients: LibrarySurface = {
  surfaces: {
    "sqlalchemy.Engine": { harmless: "dispatch driver echo name" },
    "sqlalchemy.Connection": { harmless: "closed default_isolation_level dispatch info invalidated" },
    "sqlalchemy.MetaData": { harmless: "dispatch info schemas sorted_tables" },
    "sqlalchemy.orm.Session": { harmless: `${SESSION_STATE} dispatch` },
    "sqlalchemy.orm.scoped_session": SESSION_PROXY,
    "sqlalchemy.orm.sessionmaker": {},
    "sqlalchemy.orm.Query": {
      harmless:
        "column_descriptions dispatch get_label_style is_single_entity lazy_loaded_from selectable statement whereclause",
    },
    "sqlalchemy.ext.asyncio.AsyncEngine": { harmless: "dialect driver echo engine name pool" },
    "sqlalchemy.ext.asyncio.AsyncConnection": {
      harmless: "closed connection default_isolation_level dialect info invalidated",
    },
    "sqlalchemy.ext.asyncio.AsyncSession": SESSION_PROXY,
    "sqlalchemy.ext.asyncio.async_scoped_session": SESSION_PROXY,
    "sqlalchemy.ext.asyncio.async_sessionmaker": {},
    "flask_sqlalchemy.SQLAlchemy": { harmless: "engines" },
    "alembic.command": { harmless: "branches edit heads init list_templates show", undecided: "history merge" },

    "peewee.SqliteDatabase": {
      harmless: `${PEEWEE_DATABASE} aggregate collation func register_aggregate register_collation register_function
        register_window_function unload_extension unregister_aggregate unregister_collation unregister_function
        unregister_window_function window_function`,
      // Pragmas, and what acts on a connection only if one is open.
      undecided: `application_id attach batch_commit cache_size data_version detach foreign_keys journal_mode
        journal_size_limit load_extension mmap_size page_size read_uncommitted savepoint synchronous timeout user_version
        wal_autocheckpoint`,
    },
    "peewee.PostgresqlDatabase": {
      harmless: `${PEEWEE_DATABASE} index_value_literals init interval set_isolation_level`,
      undecided: "batch_commit savepoint set_time_zone",
    },
    "peewee.Model": {
      harmless:
        "add_index alias clone coerce copy dependencies dirty_field_names dirty_fields get_id index is_alias is_dirty unwrap validate_model",
    },
    "peewee.ModelSelect": {
      harmless: `${PEEWEE_QUERY} apply_alias apply_column c convert_dict_to_node get_sort_key selected_columns`,
      undecided: "aexecute",
    },
    "peewee.ModelInsert": {
      describedAs: "peewee.ModelStatement",
      harmless: `${PEEWEE_QUERY} apply_returning get_default_columns get_default_data handle_result`,
      undecided: "aexecute execute_returning",
    },

    "pymongo.MongoClient": MONGO_CLIENT,
    "pymongo.AsyncMongoClient": MONGO_CLIENT,
    "pymongo.database.Database": { harmless: `${MONGO_OPTIONS} name` },
    "pymongo.collection.Collection": MONGO_COLLECTION,
    "pymongo.asynchronous.collection.AsyncCollection": MONGO_COLLECTION,
    "pymongo.cursor.Cursor": { harmless: "address alive collection cursor_id retrieved session" },
    [`${MOTOR}Client`]: { ...MONGO_CLIENT, harmless: `${MONGO_CLIENT.harmless} HOST PORT io_loop wrap` },
    [`${MOTOR}Database`]: { harmless: `${MONGO_OPTIONS} name wrap` },
    [`${MOTOR}Collection`]: { harmless: `${MONGO_COLLECTION.harmless} wrap` },
    [`${MOTOR}Cursor`]: {
      harmless: "address alive cursor_id get_io_loop next_object session",
      undecided: "each fetch_next",
    },
    "gridfs.GridFS": { harmless: "find new_file" },
    "mongoengine.Document": {
      harmless:
        "clean from_json get_text_score list_indexes pk register_delete_rule to_dbref to_json to_mongo validate",
      undecided: "cascade_save select_related",
    },
    "mongoengine.QuerySet": {},

    "redis.Redis": { harmless: "himport_registry" },
    "redis.asyncio.Redis": { harmless: "himport_registry" },

    // A driver's connection is open already, so only what sends a statement of the caller's is described.
    "aiosqlite.Connection": { harmless: "in_transaction isolation_level row_factory text_factory total_changes" },
    "aiosqlite.Cursor": { harmless: "arraysize connection description lastrowid row_factory rowcount" },
    "psycopg.Connection": {
      describedAs: "dbapi.Connection",
      harmless: `adapters add_notice_handler add_notify_handler autocommit broken close closed connection deferrable fileno info
        isolation_level prepare_threshold prepared_max read_only remove_notice_handler remove_notify_handler set_autocommit
        set_deferrable set_isolation_level set_read_only xid`,
      undecided: `cancel cancel_safe commit notifies pipeline rollback tpc_begin tpc_commit tpc_prepare tpc_recover tpc_rollback
        transaction wait`,
    },
    "psycopg.Cursor": {
      describedAs: "dbapi.Cursor",
      harmless: `${FETCHES} adapters closed connection description results row_factory rowcount rownumber set_result
        setoutputsize statusmessage`,
      undecided: "stream",
    },
    "pymysql.connections.Connection": {
      describedAs: "dbapi.Connection",
      harmless: `affected_rows character_set_name close escape get_autocommit get_host_info get_proto_info get_server_info
        insert_id literal open thread_id`,
      undecided:
        "autocommit begin commit kill next_result rollback select_db set_character_set set_charset show_warnings write_packet",
    },
    "pymysql.cursors.Cursor": { describedAs: "dbapi.Cursor", harmless: `${FETCHES} mogrify` },
  },
};

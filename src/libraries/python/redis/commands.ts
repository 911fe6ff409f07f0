/** The methods of a Redis client that send a command, as of redis-py 8.2. */
export const COMMANDS = `
  acl_cat acl_deluser acl_dryrun acl_genpass acl_getuser acl_help acl_list acl_load acl_log acl_log_reset acl_save
  acl_setuser acl_users acl_whoami append arcount ardel ardelrange arget argetrange argrep arinfo arinsert arlastitems
  arlen armget armset arnext arop arring arscan arseek arset auth backup_abort backup_cleanup backup_list backup_seal
  backup_start backup_status bgrewriteaof bgsave bitcount bitfield_ro bitop bitpos bitrangeintarray bless_clear
  bless_get bless_scan bless_set blmove blmovem blmpop blpop brpop brpoplpush bzmove bzmpop bzpopmax bzpopmin
  client_getname client_getredir client_id client_info client_kill client_kill_filter client_list client_no_evict
  client_no_touch client_pause client_reply client_setinfo client_setname client_tracking client_tracking_off
  client_tracking_on client_trackinginfo client_unblock client_unpause cluster command command_count command_getkeys
  command_getkeysandflags command_list config_get config_resetstat config_rewrite config_set copy dbsize debug_object
  decr decrby delete delex digest dump echo eval eval_ro evalsha evalsha_ro execute_command exists expire expireat
  expiretime fcall fcall_ro flushall flushdb function_delete function_dump function_flush function_kill function_list
  function_load function_restore function_stats geoadd geodist geohash geopos georadius georadiusbymember geosearch
  geosearchstore get getbit getdel getex getrange getset hdel hexists hexpire hexpireat hexpiretime hget hgetall
  hgetdel hgetex himport_set hincrby hincrbyfloat hkeys hlen hmget hmset hotkeys_get hotkeys_reset hotkeys_start
  hotkeys_stop hpersist hpexpire hpexpireat hpexpiretime hpttl hrandfield hscan hset hsetex hsetnx hstrlen httl hvals
  incr incrby incrbyfloat increx info keys lastsave latency_history latency_latest latency_reset lcs lindex linsert
  llen lmove lmovem lmpop lolwut lpop lpos lpush lpushx lrange lrem lset ltrim memory_malloc_stats memory_purge
  memory_stats memory_usage mget migrate module_list module_load module_loadex module_unload move mset msetex msetnx
  object persist pexpire pexpireat pexpiretime pfadd pfcount pfmerge psetex psync pttl publish pubsub_channels
  pubsub_numpat pubsub_numsub pubsub_shardchannels pubsub_shardnumsub quit randomkey readonly readwrite rename
  renamenx replicaof reset restore role rpop rpoplpush rpush rpushx sadd saddex save scan scard script_exists
  script_flush script_kill script_load sdiff sdiffcard sdiffstore select sentinel sentinel_ckquorum sentinel_failover
  sentinel_flushconfig sentinel_get_master_addr_by_name sentinel_master sentinel_masters sentinel_monitor
  sentinel_remove sentinel_reset sentinel_sentinels sentinel_set sentinel_slaves set setbit setex setnx setrange
  sexpire sexpireat sexpiretime shutdown sinter sintercard sinterstore sismember slaveof slowlog_get slowlog_len
  slowlog_reset smembers smismember smove sort sort_ro spersist spexpire spexpireat spexpiretime spop spttl spublish
  srandmember srem sscan stralgo strlen sttl substr sunion sunioncard sunionstore swapdb sync time touch ttl type
  unlink unwatch wait waitaof watch xack xackdel xadd xautoclaim xcfgset xclaim xdel xdelex xgroup_create
  xgroup_createconsumer xgroup_delconsumer xgroup_destroy xgroup_setid xinfo_consumers xinfo_groups xinfo_stream xlen
  xnack xpending xpending_range xrange xread xreadgroup xrevrange xtrim zadd zcard zcount zdiff zdiffstore zincrby
  zinter zintercard zinterstore zlexcount zmove zmovemember zmpop zmscore zpopmax zpopmin zrandmember zrange
  zrangebylex zrangebyscore zrangestore zrank zrem zremrangebylex zremrangebyrank zremrangebyscore zrevrange
  zrevrangebylex zrevrangebyscore zrevrank zscan zscore zunion zunionstore`;

/** These send one as they are iterated. */
export const SCANS = `
  bless_scan_iter client_list_iter hscan_iter scan_iter sscan_iter zscan_iter`;

/** The client refuses these. */
export const UNSUPPORTED = `
  command_docs command_info debug_segfault failover hello latency_doctor latency_graph latency_histogram memory_doctor
  memory_help script_debug`;

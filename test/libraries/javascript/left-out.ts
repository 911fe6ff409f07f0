/**
 * The public methods that the descriptions leave out, by class. `harmless` ones send nothing: most go on building a query.
 * `undecided` ones are a library's own machinery, or send only in some uses.
 */
export const LEFT_OUT: Record<string, { harmless?: string; undecided?: string } | undefined> = {
  "pg.Client": {
    harmless: `escapeIdentifier escapeLiteral getStartupConf getTransactionStatus getTypeParser ref setTypeParser unref`,
    undecided: "cancel",
  },
  "pg.Pool": {
    undecided: "newClient",
  },
  "postgres.Sql": {
    harmless: "close identifier types",
  },
  "postgres.Query": {
    undecided: "build cancel handle join parsers reject resolve run signal stream transform watch",
  },
  "knex.Instance": {
    harmless: `as clearGroup clearHaving clearOrder clearSelect clearWhere connection debug disableProcessing
      enableProcessing initialize transactionProvider`,
  },
  "knex.Builder": {
    harmless: `andHaving andHavingBetween andHavingExists andHavingIn andHavingNotBetween andHavingNotExists
      andHavingNotIn andHavingNotNull andHavingNull andWhere andWhereBetween andWhereColumn andWhereILike
      andWhereJsonObject andWhereJsonPath andWhereLike andWhereNot andWhereNotBetween andWhereNotColumn
      andWhereNotJsonObject andWhereRaw as avg avgDistinct clear clearCounters clearGroup clearHaving
      clearOrder clearSelect clearWhere clone column columnInfo columns comment connection count countDistinct
      crossJoin debug decrement del delete denseRank distinct distinctOn except first forKeyShare
      forNoKeyUpdate forShare forUpdate from fromJS fromRaw fullOuterJoin groupBy groupByRaw having
      havingBetween havingExists havingIn havingNotBetween havingNotExists havingNotIn havingNotNull
      havingNull havingRaw havingWrapped hintComment increment innerJoin insert intersect into
      isValidStatementArg join joinRaw jsonExtract jsonInsert jsonRemove jsonSet leftJoin leftOuterJoin limit
      max min modify noWait offset onConflict options orHaving orHavingBetween orHavingExists orHavingIn
      orHavingNotBetween orHavingNotExists orHavingNotIn orHavingNotNull orHavingNull orHavingRaw orWhere
      orWhereBetween orWhereColumn orWhereExists orWhereILike orWhereIn orWhereJsonNotSubsetOf
      orWhereJsonNotSupersetOf orWhereJsonObject orWhereJsonPath orWhereJsonSubsetOf orWhereJsonSupersetOf
      orWhereLike orWhereNot orWhereNotBetween orWhereNotColumn orWhereNotExists orWhereNotIn
      orWhereNotJsonObject orWhereNotNull orWhereNull orWhereRaw orderBy orderByRaw outerJoin pluck
      queryContext rank returning rightJoin rightOuterJoin rowNumber select skipLocked sum sumDistinct table
      timeout transacting truncate union unionAll update updateFrom upsert using where whereBetween
      whereColumn whereExists whereILike whereIn whereJsonHasNone whereJsonNotSubsetOf whereJsonNotSupersetOf
      whereJsonObject whereJsonPath whereJsonSubsetOf whereJsonSupersetOf whereLike whereNot whereNotBetween
      whereNotColumn whereNotExists whereNotIn whereNotJsonObject whereNotNull whereNull whereRaw whereWrapped
      with withMaterialized withNotMaterialized withRecursive withRecursiveWrapped withSchema withWrapped
      alterTable alterView createExtension createExtensionIfNotExists createMaterializedView createSchema
      createSchemaIfNotExists createTable createTableIfNotExists createTableLike createView
      createViewOrReplace dropExtension dropExtensionIfExists dropMaterializedView
      dropMaterializedViewIfExists dropSchema dropSchemaIfExists dropTable dropTableIfExists dropView
      dropViewIfExists hasColumn hasTable raw refreshMaterializedView renameTable renameView view set wrap`,
  },
  "knex.Migrator": {
    harmless: "before knex make resolveConfig",
  },
  "kysely.Kysely": {
    harmless: "case getExecutor",
  },
  "kysely.Builder": {
    harmless: `clearGroupBy clearLimit clearOffset clearOrderBy clearSelect clearWhere crossApply crossJoin
      crossJoinLateral distinct distinctOn except exceptAll fetch forKeyShare forNoKeyUpdate forShare
      forUpdate fullJoin groupBy having havingRef innerJoin innerJoinLateral intersect intersectAll leftJoin
      leftJoinLateral limit modifyEnd modifyFront noWait offset orderBy outerApply rightJoin select selectAll
      skipLocked top union unionAll where whereRef withPlugin clearReturning columns defaultValues expression
      ignore onConflict onDuplicateKeyUpdate orAbort orFail orIgnore orReplace orRollback output outputAll
      returning returningAll values from set using`,
  },
  "kysely.RawBuilder": {
    harmless: "as compile toOperationNode withPlugin",
  },
  "drizzle-orm.Builder": {
    harmless: `addSetOperators createJoin createSetOperator crossJoin crossJoinLateral except exceptAll for fullJoin
      getSelectedFields getUsedTables groupBy having innerJoin innerJoinLateral intersect intersectAll
      leftJoin leftJoinLateral limit offset orderBy rightJoin setToken union unionAll where
      onConflictDoNothing onConflictDoUpdate returning`,
  },
  sequelize: {
    harmless: `afterAssociate afterBulkCreate afterBulkDestroy afterBulkRestore afterBulkSync afterBulkUpdate
      afterConnect afterCreate afterDefine afterDestroy afterDisconnect afterFind afterInit afterPoolAcquire
      afterQuery afterRestore afterSave afterSync afterUpdate afterUpsert afterValidate beforeAssociate
      beforeBulkCreate beforeBulkDestroy beforeBulkRestore beforeBulkSync beforeBulkUpdate beforeConnect
      beforeCount beforeCreate beforeDefine beforeDestroy beforeDisconnect beforeFind
      beforeFindAfterExpandIncludeAll beforeFindAfterOptions beforeInit beforePoolAcquire beforeQuery
      beforeRestore beforeSave beforeSync beforeUpdate beforeUpsert beforeValidate getDatabaseName hasHook
      hasHooks isDefined log normalizeAttribute normalizeDataType random refreshTypes removeHook
      validationFailed`,
    undecided: "runHooks",
  },
  "sequelize.Model": {
    harmless: `afterAssociate afterBulkCreate afterBulkDestroy afterBulkRestore afterBulkSync afterBulkUpdate
      afterCreate afterDestroy afterFind afterQuery afterRestore afterSave afterSync afterUpdate afterUpsert
      afterValidate beforeAssociate beforeBulkCreate beforeBulkDestroy beforeBulkRestore beforeBulkSync
      beforeBulkUpdate beforeCount beforeCreate beforeDestroy beforeFind beforeFindAfterExpandIncludeAll
      beforeFindAfterOptions beforeQuery beforeRestore beforeSave beforeSync beforeUpdate beforeUpsert
      beforeValidate bulkBuild getAssociationForAlias getAssociations getAttributes getTableName hasAlias
      hasHook hasHooks refreshAttributes removeAttribute removeHook validationFailed warnOnInvalidOptions
      equals equalsOneOf getDataValue isSoftDeleted previous setAttributes setDataValue setValidators toString
      validate where`,
    undecided: "runHooks",
  },
  "sequelize.QueryInterface": {
    harmless: "normalizeAttribute quoteIdentifier quoteIdentifiers",
    undecided: `assertTableHasColumn commitTransaction deferConstraints ensureEnums rollbackTransaction
      setIsolationLevel startTransaction`,
  },
  "typeorm.DataSource": {
    harmless: `buildMetadatas close defaultReplicationModeForReads destroy findMetadata getCustomRepository
      getManyToManyMetadata getMetadata hasMetadata`,
  },
  "typeorm.EntityManager": {
    harmless: "getCustomRepository normalizeAndValidateWhereCriteria release",
    undecided: "callAggregateFun incrementOrDecrementBy",
  },
  "typeorm.QueryBuilder": {
    harmless: `addCommonTableExpression addFrom addGroupBy addOrderBy addSelect andHaving andWhere andWhereExists
      andWhereInIds applyFindOptions buildEagerRelations buildEscapedEntityColumnSelects buildOrder
      buildRelations buildSelect buildWhere cache callListeners clone comment computeCountExpression
      concatRelationMetadata createComment createCteExpression createFromAlias createGroupByExpression
      createHavingExpression createJoinExpression createLimitOffsetExpression createLockExpression
      createOrderByCombinedWithSelectExpression createOrderByExpression createParameter createPropertyPath
      createQueryBuilder createReturningExpression createSelectDistinctExpression createSelectExpression
      createTableLockExpression createTimeTravelQuery createWhereClausesExpression
      createWhereConditionExpression createWhereExpression delete disableEscaping distinct distinctOn escape
      findColumnsForPropertyPath findEntityColumnSelects from fromDummy getExistsCondition getMainTableName
      getPredicates getReturningColumns getTableName getWhereCondition getWhereInIdsCondition
      getWherePredicateCondition groupBy hasCommonTableExpressions hasParameter hasRelation having innerJoin
      innerJoinAndMapMany innerJoinAndMapOne innerJoinAndSelect insert join lazyCount leftJoin
      leftJoinAndMapMany leftJoinAndMapOne leftJoinAndSelect limit loadAllRelationIds loadRelationCountAndMap
      loadRelationIdAndMap maxExecutionTime mergeExpressionMap normalizeNumber obtainQueryRunner offset
      orHaving orWhere orWhereExists orWhereInIds orderBy printSql replacePropertyNames
      replacePropertyNamesForTheWholeQuery restore select setFindOptions setLock setNativeParameters
      setOnLocked setOption setParameter setParameters setQueryRunner skip softDelete subQuery take
      timeTravelQuery update useIndex useTransaction validateNumericInput validateOrderByCondition where
      whereExists whereInIds withDeleted createColumnNamesExpression createColumnValueExpression
      createInsertExpression createMergeExpression createMergeIntoInsertValuesExpression
      createMergeIntoSourceExpression createUpsertConditionExpression createValuesExpression
      getInsertedColumns getValueSets into isOverridingAutoIncrementBehavior onConflict orIgnore orUpdate
      output returning updateEntity createLimitExpression createUpdateExpression getValueSet set whereEntity`,
    undecided: "executeCountQuery executeEntitiesAndRawResults executeExistsQuery loadRawResults",
  },
  mongoose: {
    harmless: `cast disconnect get isObjectIdOrHexString isValidObjectId modelNames mquery now omitUndefined
      overwriteMiddlewareArguments overwriteMiddlewareResult pluralize sanitizeFilter setDriver
      skipMiddlewareFunction trusted`,
  },
  "mongoose.Connection": {
    harmless: `authMechanismDoesNotRequirePassword deleteModel destroy doClose error get modelNames onClose
      optionsProvideAuthenticationData plugin removeDb set shouldAuthenticate`,
    undecided: "createClient onOpen setClient",
  },
  "mongoose.Model": {
    harmless: `applyDefaults applyTimestamps applyVirtuals buildBulkWriteOperations castObject clientEncryption compile
      inspect namespace recompileSchema translateAliases useConnection validate depopulate directModifiedPaths
      equals get getChanges increment invalidate isDirectModified isDirectSelected isInit isModified
      isSelected markModified model modifiedPaths overwrite ownerDocument parent populated set toBSON toJSON
      toObject toString unmarkModified validateSync`,
  },
  "mongoose.Query": {
    harmless: `all allowDiskUse and batchSize box cast center centerSphere circle clone collation collection comment
      countDocuments deleteMany deleteOne distinct elemMatch eq equals error estimatedDocumentCount exists
      find findAndCount findById findByIdAndDelete findByIdAndUpdate findOne findOneAndDelete
      findOneAndReplace findOneAndUpdate geometry get getPopulatedPaths gt gte hint in intersects
      isPathSelectedInclusive j lean limit lt lte maxDistance maxTime maxTimeMS merge minDistance mod
      mongooseOptions ne near nearSphere nin nor or orFail polygon populate post pre projection r read
      readConcern regex replaceOne sanitizeProjection schemaLevelProjections select selected
      selectedExclusively selectedInclusively session set setOptions setQuery setReadPreference
      setTraceFunction setUpdate size skip slaveOk slice sort tailable transform updateMany updateOne w
      wTimeout where within writeConcern wtimeout addFields append count densify facet fill graphLookup group
      lookup match model option out pipelineForUnionWith project redact replaceRoot sample search sortByCount
      unionWith unwind`,
    undecided: "explain",
  },
  "mongodb.MongoClient": {
    harmless: "appendMetadata checkForNonGenuineHosts emitAndLog emitAndLogCommand emitAndLogHeartbeat",
  },
  "mongodb.Cursor": {
    harmless: `addCursorFlag addQueryModifier allowDiskUse batchSize bufferedCount clone collation comment emitAndLog
      emitAndLogCommand emitAndLogHeartbeat emitClose filter hint limit map max maxAwaitTimeMS maxTimeMS min
      project readBufferedDocuments resolveExplainTimeoutOptions returnKey rewind showRecordId skip sort
      throwIfInitialized trackCursor transformDocument withReadConcern withReadPreference addStage geoNear
      group lookup match out redact unwind`,
    undecided: "cleanup cursorInit fetchBatch getMore",
  },
  ioredis: {
    harmless: `addBuiltinCommand createBuiltinCommand flushQueue parseOptions punsubscribeBuffer quitBuffer silentEmit
      sunsubscribeBuffer unsubscribeBuffer`,
    undecided: "createScanStream handleReconnection multiBuffer recoverFromFatalError sentinelBuffer",
  },
  "redis.RedisClient": {
    undecided: "extendPubSubChannelListeners extendPubSubListeners reAuthenticate",
  },
  "bullmq.Queue": {
    harmless: `base64Name checkConnectionError clientName commandByType getBackend parseClientList recordJobAddedMetric
      sanitizeJobTypes trace`,
    undecided: "addJob baseGetClients createBackend",
  },
  "bullmq.FlowProducer": {
    harmless: "collectFlowEntry getBackend queueFromNode recordJobsAddedMetric toFlowError validateFlowJobs",
    undecided: "addChildren addNode addNodes getChildren getNode",
  },
  "@supabase/postgrest-js.PostgrestQueryBuilder": {
    harmless: "cloneRequestState",
    undecided: "fetch",
  },
  "@supabase/postgrest-js.PostgrestFilterBuilder": {
    harmless: `abortSignal containedBy contains csv eq explain filter geojson gt gte ilike ilikeAllOf ilikeAnyOf in is
      isDistinct like likeAllOf likeAnyOf limit lt lte match maxAffected maybeSingle neq not notIn or order
      overlaps overrideTypes processResponse range rangeAdjacent rangeGt rangeGte rangeLt rangeLte regexIMatch
      regexMatch retry returns rollback select setHeader single stripNulls textSearch throwOnError`,
    undecided: "fetch",
  },
};

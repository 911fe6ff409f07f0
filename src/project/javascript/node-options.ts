import { words } from "../../model/names.js";

/** Node's options, up to version 24, whose value may be the next word. Each entry lists one option's spellings. */
export const NODE_VALUED_OPTIONS = [
  "--require -r",
  "--loader --experimental-loader",
  "--conditions -C",
  ...words(`
    allow-fs-read allow-fs-write build-snapshot-config config-file cpu-prof-dir cpu-prof-interval cpu-prof-name debug-port
    diagnostic-dir disable-proto disable-warning dns-result-order env-file env-file-if-exists experimental-default-type
    experimental-package-map experimental-policy experimental-specifier-resolution experimental-test-isolation
    experimental-test-tag-filter heap-prof-dir heap-prof-interval heap-prof-name heapsnapshot-near-heap-limit
    heapsnapshot-signal icu-data-dir import input-type inspect-port inspect-publish-uid localstorage-file
    max-http-header-size max-old-space-size-percentage network-family-autoselection-attempt-timeout openssl-config
    redirect-warnings report-dir report-directory report-filename report-signal secure-heap secure-heap-min snapshot-blob
    stack-trace-limit test-concurrency test-coverage-branches test-coverage-exclude test-coverage-functions
    test-coverage-include test-coverage-lines test-global-setup test-isolation test-name-pattern test-random-seed
    test-reporter test-reporter-destination test-rerun-failures test-shard test-skip-pattern test-timeout title
    tls-cipher-list tls-keylog trace-event-categories trace-event-file-pattern trace-require-module unhandled-rejections
    use-largepages v8-pool-size watch-kill-signal watch-path`).map((name) => `--${name}`),
];

/** The options of pytest and of its common plugins. */
import { words } from "../../../model/names.js";
import type { RunnerOptions } from "../vague-labels.js";

export const PYTEST_OPTIONS: RunnerOptions = {
  valued: [
    ...["-c --config-file", "-o --override-ini", "-n --numprocesses", "-W --pythonwarnings", "--junit-xml --junitxml"],
    ...words(`
      -k -m -p -r --rootdir --confcutdir --basetemp --import-mode --ignore --ignore-glob --deselect --maxfail --tb
      --capture --color --durations --durations-min --doctest-glob --junit-prefix --assert --show-capture --verbosity
      --log-level --log-format --log-file --log-file-level --log-cli-level --log-cli-format --log-disable
      --cov --cov-report --cov-config --cov-context --cov-fail-under --ds --dc --liveserver --asyncio-mode
      --dist --tx --maxprocesses --max-worker-restart --timeout --timeout-method --session-timeout
      --reruns --reruns-delay --only-rerun --retries --count --randomly-seed --random-order-seed --random-order-bucket
      --splits --group --splitting-algorithm --durations-path --shard-id --num-shards --test-group --test-group-count
      --test-group-random-seed --html --alluredir --json-report-file --report-log --benchmark-json --benchmark-group-by
      --hypothesis-profile --hypothesis-seed --record-mode --vcr-record --base-url --browser --browser-channel --driver
      --tracing --video --screenshot`),
  ],
  flags: words(`
    --verbose --quiet --exitfirst --strict --strict-markers --strict-config --showlocals --pyargs --lf --ff --last-failed
    --failed-first --disable-warnings --doctest-modules --doctest-ignore-import-errors --doctest-continue-on-failure
    --noconftest --cache-clear --no-header --pdb --full-trace --runxfail --continue-on-collection-errors --reuse-db
    --create-db --no-migrations --nomigrations --migrations --cov-append --cov-branch --no-cov --no-cov-on-fail
    --store-durations --self-contained-html --json-report --forked --instafail --random-order --benchmark-skip
    --benchmark-only --benchmark-disable --headed`),
  choosing: words("-c --config-file -o --override-ini -p --rootdir --import-mode --ignore --ignore-glob"),
  reportingValue: /^(junit_\w+|log_\w+|console_output_style|cache_dir)=/,
};

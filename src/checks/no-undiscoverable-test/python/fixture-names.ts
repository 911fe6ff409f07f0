/** Which parameters pytest could fill, going by their names. */
import { words } from "../../../model/names.js";
import { ancestorsOf, pathIn } from "../../../project/paths.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { decoratorNames, definitionsIn, functionsIn, isClass } from "../../../loading/python/test-runs/definitions.js";

/** pytest's own, and those of pytest-django, pytest-mock and other common plugins. */
const PROVIDED = new Set(
  words(`
    capfd capfdbinary caplog capsys capsysbinary monkeypatch pytestconfig pytester recwarn subtests testdir tmp_path
    tmp_path_factory tmpdir tmpdir_factory admin_client admin_user async_client client db django_assert_num_queries
    django_assert_max_num_queries django_user_model live_server mailoutbox rf settings transactional_db mocker benchmark
    faker freezer httpx_mock requests_mock snapshot`),
);

const fixturesIn = stored("fixture names", (workspace, file): string[] => {
  if (!workspace.read(file)?.includes("fixture")) return [];
  return definitionsIn(pythonFacts(workspace, file).body)
    .flatMap((it) => (isClass(it) ? functionsIn(it.body) : it))
    .flatMap((it) => (decoratorNames(it).some((name) => name.endsWith("fixture")) ? it.name : []));
});

export function isFixtureFor(workspace: Workspace, file: string, name: string): boolean {
  const sources = [file, ...ancestorsOf(file).map((folder) => pathIn(folder, "conftest.py"))];
  return PROVIDED.has(name) || sources.some((source) => fixturesIn(workspace, source).includes(name));
}

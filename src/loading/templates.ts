/** Tells a template that people copy from the tests of code that deals with templates. */
import { posix } from "node:path";
import { wordsIn } from "../model/names.js";
import { folderOf } from "../project/paths.js";

const TEMPLATE_WORD = /^(templates?|tmpl|skeletons?|skel|boilerplates?)$/;
const TEST_WORD = /^(tests?|specs?)$/;
/** A mark that sorts a name apart from its neighbours, or hides it from a pattern. */
const DECORATED = /^[#_.~!+]|TEMPLATE|SKELETON/;
const TEMPLATE_EXTENSION = /[.](template|tmpl|skeleton|skel|boilerplate)$/i;
const SUBJECT_FOLDER = /^([a-z]\w*_)?templates?([_-]\w+)?$/i;

const speaksOf = (word: RegExp, name: string) => wordsIn(name).some((each) => word.test(each));

/** Such as `#template` or `_test_skeleton`. Without the mark, `Skeleton` is as likely a component. */
export function isMarkedAsTemplate(name: string): boolean {
  return DECORATED.test(name) && speaksOf(TEMPLATE_WORD, name);
}

/** `path` starts from the package or the project. Outside its tests such names are those of ordinary modules. */
export function isTestTemplate(path: string): boolean {
  if (!speaksOf(TEST_WORD, path)) return false;
  const { name } = posix.parse(path);
  if (isMarkedAsTemplate(name) || TEMPLATE_EXTENSION.test(name) || speaksOf(/^boilerplate$/, name)) return true;
  // `template.test.js` and `test_template.py` are named after what they test.
  if (speaksOf(TEST_WORD, name)) return false;
  const names = [name.split(".", 1).join(""), posix.basename(folderOf(path))];
  return names.some((each) => TEMPLATE_WORD.test(each.replace(/\P{L}/gu, "")));
}

/** As `tests/templates` does for `tests/templates/test_render.py`. Both paths start from the package or the project. */
export function namesSubjectOf(folder: string, path: string): boolean {
  const [above, name] = [folderOf(folder), posix.parse(path).name];
  return (
    folderOf(path) === folder &&
    SUBJECT_FOLDER.test(posix.basename(folder)) &&
    speaksOf(TEST_WORD, above) &&
    speaksOf(TEST_WORD, name)
  );
}

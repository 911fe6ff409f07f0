/**
 * What is known never to reach a database, given plain data. Elsewhere a harmless library function is only one that is
 * not known to reach it, which is not enough to take the database away from a test.
 */
import { words } from "../../model/names.js";

/** Modules and names that compute with their arguments alone, and whose results are plain data again. */
const PURE = new Set(
  words(`
    base64 binascii bisect calendar cmath colorsys csv datetime decimal difflib fnmatch fractions hashlib heapq hmac html
    ipaddress itertools json keyword math numbers operator posixpath random re secrets shlex statistics string struct
    textwrap time unicodedata uuid zlib zoneinfo urllib.parse email.utils os.path os.sep os.linesep
    io.StringIO io.BytesIO copy.copy copy.deepcopy http.HTTPStatus pprint.pformat
    collections.Counter collections.OrderedDict collections.defaultdict collections.deque collections.abc
    pathlib.PurePath pathlib.PurePosixPath pathlib.PureWindowsPath types.SimpleNamespace
    unittest.mock.ANY unittest.mock.call unittest.mock.sentinel unittest.mock.Mock unittest.mock.MagicMock
    unittest.mock.AsyncMock unittest.mock.NonCallableMock unittest.mock.NonCallableMagicMock
    django.core.exceptions django.forms.ValidationError django.http.Http404 django.utils.dateparse django.utils.encoding
    django.utils.http django.utils.safestring django.utils.text django.utils.translation django.utils.html.escape
    django.utils.html.format_html django.utils.html.strip_tags django.utils.timezone`),
);

const PURE_BUILTINS =
  /^builtins\.(\w*(Error|Warning|Exception)|object|int|float|bytes|bool|str|list|tuple|set|frozenset|dict|slice|abs|round|ord|chr|hash|divmod|pow|hex|oct|bin|any|all|sum|min|max|len|range|format|repr|ascii|print)(\.\w+)?$/;

export function isPure(dottedName: string): boolean {
  const parts = dottedName.split(".");
  return PURE_BUILTINS.test(dottedName) || parts.some((_, end) => PURE.has(parts.slice(0, end + 1).join(".")));
}

const SELF_CONTAINED =
  /^(django\.core\.files\.(\w+\.)?\w*File|django\.http\.\w+|(tempfile|pathlib|shutil|os)\.[\w.]+|builtins\.open)$/;

/** Given plain data, it calls none of the project's code. */
export const isSelfContained = (dottedName: string): boolean => isPure(dottedName) || SELF_CONTAINED.test(dottedName);

const GIVES_TRUTHY_OBJECT =
  /^(datetime\.(date|datetime)(\.(now|utcnow|today|strptime|fromisoformat|fromtimestamp|combine))?|uuid\.uuid[1345]|django\.utils\.timezone\.(now|localtime|localdate|make_aware))$/;

export const givesTruthyObject = (dottedName: string): boolean => GIVES_TRUTHY_OBJECT.test(dottedName);

/** Described functions that keep their arguments, or use them only in ways that the evaluator follows. */
const FOLLOWED =
  /^(wrapper|patch|cleanup|partial|wraps|decorator|__init__|builtins\.(map|filter|sorted|callable|isinstance|issubclass|type|super|[gs]etattr|hasattr|list\.append|dict\.(get|pop|setdefault|keys|values|items))|functools\.(partial|wraps)|typing\.cast|pytest\.raises|asyncio\.run|contextlib\.suppress(\.__init__)?|unittest\.TestCase\.(assertRaises(Regex)?|addCleanup|enterContext)|django\.test\.SimpleTestCase\.assertRaisesMessage|unittest\.mock\.(patch(\.object)?|_patch\.\w+)|django\.db\.models\.Model\.__init__)$/;

/** Described functions that may compare, hash or format their arguments, and do nothing else with them. */
const INSPECTING =
  /^(builtins\.(reversed|iter|next|enumerate|zip|id)|unittest\.TestCase\.(__init__|(setUp|tearDown)(Class)?|subTest|id|skipTest|fail|assert\w+)|assert((Not)?(Almost)?Equal|Is(Not)?(None)?|(Not)?IsInstance|(Greater|Less)(Equal)?|(Not)?Regex|(List|Tuple|Set|Dict|MultiLine|URL)Equal|(HTML|XML|JSON)(Not)?Equal|InHTML)|django\.test\.(TestCase\.setUpTestData|override_settings|SimpleTestCase\.settings|SettingsOverride\.\w+)|django\.db\.models\.(Field\.__get__|Model\.(clean|__str__)))$/;

/** How a described function treats its arguments. Undefined if it may do more than its description says. */
export function treatmentBy(name: string): "follows" | "inspects" | undefined {
  if (FOLLOWED.test(name)) return "follows";
  return INSPECTING.test(name) || isPure(name) ? "inspects" : undefined;
}

/** Their result is plain whatever they are given. */
export const GIVES_PLAIN_DATA =
  /^(builtins\.(str|repr|format|len|int|float|bool|hash|str\.(format|join))|unittest\.TestCase\.subTest)$/;

/** Decorators that add no behaviour beyond their description. */
export const PLAIN_DECORATORS = new Set(
  words(`
    builtins.property builtins.staticmethod builtins.classmethod functools.wraps functools.cache functools.lru_cache
    functools.cached_property functools.total_ordering contextlib.contextmanager dataclasses.dataclass abc.abstractmethod
    typing.final typing.override unittest.skipIf unittest.skipUnless unittest.expectedFailure unittest.mock.patch
    unittest.mock.patch.object pytest.fixture django.test.tag django.test.override_settings
    django.utils.functional.cached_property`),
);

/** Bases that give a class of the project no hidden behaviour. */
export const PLAIN_BASES = /^(builtins\.(object|\w*(Error|Warning|Exception))|abc\.ABC|typing\.Generic)$/;

/** Library objects that hold only what the running code gave them. */
export const PLAIN_HOLDERS =
  /^(builtins\.super|contextlib\.suppress|unittest\.(_AssertRaisesContext|mock\._patch)|django\.test\.SettingsOverride)$/;

/** Packages that are read on the way to one of the names above. */
export const PASSAGES = /^(django(\.(conf(\.settings)?|core|utils(\.html)?|test))?|unittest\.mock)$/;

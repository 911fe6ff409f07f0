/** What is in those modules of the standard library whose names projects often take for their own. */
import { each } from "../../model/library.js";

const MEMBERS = new Map(
  Object.entries({
    abc: /^(ABC|abstract|get_cache_token$|update_abstractmethods$)/,
    code: /^(CommandCompiler$|Interactive|Quitter$|compile_command$|interact$|sys$|traceback$|builtins$)/,
    io: /^(Buffered|SEEK_|Text|(Bytes|File|String)IO$|(Raw)?IOBase$|BlockingIOError$|DEFAULT_BUFFER_SIZE$|IncrementalNewlineDecoder$|UnsupportedOperation$|abc$|open(_code)?$|text_encoding$|Reader$|Writer$|OpenWrapper$)/,
    platform:
      /^(python_|win32_|uname|system|\w+_ver$|(architecture|freedesktop_os_release|invalidate_caches|machine|node|platform|processor|release|version|collections|functools|itertools|os|re|sys)$|\w+Ver\w*$)/,
    profile: /^(Profile|run|runctx|main|io|marshal|sys|time)$/,
    queue: /^(\w*Queue|Empty|Full|ShutDown|deque|heappop|heappush|threading|time|types)$/,
    secrets: /^(token_|rand|(DEFAULT_ENTROPY|SystemRandom|base64|binascii|choice|compare_digest)$)/,
    site: /^(USER_|add|enablerl|exec|get(site|user)|set(copyright|helper|quit)$|(ENABLE_USER_SITE|PREFIXES|abs_paths|builtins|check_enableusersite|gethistoryfile|register_readline|io|main|makepath|os|removeduppaths|sys|venv)$)/,
    time: /^(CLOCK_|clock|tz|str[fp]time$|(asc|c|gm|local|mk|struct_)time$|(monotonic|perf_counter|process_time|thread_time|time)(_ns)?$|(altzone|daylight|get_clock_info|pthread_getcpuclockid|sleep|timezone)$)/,
    types:
      /^((AsyncGenerator|Capsule|Cell|Code|Coroutine|Ellipsis|Frame|Generator|Lambda|MappingProxy|Module|None|NotImplemented|Traceback|Union|\w*(Function|Method|Descriptor|Wrapper|Proxy))Type|DynamicClassAttribute|GenericAlias|SimpleNamespace|coroutine|get_original_bases|new_class|prepare_class|resolve_bases)$/,
  }),
);

/** False if that is not known. */
export function standardModuleLacks(module: string, member: string): boolean {
  return !/^[_*]/.test(member) && MEMBERS.get(module)?.test(member) === false;
}

export function hasKnownMembers(module: string): boolean {
  return MEMBERS.has(module);
}

/** The standard library's packages, and the modules that pose as one. Only for some are the submodules listed. */
const SUBMODULES = new Map(
  Object.entries({
    ...each(
      `asyncio compression concurrent ctypes curses dbm distutils encodings ensurepip idlelib importlib lib2to3 math msilib
      multiprocessing os pathlib profiling pydoc_data pyexpat re sqlite3 string sysconfig tkinter tomllib turtledemo
      unittest urllib venv wsgiref xmlrpc zipfile zoneinfo`,
      /^/,
    ),
    collections: /^abc$/,
    email:
      /^(base64mime|charset|contentmanager|encoders|errors|feedparser|generator|header|headerregistry|iterators|message|mime|parser|policy|quoprimime|utils)$/,
    html: /^(entities|parser)$/,
    http: /^(client|cookiejar|cookies|server)$/,
    json: /^(decoder|encoder|scanner|tool)$/,
    logging: /^(config|handlers)$/,
    typing: /^(io|re)$/,
    xml: /^(dom|etree|parsers|sax|utils)$/,
  }),
);

/** Whether `import module.name` is sure to fail for a module of the standard library. */
export function lacksSubmodule(module: string, name: string): boolean {
  return !name.startsWith("_") && SUBMODULES.get(module)?.test(name) !== true;
}

/** The top-level names of CPython's standard library, from 3.8 to 3.15, on any platform. */
import { words } from "../../model/names.js";
import type { PythonVersion } from "./project.js";

const ALWAYS = new Set(
  words(`
    __future__ _thread abc antigravity argparse array ast asyncio atexit base64 bdb binascii bisect builtins bz2
    cProfile calendar cmath cmd code codecs codeop collections colorsys compileall concurrent configparser contextlib
    contextvars copy copyreg csv ctypes curses dataclasses datetime dbm decimal difflib dis doctest email encodings
    ensurepip enum errno faulthandler fcntl filecmp fileinput fnmatch fractions ftplib functools gc genericpath getopt
    getpass gettext glob grp gzip hashlib heapq hmac html http idlelib imaplib importlib inspect io ipaddress itertools
    json keyword linecache locale logging lzma mailbox marshal math mimetypes mmap modulefinder msvcrt multiprocessing
    netrc nt ntpath nturl2path numbers opcode operator optparse os pathlib pdb pickle pickletools pkgutil platform
    plistlib poplib posix posixpath pprint profile pstats pty pwd py_compile pyclbr pydoc pydoc_data pyexpat queue
    quopri random re readline reprlib resource rlcompleter runpy sched secrets select selectors shelve shlex shutil
    signal site smtplib socket socketserver sqlite3 ssl stat statistics string
    stringprep struct subprocess symtable sys sysconfig syslog tabnanny tarfile tempfile termios textwrap this
    threading time timeit tkinter token tokenize trace traceback tracemalloc tty turtle turtledemo types typing
    unicodedata unittest urllib uuid venv warnings wave weakref webbrowser winreg winsound wsgiref xml xmlrpc zipapp
    zipfile zipimport zlib`),
);

function byMinor(table: Record<number, string>): Map<string, number> {
  return new Map(Object.entries(table).flatMap(([minor, names]) => words(names).map((name) => [name, Number(minor)])));
}

const ADDED = byMinor({ 9: "graphlib zoneinfo", 11: "tomllib", 14: "annotationlib compression", 15: "profiling" });
const REMOVED = byMinor({
  9: "dummy_threading",
  10: "formatter parser symbol",
  11: "binhex",
  12: "asynchat asyncore distutils imp smtpd",
  13: `aifc audioop cgi cgitb chunk crypt imghdr lib2to3 mailcap msilib nis nntplib ossaudiodev pipes sndhdr spwd sunau
    telnetlib uu xdrlib`,
  15: "sre_compile sre_constants sre_parse",
});

/** Compiled into every build, or loaded before any code of the project runs. */
const ALWAYS_FOUND_FIRST = new Set(
  words(`
    __main__ _thread abc atexit builtins codecs encodings errno faulthandler gc genericpath io itertools marshal nt os
    posix posixpath pwd site stat sys time zipimport`),
);
const FROZEN = byMinor({ 11: "ntpath runpy", 15: "linecache" });

/** With no version, only the names that every supported version has. CPython's own `test` package is left out. */
export function isStandardModule(name: string, version: PythonVersion | undefined): boolean {
  if (ALWAYS.has(name)) return true;
  if (!version || !(ADDED.has(name) || REMOVED.has(name))) return false;
  const minor = version[0] < 3 ? 0 : version[1];
  return minor >= (ADDED.get(name) ?? 0) && minor < (REMOVED.get(name) ?? Infinity);
}

/** `import name` never looks at `sys.path`, so no file can stand in for the module. */
export function isFoundBeforePath(name: string, version: PythonVersion | undefined): boolean {
  return ALWAYS_FOUND_FIRST.has(name) || (version?.[1] ?? Infinity) >= (FROZEN.get(name) ?? NaN);
}

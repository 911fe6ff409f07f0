/** What code outside the project imports as it loads. */
import { words } from "../../model/names.js";

/** For the standard library: what 3.8, 3.11 and 3.13 all import, without the edges that others imply. */
const EDGES = words(`
    argparse=gettext asyncio=concurrent,contextvars,heapq,inspect,logging,ssl,subprocess,typing base64=re,struct
    bdb=fnmatch,inspect cProfile=profile calendar=datetime,locale cmd=string code=codeop,traceback codeop=warnings
    collections=keyword,operator,reprlib compileall=py_compile,struct concurrent.futures=logging configparser=re
    contextlib=functools,types copy=types,weakref csv=re ctypes=struct dataclasses=copy,inspect dbm=struct
    decimal=collections,numbers difflib=heapq,re dis=collections,opcode,types doctest=pdb,unittest
    email.message=base64,email.utils,quopri,string email.mime=email.message email.utils=datetime,urllib.parse
    enum=types fnmatch=re fractions=decimal,re ftplib=ssl functools=collections getopt=gettext getpass=contextlib
    gettext=re glob=fnmatch gzip=struct hmac=hashlib,warnings html=re http=enum http.client=email.message,ssl
    http.server=copy,html,http.client,mimetypes,shutil,socketserver imaplib=calendar,random,ssl,subprocess
    importlib.metadata=email,pathlib,zipfile inspect=dis,importlib,linecache,tokenize ipaddress=functools json=re
    locale=re logging=string,threading,traceback,warnings,weakref logging.config=logging.handlers,socketserver
    logging.handlers=copy,pickle,queue,socket mailbox=calendar,contextlib,copy,email.message,random,socket
    mimetypes=urllib.parse multiprocessing=pickle,signal,socket,threading optparse=gettext,locale,textwrap
    pathlib=fnmatch,warnings pdb=bdb,cmd,code,glob,pprint,signal pickle=re,struct
    pkgutil=functools,importlib,types,warnings,weakref platform=re plistlib=datetime,re,struct,xml poplib=ssl pprint=re
    pty=tty py_compile=contextlib,importlib,traceback,warnings pydoc=inspect,pkgutil,platform,sysconfig,traceback,urllib
    queue=collections,heapq,threading random=bisect re=copyreg,enum,functools sched=collections,heapq,threading
    secrets=base64,hmac,random selectors=collections shelve=pickle shlex=re shutil=bz2,fnmatch,lzma signal=enum
    smtplib=copy,email.message,hmac,random,ssl socket=enum,selectors socketserver=socket,threading
    sqlite3=collections,datetime ssl=base64,socket,warnings statistics=fractions,random string=re
    subprocess=contextlib,selectors,signal,threading,warnings tarfile=copy,shutil,struct
    tempfile=random,shutil,warnings,weakref textwrap=re tkinter=re tokenize=re,token traceback=linecache,re
    turtle=copy,inspect,tkinter typing=functools,types
    unittest=argparse,contextlib,difflib,fnmatch,inspect,pprint,signal,traceback,warnings,weakref
    unittest.mock=asyncio,locale urllib.parse=re,warnings urllib.request=contextlib,hashlib,http.client,tempfile
    uuid=enum venv=logging,shutil,subprocess,sysconfig wave=collections,struct webbrowser=shlex,shutil,subprocess
    xml.etree.ElementTree=contextlib,copy,re,warnings zipfile=contextlib,importlib,shutil,struct,threading,warnings

    django.core.management=argparse,asgiref,asyncio,copy,datetime,decimal,difflib,glob,hashlib,ipaddress,numbers,pathlib
    django.core.management=pickle,pkgutil,queue,tempfile,textwrap,urllib.parse,ast,locale
    django.db=django.core.management,calendar,html,json,secrets,sqlparse,uuid
    pytest=argparse,ast,bdb,calendar,csv,dataclasses,decimal,email.message,glob,iniconfig,ipaddress,json,logging,pathlib
    pytest=platform,pluggy,pprint,py,shlex,socket,subprocess,tempfile,textwrap,typing,uuid,zipfile
    boto3=botocore celery=billiard,kombu fastapi=pydantic,starlette flask=click,itsdangerous,jinja2,werkzeug
    jinja2=markupsafe pandas=dateutil,numpy requests=certifi,idna,urllib3

    aiohttp=asyncio,email.message,hashlib,html,json,mimetypes,pickle,platform,tempfile
    botocore=configparser,csv,decimal,gzip,html,platform,tempfile,urllib3,uuid,xml bs4=html,logging
    click=datetime,gettext,inspect,threading,typing discord=aiohttp dotenv=logging,tempfile,typing
    fastapi=asyncio,dataclasses,email.message,hashlib,http,json jinja2=ast,hashlib,inspect,json,numbers,pickle,tempfile
    httpx=email.message,hashlib,json,logging,mimetypes,urllib.request
    matplotlib=copy,datetime,inspect,json,logging,numbers,numpy,pathlib,pprint,subprocess,tempfile
    numpy=ast,ctypes,datetime,numbers,pickle,platform,textwrap openai=asyncio,email.message,json,pydantic
    openpyxl=copy,datetime,tempfile,xml,zipfile pandas=calendar,copy,csv,decimal,gzip,inspect,json,secrets,string,zipfile
    pydantic=dataclasses,datetime,decimal,typing pymongo=calendar,copy,datetime,hashlib,platform,queue,random,ssl,uuid
    redis=copy,datetime,hashlib,queue,ssl requests=calendar,copy,datetime,json,tempfile
    sqlalchemy=datetime,decimal,inspect,json,logging,pickle,platform,typing
    urllib3=hashlib,hmac,http.client,logging,mimetypes,queue,random
    werkzeug=hashlib,html,http.server,json,logging,secrets,tempfile yaml=base64,datetime`);

const IMPORTS = new Map<string, string[]>();
for (const edge of EDGES) {
  const [module = "", imports = ""] = edge.split("=");
  IMPORTS.set(module, [...(IMPORTS.get(module) ?? []), ...imports.split(",")]);
}

/** The top-level names that are imported once these modules are, their own included. */
export function namesLoadedBy(modules: Iterable<string>): Set<string> {
  const loaded = new Set(modules);
  for (const module of loaded) {
    if (module.includes(".")) loaded.add(module.slice(0, module.lastIndexOf(".")));
    for (const next of IMPORTS.get(module) ?? []) loaded.add(next);
  }
  return new Set([...loaded].filter((module) => !module.includes(".")));
}

/** What Django may have imported by the time it reads its settings. */
export const BEFORE_SETTINGS = namesLoadedBy(["django.core.management", "termios"]);

/** What Django imports by the time it is set up. */
export const BY_DJANGO = namesLoadedBy(["django.db", "http.server"]);

/** What pytest 7 to 9, or a plugin that comes with a common library, may have imported before any test module. */
export const BEFORE_TESTS = namesLoadedBy(
  words("__future__ pytest anyio attr faker hashlib html hypothesis pdb pygments readline unittest xml"),
);

/** What a server, a worker or a documentation builder may have imported before it loads the project. */
export const BEFORE_APPLICATION = new Set([
  ...BEFORE_TESTS,
  ...BY_DJANGO,
  ...namesLoadedBy(words("configparser flask getpass multiprocessing")),
]);

/** Built into Debian's and Ubuntu's Python, and loose files in other builds. Which one runs is not known. */
export const SOMETIMES_BUILT_IN = new Set(
  words("array binascii cmath fcntl grp math msvcrt pyexpat select spwd syslog unicodedata winreg zlib"),
);

/** Libraries that scripts often use without declaring them, and whose names few projects give to a module on purpose. */
export const WELL_KNOWN = new Set(
  words(`
    aiohttp boto3 bs4 click cv2 discord django dotenv fastapi flask httpx jinja2 keras matplotlib nltk numpy openai
    openpyxl pandas plotly psycopg2 pydantic pygame pymongo pymysql pyautogui pyttsx3 qrcode redis requests scipy seaborn
    selenium sklearn spacy sqlalchemy streamlit sympy telebot tensorflow torch tqdm tweepy urllib3 werkzeug yaml
    anthropic chromadb gradio groq langchain langgraph lightgbm mediapipe networkx ollama paramiko playwright pyodbc
    pytesseract scrapy telethon transformers twilio ultralytics uvicorn wandb xgboost yfinance`),
);

/** Libraries whose names are common words, each with members that show an import to mean the library. */
export const LANDMARKS: ReadonlyMap<string, RegExp> = new Map(
  Object.entries({
    agents: /^(Runner|function_tool|RunContextWrapper|ModelSettings|OpenAIChatCompletionsModel)$/,
    datasets: /^(load_dataset|load_from_disk|DatasetDict|concatenate_datasets)$/,
    docker: /^(from_env|DockerClient|APIClient)$/,
    git: /^(Repo|GitCommandError)$/,
    github: /^(Github|GithubException)$/,
    kafka: /^Kafka(Producer|Consumer|AdminClient)$/,
    mcp: /^(ClientSession|StdioServerParameters|server|client|types)$/,
    serial: /^(Serial|SerialException)$/,
    supabase: /^create_client$/,
    telegram: /^(Update|Bot|ext|InlineKeyboard\w+)$/,
    tokenizers: /^(pre_tokenizers|ByteLevelBPETokenizer|AddedToken)$/,
    whisper: /^load_model$/,
  }),
);

/** Toys and tools of the standard library, which no program imports. */
export const NEVER_IMPORTED = new Set(words("antigravity idlelib pydoc_data this turtledemo"));

/** Libraries seldom import these, so hiding one from a few programs or tests does harm only if they import it. */
export const SELDOM_IMPORTED = new Set(
  words(`
    aifc cProfile cgitb chunk cmd code colorsys compileall compression crypt curses dbm doctest ensurepip filecmp
    fileinput formatter ftplib getopt imaplib imp mailbox mailcap modulefinder netrc nis nntplib parser pdb pipes poplib
    profile pstats pty pyclbr pydoc readline resource sched shelve smtpd statistics symbol symtable tabnanny telnetlib
    timeit trace tty turtle uu venv wave webbrowser zipapp`),
);

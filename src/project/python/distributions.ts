/** The modules that a distribution provides, for when it is not installed in the workspace. */
import { words } from "../../model/names.js";

/** Those whose modules are not named after them. */
const IRREGULAR = new Map(
  words(`
    apache-airflow=airflow argon2-cffi=argon2 attrs=attr,attrs beautifulsoup4=bs4 biopython=Bio cx-oracle=cx_Oracle
    cython=Cython discord-py=discord django-allauth=allauth django-anymail=anymail django-appconf=appconf
    django-axes=axes django-cacheops=cacheops django-ckeditor=ckeditor django-cms=cms,menus
    django-compressor=compressor django-constance=constance django-cors-headers=corsheaders
    django-crispy-forms=crispy_forms django-csp=csp django-debug-toolbar=debug_toolbar django-environ=environ
    django-filter=django_filters django-formtools=formtools django-guardian=guardian django-haystack=haystack
    django-health-check=health_check django-import-export=import_export django-model-utils=model_utils
    django-modelcluster=modelcluster django-modeltranslation=modeltranslation django-money=djmoney django-mptt=mptt
    django-ninja=ninja django-notifications-hq=notifications django-oauth-toolkit=oauth2_provider django-oscar=oscar
    django-payments=payments django-phonenumber-field=phonenumber_field django-polymorphic=polymorphic
    django-reversion=reversion django-silk=silk django-simple-history=simple_history django-storages=storages
    django-taggit=taggit django-timezone-field=timezone_field django-treebeard=treebeard django-waffle=waffle
    django-widget-tweaks=widget_tweaks djangorestframework=rest_framework
    djangorestframework-simplejwt=rest_framework_simplejwt dj-stripe=djstripe dnspython=dns factory-boy=factory
    faiss-cpu=faiss ffmpeg-python=ffmpeg fpdf2=fpdf gitpython=git google-api-python-client=googleapiclient
    graphql-core=graphql grpcio=grpc ipython=IPython kafka-python=kafka markdown-it-py=markdown_it
    msgpack-python=msgpack mysql-connector-python=mysql mysql-python=MySQLdb mysqlclient=MySQLdb
    openai-agents=agents opencv-contrib-python=cv2 opencv-python=cv2 opencv-python-headless=cv2 opensearch-py=opensearchpy paho-mqtt=paho
    pdfminer-six=pdfminer pillow=PIL psycopg2-binary=psycopg2 pycairo=cairo pycrypto=Crypto pycryptodome=Crypto
    pycryptodomex=Cryptodome pygithub=github pygobject=gi pyjwt=jwt pymongo=pymongo,bson,gridfs pymupdf=fitz,pymupdf
    pynacl=nacl pynose=nose pyopenssl=OpenSSL pypdf2=PyPDF2 pyqt5=PyQt5 pyqt6=PyQt6 pyserial=serial pyside6=PySide6
    pysocks=socks pytelegrambotapi=telebot python-box=box python-consul=consul python-crontab=crontab
    python-dateutil=dateutil python-decouple=decouple python-docx=docx python-dotenv=dotenv python-gitlab=gitlab
    python-jose=jose python-json-logger=pythonjsonlogger python-ldap=ldap python-magic=magic
    python-memcached=memcache python-multipart=multipart python-pptx=pptx python-slugify=slugify
    python-socketio=socketio python-telegram-bot=telegram pyusb=usb pyyaml=yaml pyzmq=zmq ruamel-yaml=ruamel
    scikit-image=skimage scikit-learn=sklearn setuptools=setuptools,pkg_resources slackclient=slack
    social-auth-app-django=social_django social-auth-core=social_core sorl-thumbnail=sorl strawberry-graphql=strawberry
    vcrpy=vcr websocket-client=websocket`).map((entry) => {
    const [distribution = "", modules = ""] = entry.split("=");
    return [distribution, modules.split(",")];
  }),
);

export function modulesOfDistribution(name: string): string[] {
  return IRREGULAR.get(name) ?? [/^(google|azure)(?=-)/.exec(name)?.[0] ?? name.replaceAll("-", "_")];
}

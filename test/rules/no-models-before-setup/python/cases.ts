/** Each case is a site of its own, in which `%` stands for its package. */
export interface Case {
  files: Record<string, string>;
  /** A file to run, or a module to import. By default, Django is set up. */
  start?: string;
  /** Where the finding is, and what it offers. */
  finding?: string;
}

const ENV = 'os.environ.setdefault("DJANGO_SETTINGS_MODULE", "%.settings")\n';
const HEAD = "import os\nimport django\n";
const SET_UP = `${ENV}django.setup()\n`;
const MODELS = "from %.shop.models import Order\n";
const ASGI = "import os\nfrom django.core.asgi import get_asgi_application\n";
const ROUTING = { "%/routing.py": "from .consumers import feed\n", "%/consumers.py": `${MODELS}feed = Order\n` };
const CONFIG = "from django.apps import AppConfig\n";
const SHOP = '\n\nclass Shop(AppConfig):\n    name = "%.shop"\n';
const SETTINGS =
  'SECRET_KEY = "x"\nINSTALLED_APPS = ["django.contrib.contenttypes", "django.contrib.auth", "%.shop"]\n';
const LOGGING = `${SETTINGS}LOGGING = {"version": 1, "handlers": {"db": {"class": "%.logs.Rows"}}}\n`;
const HANDLER = "\n\nclass Rows(logging.Handler):\n    def emit(self, record):\n";
const CELERY = "import os\nfrom celery import Celery\n";

export const SITE = {
  "manage.py": `import os\n${ENV}`,
  "requirements.txt": "django==5.2\n",
  "%/__init__.py": "",
  "%/settings.py": SETTINGS,
  "%/shop/__init__.py": "",
  "%/shop/signals.py": "from .models import Order\n",
  "%/shop/models.py": "from django.db import models\n\n\nclass Order(models.Model):\n    pass\n",
};

const script = (text: string, finding?: string, more = {}): Case => ({
  files: { "job.py": text, ...more },
  start: "job.py",
  finding: finding && `job.py:${finding}`,
});
const asgi = (text: string, finding?: string): Case => ({
  files: { "%/asgi.py": ASGI + text, ...ROUTING },
  start: "%.asgi",
  finding: finding && `%/asgi.py:${finding}`,
});
const inFile = (file: string, text: string, finding?: string, more = {}): Case => ({
  files: { [file]: text, ...more },
  finding: finding && `${file}:${finding}`,
});

export const CASES: Record<string, Case> = {
  "sorted imports": script(
    `${HEAD}${MODELS}from django.contrib.auth import forms  # why\n${SET_UP}`,
    "3 beforeSetup fix",
  ),
  "other code before the set-up": script(`${HEAD}${MODELS}print(1)\n${SET_UP}`, "3 beforeSetup suggestion"),
  "no set-up": script(`import os\n${ENV}${MODELS}`, "3 beforeSetup suggestion"),
  "set-up under the main guard": script(
    `${HEAD}${MODELS}if __name__ == "__main__":\n    ${ENV}    django.setup()\n`,
    "3 beforeSetup suggestion",
  ),
  "only a main guard": script(`${MODELS}if __name__ == "__main__":\n    print(Order)\n`, "1 beforeSetup nothing"),
  "an import in main()": script(
    `${HEAD}def main():\n    ${MODELS}    ${ENV}    django.setup()\nmain()\n`,
    "7 beforeSetup nothing",
  ),
  "the user model": script(
    `${HEAD}from django.contrib.auth import get_user_model\nget_user_model()\n${SET_UP}`,
    "4 beforeSetup nothing",
  ),
  "a handler for another error": script(
    `${HEAD}try:\n    ${MODELS}except ImportError:\n    pass\n${SET_UP}`,
    "4 beforeSetup nothing",
  ),
  "a helper that comes late": script(
    `${MODELS}from boot import setup_django\nsetup_django()\n`,
    "1 beforeSetup nothing",
    {
      "boot.py": `${HEAD}def setup_django():\n    ${ENV}    django.setup()\n`,
    },
  ),
  "a module that sets Django up too late": {
    files: { "job.py": 'import store\nif __name__ == "__main__":\n    pass\n', "store.py": HEAD + MODELS + SET_UP },
    start: "job.py",
    finding: "store.py:3 beforeSetup fix",
  },
  "routing above the application": asgi(
    `from %.routing import feed\n${ENV}application = get_asgi_application()\n`,
    "3 beforeSetup fix",
  ),
  "routing inside the application": asgi(
    `from %.routing import feed\n${ENV}application = [get_asgi_application(), feed]\n`,
    "3 beforeSetup suggestion",
  ),
  "a Celery app in its package": inFile(
    "%/celery.py",
    `${CELERY}${MODELS}${ENV}app = Celery()\ndef count():\n    return Order\n`,
    "3 duringSetup suggestion",
    { "%/__init__.py": "from .celery import app\n" },
  ),
  "a Celery app alone": {
    files: { "%/celery.py": `${CELERY}${ENV}app = Celery()\nfrom %.shop import signals\n` },
    start: "%.celery",
    finding: "%/celery.py:5 duringSetup nothing",
  },
  "models in the settings": inFile(
    "%/settings.py",
    `from django.contrib.auth.models import User\n${SETTINGS}`,
    "1 duringSetup nothing",
  ),
  "models in base settings": inFile("%/base_settings.py", `${SETTINGS}${MODELS}`, "3 duringSetup nothing", {
    "%/settings.py": "from .base_settings import *\n",
  }),
  "a log handler": inFile(
    "%/logs.py",
    `import logging\n${MODELS}${HANDLER}        Order()\n`,
    "2 duringSetup suggestion",
    {
      "%/settings.py": LOGGING,
    },
  ),
  "an app's package": inFile("%/shop/__init__.py", "from . import signals\n", "1 duringSetup nothing", {
    "job.py": `${HEAD}import %.shop\n${SET_UP}`,
  }),
  "signals in apps.py": inFile("%/shop/apps.py", `${CONFIG}from . import signals\n${SHOP}`, "2 duringSetup suggestion"),
  "a translated name": inFile(
    "%/shop/apps.py",
    `${CONFIG}from django.utils.translation import gettext as _\n${SHOP}    verbose_name = _("Shop")\n`,
    "7 translates nothing",
  ),
  "a look-up among the models": inFile(
    "%/shop/models.py",
    'from django.apps import apps\nUser = apps.get_model("auth.User")\n',
    "2 earlyLookUp nothing",
  ),

  "imports after the set-up": script(HEAD + SET_UP + MODELS),
  "set-up by an import": script(`import boot\n${MODELS}if __name__ == "__main__":\n    pass\n`, undefined, {
    "boot.py": HEAD + SET_UP,
  }),
  "set-up unless ready": script(
    `${HEAD}from django.apps import apps\n${ENV}if not apps.ready:\n    django.setup()\n${MODELS}`,
  ),
  "set-up in a handler": script(`${HEAD}${ENV}try:\n    ${MODELS}except Exception:\n    django.setup()\n${MODELS}`),
  "set-up by populate": script(
    `import os\nfrom django.apps import apps\nfrom django.conf import settings\n${ENV}apps.populate(settings.INSTALLED_APPS)\n${MODELS}`,
  ),
  "an import for types": script(`${HEAD}from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    ${MODELS}${SET_UP}`),
  "harmless parts of Django": script(
    `${HEAD}from django.db import models\nfrom django.contrib.auth import get_user_model\n${SET_UP}get_user_model()\n`,
  ),
  "routing below the application": asgi(`${ENV}application = get_asgi_application()\nfrom %.routing import feed\n`),
  "a log handler that imports late": inFile("%/logs.py", `import logging\n${HANDLER}        ${MODELS}`, undefined, {
    "%/settings.py": LOGGING,
  }),
  "signals in ready()": inFile(
    "%/shop/apps.py",
    `${CONFIG}${SHOP}    def ready(self):\n        from . import signals\n`,
  ),
  "a look-up that does not wait": inFile(
    "%/shop/models.py",
    'from django.apps import apps\nUser = apps.get_model("auth.User", require_ready=False)\n',
  ),
  "files that nothing starts first": {
    files: {
      "for_shell.py": `${MODELS}print(Order)\n`,
      "scripts/for_runscript.py": `${HEAD}${MODELS}${SET_UP}def run():\n    pass\n`,
      "%/shop/management/commands/fill.py": HEAD + MODELS + SET_UP,
      "%/shop/tests.py": `${HEAD}${MODELS}${SET_UP}def test_order():\n    pass\n`,
      "%/shop/management/commands/serve.py": `${ASGI}${MODELS}application = get_asgi_application()\n`,
      "%/shop/middleware/asgi.py": MODELS,
      "%/shop/test_celery.py": `${CELERY}${MODELS}app = Celery()\n`,
      "%/retired/__init__.py": MODELS,
      "%/retired/apps.py": `${CONFIG}class Retired(AppConfig):\n    name = "%.retired"\n`,
    },
  },
};

/** Tests that come to Django's database through settings, cases, factories, templates, signals and views. */
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";

const settings = fs.readFileSync(path.join(repository, "fixtures/lending/site_config/settings.py"), "utf8");
const site = (...apps: string[]) => ({
  "requirements.txt": "Django\npytest-django\n",
  "pytest.ini": "[pytest]\nDJANGO_SETTINGS_MODULE = site_config.settings\n",
  "site_config/settings.py": `${settings.replace('"books",', ["books", ...apps].map((app) => `"${app}",`).join(" "))}
STATIC_URL = "/static/"
COUNTS = True
AUDITS = False
STARTS_ON = True
ROOT_URLCONF = "books.more_urls"
TEMPLATES = [{
    "BACKEND": "django.template.backends.django.DjangoTemplates",
    "APP_DIRS": True,
    "OPTIONS": {"context_processors": ["books.more.shelf"]},
}]
`,
  "books/more_urls.py": `
    from rest_framework.routers import SimpleRouter
    from books.more import Shelves
    router = SimpleRouter()
    router.register("shelves", Shelves, basename="shelf")
    urlpatterns = router.urls
  `,
  "books/apps.py": `
    from django.apps import AppConfig
    from django.conf import settings
    class BooksConfig(AppConfig):
        name = "books"
        def ready(self):
            from books import receivers
            settings.STARTS_ON = False
  `,
  "books/receivers.py": `
    from django.dispatch import receiver
    from books.desk import Desk, stock
    from books.more import lent, returned
    @receiver(lent)
    def recount(**details):
        stock()
    returned.connect(recount, sender=Desk)
  `,
  "books/more.py": `
    import factory
    from django.conf import settings
    from django.contrib.auth.decorators import login_required
    from django.contrib.auth.mixins import LoginRequiredMixin
    from django.dispatch import Signal
    from django.http import HttpResponse
    from django.utils.decorators import method_decorator
    from django.views import View
    from django.views.decorators.cache import never_cache
    from rest_framework import decorators, generics, permissions, serializers, views, viewsets
    from rest_framework.response import Response
    from books.desk import stock
    from books.models import Author, Book

    lent, returned = Signal(), Signal()

    def count_if(name):
        if getattr(settings, name):
            stock()

    def shelf(request):
        return {"shelf": Book.objects.all()}

    class Catalogue:
        only = None
        def __new__(cls):
            if cls.only is None:
                cls.only = super().__new__(cls)
                cls.only.size = None
            return cls.only
        def __init__(self):
            if self.size is None:
                self.size = stock()

    class Private(LoginRequiredMixin, View):
        def get(self, request):
            return HttpResponse(stock())
    class Fresh(View):
        @method_decorator(never_cache)
        def get(self, request):
            return HttpResponse(stock())
        @method_decorator(login_required)
        def post(self, request):
            return HttpResponse(stock())

    class Members(views.APIView):
        permission_classes = [permissions.IsAuthenticated]
        def get(self, request):
            return Response(stock())
    class WhileInStock(permissions.BasePermission):
        def has_permission(self, request, view):
            return stock() > 0
    class Guarded(views.APIView):
        permission_classes = [WhileInStock]
        def get(self, request):
            return Response()
    class AuthorSerializer(serializers.ModelSerializer):
        class Meta:
            model = Author
            fields = ["name"]
        def validate_name(self, name):
            return f"{name} {stock()}"
    class Authors(generics.CreateAPIView):
        serializer_class = AuthorSerializer
    class Shelves(viewsets.ViewSet):
        @decorators.action(detail=False)
        def total(self, request):
            return Response(stock())
        @decorators.action(detail=False, permission_classes=[permissions.IsAdminUser])
        def secret(self, request):
            return Response(stock())

    class Authored(factory.django.DjangoModelFactory):
        class Meta:
            model = Author
    class Borrowed(factory.django.DjangoModelFactory):
        class Meta:
            model = Book
        class Params:
            anonymous = factory.Trait(title="")
        title = factory.LazyAttribute(lambda book: str(stock()))
    class Counted(factory.django.DjangoModelFactory):
        class Meta:
            model = Book
        pages = factory.LazyFunction(stock)
    class Hooked(Authored):
        @factory.post_generation
        def books(self, create, extracted):
            if create or extracted:
                stock()
    class Note:
        def __init__(self, author):
            self.author = author
    class Noted(factory.Factory):
        class Meta:
            model = Note
        author = factory.SubFactory(Authored)
  `,
  "books/templatetags/__init__.py": "",
  "books/templatetags/counts.py": `
    from django import template
    from books.desk import find, stock
    from books.models import Book
    register = template.Library()
    @register.simple_tag
    def found(title, search):
        return find(title, search)
    @register.filter(name="plus_stock")
    def add(number):
        return number + stock()
    @register.inclusion_tag("shelf.html")
    def all_books():
        return {"shelf": Book.objects.all()}
  `,
  "books/templates/tag.html": '{% load counts %}{% found "Emma" search=search %}',
  "books/templates/filter.html": "{% load counts %}{{ 1|plus_stock }}",
  "books/templates/inclusion.html": "{% load counts %}{% all_books %}",
  "books/templates/shelf.html": "{% for book in shelf %}{% endfor %}",
  "books/templates/flag.html": "{% load waffle_tags %}{% flag 'sale' %}Sale{% endflag %}",
});

const PRELUDE = `import pytest
from django.contrib.auth.models import AnonymousUser, User
from django.shortcuts import render
from django.template.loader import render_to_string
from rest_framework.test import APIRequestFactory, force_authenticate
from books import desk, more
api = APIRequestFactory()
`;
const test = (body: string, parameters = "") => `def test_it(${parameters}):\n    ${body.replaceAll("\n", "\n    ")}\n`;
const searching = (rows: string) => `@pytest.mark.parametrize(${rows})\n${test("desk.find('Emma', search)", "search")}`;
const asUser = (user: string, view: string, method = "get") =>
  test(`request = rf.${method}('/')\nrequest.user = ${user}()\nmore.${view}.as_view()(request)`, "rf");

const INSTALLED = {
  files: {
    ...site("waffle"),
    "conftest.py":
      "def pytest_collection_modifyitems(items):\n    items.sort(key=lambda item: bool(item.get_closest_marker('django_db')))\n",
  },
  python: "python",
  reaches: {
    a_setting: test("more.count_if('COUNTS')"),
    one_case: searching("'search', [False, True]"),
    one_row: searching("('search',), [(False,), pytest.param(True, id='on')]"),
    a_fixtures_case: `@pytest.fixture(params=[False, True])\ndef search(request):\n    return request.param\n${test("desk.find('Emma', search)", "search")}`,
    a_singleton: test("more.Catalogue()"),
    a_receiver: test("more.lent.send(None)"),
    a_senders_receiver: test("more.returned.send(sender=desk.Desk)"),
    a_lazy_declaration: test("more.Counted.build()"),
    a_hook: test("more.Hooked.build(books=[1])"),
    a_sub_factory: test("more.Noted()"),
    a_tag: test("render_to_string('tag.html', {'search': True})"),
    a_filter: test("render_to_string('filter.html')"),
    an_inclusion_tag: test("render_to_string('inclusion.html')"),
    a_flag: test("render_to_string('flag.html')"),
    a_context_processor: test("render(rf.get('/'), 'shelf.html')", "rf"),
    a_member: asUser("User", "Private"),
    a_decorated_method: asUser("AnonymousUser", "Fresh"),
    a_forced_user: test("request = api.get('/')\nforce_authenticate(request, User())\nmore.Members.as_view()(request)"),
    a_permission: test("more.Guarded.as_view()(api.get('/'))"),
    valid_data: test("more.Authors.as_view()(api.post('/', {'name': 'Ann'}, format='json'))"),
    an_action: test("client.get('/shelves/total/')", "client"),
    logging_out: test("client.logout()", "client"),
  },
  doesNot: {
    a_setting_that_is_off: test("more.count_if('AUDITS')"),
    a_setting_changed_at_start: test("more.count_if('STARTS_ON')"),
    an_override: test("settings.COUNTS = False\nmore.count_if('COUNTS')", "settings"),
    no_case: searching("'search', [False, 0]"),
    a_marked_case: searching("'search', [False, pytest.param(True, marks=pytest.mark.skip)]"),
    another_sender: test("more.returned.send(sender=None)"),
    a_muted_signal: test("import factory\nwith factory.django.mute_signals(more.lent):\n    more.lent.send(None)"),
    a_given_attribute: test("more.Counted.build(pages=1)"),
    a_trait: test("more.Borrowed.build(anonymous=True)"),
    an_idle_hook: test("more.Hooked.build()"),
    a_built_sub_factory: test("more.Noted.build()"),
    a_given_sub_factory: test("more.Noted(author=None)"),
    an_idle_tag: test("render_to_string('tag.html', {'search': False})"),
    no_request: test("render_to_string('shelf.html')"),
    a_hidden_processor: test("render(rf.get('/'), 'shelf.html', {'shelf': []})", "rf"),
    a_stranger: asUser("AnonymousUser", "Private"),
    a_stranger_at_a_method: asUser("AnonymousUser", "Fresh", "post"),
    no_forced_user: test("more.Members.as_view()(api.get('/'))"),
    invalid_data: test("more.Authors.as_view()(api.post('/', {}, format='json'))"),
    an_actions_permission: test("client.get('/shelves/secret/')", "client"),
  },
};

const SCHEDULER = `from apscheduler.schedulers.background import BackgroundScheduler
from django_apscheduler.jobstores import DjangoJobStore
scheduler = BackgroundScheduler()
scheduler.add_jobstore(DjangoJobStore(), "default")
scheduler.add_job(desk.stock, "interval", days=1, id="stock")`;

/** The suite does not install these. Set `ORACLE_PYTHON` to a Python that has them, to confirm the verdicts. */
const NOT_INSTALLED = {
  files: {
    ...site(..."taggit wagtail wagtail.search wagtail.images wagtail.documents django_q django_apscheduler".split(" ")),
    "conftest.py":
      "from pytest_factoryboy import register\nfrom books import more\nregister(more.Authored)\nregister(more.Authored, 'poet')\n",
  },
  python: process.env.ORACLE_PYTHON,
  reaches: {
    a_model_fixture: test("pass", "author"),
    a_named_fixture: test("pass", "poet"),
    a_factory_fixture: test("authored()", "authored"),
    a_new_page: test("from wagtail.models import Page\nPage(title='Home')"),
    a_built_page: test("from wagtail_factories import PageFactory\nPageFactory.build()"),
    a_new_image: test("from wagtail.images import get_image_model\nget_image_model()(title='Cover')"),
    a_made_image: test("from wagtail_factories import CollectionFactory\nCollectionFactory()"),
    a_schedule: test("from django_q.tasks import schedule\nschedule('books.desk.stock')"),
    a_started_scheduler: test(`${SCHEDULER}\nscheduler.start()`),
    a_traced_function: test("import sentry_sdk\nsentry_sdk.trace(desk.stock)()"),
  },
  doesNot: {
    an_unused_factory: test("authored.build()", "authored"),
    a_page_with_a_key: test("from wagtail.models import Page\nPage(id=1)"),
    an_image_in_a_collection: test("from wagtail.images.models import Image\nImage(collection_id=1)"),
    an_idle_scheduler: test(SCHEDULER),
  },
};

describe.each([
  ["Django", INSTALLED],
  ["add-ons", NOT_INSTALLED],
])("%s", (_, { files, python, reaches, doesNot }) => {
  const fileOf = (name: string) => `books/tests/test_${name}.py`;
  const expected = Object.keys(reaches).map(fileOf).sort();
  let root: string;

  beforeAll(() => {
    const tests = Object.entries({ ...reaches, ...doesNot }).map(([name, code]) => [fileOf(name), PRELUDE + code]);
    root = makeProject({ ...files, ...Object.fromEntries(tests) }, "lending");
  });

  it("reports the tests that reach the database", async () => {
    expect((await lint(root, { rule: "no-db-in-unit-test" })).map(({ file }) => file).sort()).toEqual(expected);
  });

  it.runIf(python)("agrees with pytest-django", () => {
    const { output } = run(root, `"${python}" -m pytest -q -rfE --tb=no`, { COLUMNS: "250" });
    const failures = [...output.matchAll(/^(?:FAILED|ERROR) ([^\s:]+).*? - (.{0,41})/gm)];
    expect(failures.map(([, file, cause]) => `${file} ${cause}`).sort(), output).toEqual(
      expected.map((file) => `${file} RuntimeError: Database access not allowed`),
    );
  });
});

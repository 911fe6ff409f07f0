/** Modules for `fixtures/lending`. Each runs after `PRELUDE`. */
export const PRELUDE = `\
import asyncio, contextlib, dataclasses, functools, itertools, os, sqlite3
import django_filters, flask, flask_sqlalchemy, psycopg, pymysql, sqlalchemy, sqlalchemy.orm
from django import forms
from django.apps import apps
from django.contrib.auth import get_user_model
from django.contrib.contenttypes.models import ContentType
from django.contrib.sites.models import Site
from django.core.paginator import Paginator
from django.db import connection, connections, models, transaction
from django.db.models import Q
from django.utils.functional import SimpleLazyObject, cached_property, classproperty, lazy
from model_bakery import baker
from rest_framework import serializers
from books import desk
from books.factories import BookFactory, DraftFactory
from books.models import Author, Book, Loan
books = Book.objects.all()
pairs = Book.objects.values_list("id", "title")
`;

const SQLALCHEMY = `
engine = sqlalchemy.create_engine("sqlite:///shelf.db")
Session = sqlalchemy.orm.sessionmaker(bind=engine)
one = sqlalchemy.literal(1)
`;

const EITHER_DESK = `
class Opening:
    def __init__(self):
        desk.stock()
class Day(Opening):
    pass
class Night(Opening):
    OVERRIDE
class Front(Day if id(books) < 0 else Night):
    pass
Front()`;

const LOAN_FORM = "class LoanForm(forms.ModelForm):\n    class Meta:\n        model = Loan\n        fields = []\n";

/** A subclass whose constructor queries if a test of what its base's constructor has set holds. */
const checking = (base: string, test: string, args = "") => `
class Checked(${base}):
    class Meta:
        model = Book
        fields = ["title"]
    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        if ${test}:
            desk.stock()
Checked(${args})`;
const SERIALIZER = "serializers.ModelSerializer";
const FILTER_SET = "django_filters.FilterSet";

const session = (url: string, steps: string) =>
  `from sqlalchemy.orm import Session, scoped_session, sessionmaker\nengine = sqlalchemy.create_engine(${url})\n${steps}.query(sqlalchemy.literal(1)).all()`;
const CONFIGURED = "factory = sessionmaker()\nfactory.configure(bind=engine)\nfactory()";
const flaskApp = (configure: string) => `
app = flask.Flask(__name__, instance_path=os.getcwd())
${configure}
db = flask_sqlalchemy.SQLAlchemy()
db.init_app(app)
class Shelf(db.Model):
    id = db.Column(db.Integer, primary_key=True)
with app.app_context():
    db.create_all()
    db.session.get(Shelf, 1)
    Shelf.query.all()`;
const FLASK_IN_MEMORY = "app.config['SQLALCHEMY_DATABASE_URI'] = 'sqlite:///:memory:'";

export const USES_THE_DATABASE = {
  "a serializer with an instance": checking(SERIALIZER, "self.instance", "Book()"),
  "a serializer with a context": checking(SERIALIZER, "self.context.get('request')", "context={'request': 1}"),
  "a serializer with data": checking(SERIALIZER, "hasattr(self, 'initial_data')", "data={}"),
  "a serializer that queries for want of an instance": checking(SERIALIZER, "self.instance is None"),
  "a bound form": checking("forms.Form", "self.is_bound", "{}"),
  "a model form with a saved row": checking("forms.ModelForm", "self.instance.pk", "instance=Book(pk=1)"),
  "a filter set with a request": checking(FILTER_SET, "self.request", "request=1"),
  "a slice with room for a row": "list(books[:3][2:])",
  "an empty condition or another": "list(books.filter(Q(pk__in=[]) | Q(title='Emma')))",
  "a negated empty condition": "list(books.filter(~Q(pk__in=[])))",
  "an empty condition that is added to": "wanted = Q(pk__in=[])\nwanted.add(Q(pk=1), Q.OR)\nlist(books.filter(wanted))",
  "a blank condition": "list(books.filter(Q()))",
  "a union with rows in its last part": "list(books.none().union(books.none(), books.order_by()))",
  "creating the rows of an empty generator, in a transaction": "books.bulk_create(Book(title=title) for title in [])",
  "deleting nothing, in a transaction": "books.none().delete()",
  "adding nothing to a many-to-many field, in a transaction": "Book(pk=1).translators.add()",
  "a file whose name has memory in it": "sqlite3.connect('memory_cards.db').execute('select 1')",
  "a session that is configured for a file": session("'sqlite:///memory_cards.db'", CONFIGURED),
  "an engine from a config for a file":
    "sqlalchemy.engine_from_config({'db.url': 'sqlite:///shelf.db'}, 'db.').connect()",
  "a URL object for a file": session("sqlalchemy.URL.create('sqlite', database='shelf.db')", "Session(engine)"),
  "a session that is bound past its factory": session(
    "'sqlite://'",
    "sessionmaker(engine)(bind=sqlalchemy.create_engine('sqlite:///shelf.db'))",
  ),
  "a Flask application whose address is replaced": flaskApp(
    `${FLASK_IN_MEMORY}\napp.config.update(SQLALCHEMY_DATABASE_URI='sqlite:///flask.db')`,
  ),
  "a model form that builds its row": `${LOAN_FORM}LoanForm()`,
  "a permission by its natural key":
    "from django.contrib.auth.models import Permission\nPermission.objects.get_by_natural_key('add_book', 'books', 'book')",
  "a class that a setting's default names":
    "from django.conf import settings\nfrom django.utils.module_loading import import_string\nimport_string(getattr(settings, 'DESK', 'books.desk.Desk'))().check_in('Emma')",
  "a model from the registry's own table": "apps.get_registered_model('books', 'Book').objects.thick().titles()",
  "a model whose label is split": "apps.get_model(*'shelf.books.Book'.rsplit('.', 2)[1:]).objects.thick().titles()",
  "a model whose label is not known": "apps.get_model(os.environ.get('SHELF', 'books.Book')).objects.count()",
  "a replaced item of a list": "steps = ['a', 'b']\nsteps[steps.index('b')] = desk.stock\nsteps[1]()",
  "a base that is one of two": EITHER_DESK.replace("OVERRIDE", "pass"),
  "a factory that asks for the manager": `
class Counted(BookFactory):
    @classmethod
    def _create(cls, model, **fields):
        return cls._get_manager(model).count()
Counted()`,
  "a loop": "for book in books:\n    pass",
  "a truth test": "if not books:\n    pass",
  "a while test": "while books:\n    break",
  "an assertion": "assert books",
  unpacking: "first, *rest = books",
  "spread arguments": "max(0, *pairs.values_list('id', flat=True))",
  "not in": "'Emma' not in pairs",
  "percent formatting": "'%s' % (books,)",
  "str.format": "'{}'.format(books)",
  "repr of a list that holds it": "repr([books])",
  "list +=": "shelf = []\nshelf += books",
  "list.extend": "[].extend(books)",
  "dict.update": "{}.update(pairs)",
  "a generator expression's first iterable": "(book for book in books)",
  enumerate: "enumerate(books)",
  "next of an iterator": "next(books.iterator())",
  "a consumed chain": "list(itertools.chain([], books))",
  "a consumed map": "list(map(desk.find, ['Emma']))",
  "a sort key": "sorted(['a', 'b'], key=lambda title: desk.stock())",
  "a custom queryset method through from_queryset": "Book.objects.thick().titles()",
  "an empty queryset joined to a real one": "list(Book.objects.none() | books)",
  "a raw queryset": "list(Book.objects.raw('select * from books_book'))",
  "a default reverse accessor": "Author(pk=1).output",
  "a named reverse accessor": "Author(pk=1).translations.exists()",
  "a many-to-many field": "Book(pk=1).translators.add(1)",
  "a foreign key from its id": "Book(author_id=1).author",
  "a callable field default": "Loan()",
  "a method, for a row with a key": "Book(pk=1).siblings()",
  "the user model": "get_user_model().objects.count()",
  "every model in the registry": "for model in apps.get_models():\n    model._default_manager.exists()",
  "a model from an app config": "apps.get_app_config('books').get_model('book').objects.thick().titles()",
  "content types": "ContentType.objects.get_for_model(Book)",
  "the current site": "Site.objects.get_current()",
  "a cursor by alias": "connections['default'].cursor()",
  "an atomic block": "with transaction.atomic():\n    pass",
  "a call of an atomic function": "@transaction.atomic\ndef work():\n    pass\nwork()",
  "a paginator's count": "Paginator(books, 5).count",
  "form choices": "forms.TypedMultipleChoiceField(choices=pairs)",
  "widget choices": "forms.RadioSelect(None, pairs)",
  "model field choices": "models.IntegerField(choices=pairs)",
  "a subclass that passes choices on": `
class Picker(forms.ChoiceField):
    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
Picker(choices=pairs)`,
  "a model choice field with eager choices": `
class Picker(forms.ModelChoiceField):
    to_field_name = None
    def eager(self):
        return [choice for choice in super()._get_choices()]
    choices = property(eager, forms.ChoiceField.choices.fset)
Picker(books)`,
  "serializer choices": "serializers.MultipleChoiceField(choices=pairs)",
  "serialized rows": "class Titles(serializers.Serializer):\n    pass\nTitles(books, many=True).data",
  "a filter set's rows": `
class Search(django_filters.FilterSet):
    class Meta:
        model = Book
        fields = ["title"]
len(Search({}).qs)`,
  "a factory's batch": "BookFactory.create_batch(2)",
  "a baked row": "baker.make(Author)",
  "a cached property":
    "class Shelf:\n    @cached_property\n    def size(self):\n        return desk.stock()\nShelf().size",
  "a class property": "class Shelf:\n    @classproperty\n    def size(cls):\n        return desk.stock()\nShelf.size",
  "a property's setter": `
class Shelf:
    @property
    def rows(self):
        return self._rows
    @rows.setter
    def rows(self, rows):
        self._rows = list(rows)
Shelf().rows = books`,
  "a descriptor":
    "class Count:\n    def __get__(self, obj, owner):\n        return desk.stock()\nclass Shelf:\n    size = Count()\nShelf.size",
  "a callable object": "class Count:\n    def __call__(self):\n        return desk.stock()\nCount()()",
  "an iterable object": "class Shelf:\n    def __iter__(self):\n        yield from books\nlist(Shelf())",
  __getattr__: "class Prefs:\n    def __getattr__(self, name):\n        return desk.stock()\nPrefs().colour",
  __init_subclass__: "class Base:\n    def __init_subclass__(cls):\n        desk.stock()\nclass Child(Base):\n    pass",
  "a metaclass": `
class Meta(type):
    def __init__(cls, name, bases, namespace):
        desk.stock()
class Shelf(metaclass=Meta):
    pass`,
  "super() across a diamond": `
class Root:
    def load(self):
        pass
class Left(Root):
    def load(self):
        super().load()
class Right(Root):
    def load(self):
        desk.stock()
class Both(Left, Right):
    pass
Both().load()`,
  "a dataclass's factory":
    "@dataclasses.dataclass\nclass Shelf:\n    size: int = dataclasses.field(default_factory=desk.stock)\nShelf()",
  "a called partial": "functools.partial(desk.find, 'Emma')()",
  "a wrapped function": `
def logged(function):
    @functools.wraps(function)
    def wrapper(*args, **kwargs):
        return function(*args, **kwargs)
    return wrapper
logged(desk.find)("Emma", search=True)`,
  "a generator context manager":
    "@contextlib.contextmanager\ndef audit():\n    yield\n    desk.stock()\nwith audit():\n    pass",
  "a coroutine that is run": "async def load():\n    return desk.stock()\nasyncio.run(load())",
  "a function from a table": "{'count': desk.stock}['count']()",
  "getattr with a known name": "getattr(Book.objects, 'count')()",
  "a lazily filled global": `
_size = None
def size():
    global _size
    if _size is None:
        _size = desk.stock()
    return _size
size()`,
  "a closure": "def counter(rows):\n    return lambda: len(rows)\ncounter(books)()",
  "a queryset returned through recursion":
    "def narrow(rows, n):\n    return narrow(rows.all(), n - 1) if n else rows\nlen(narrow(books, 1))",
  "an exception handler": "try:\n    {}['size']\nexcept KeyError:\n    desk.stock()",
  "a suppressed exception": "with contextlib.suppress(Exception):\n    desk.stock()",
  "an evaluated annotation": "def shelve(size: desk.stock()):\n    pass",
  "a walrus in a condition": "if (size := desk.stock()) > 1:\n    pass",
  "a match subject": "match desk.stock():\n    case _:\n        pass",
  "a chain of 300 calls": `${Array.from({ length: 300 }, (_, n) => `def f${n}():\n    return f${n + 1}()\n`).join("")}f300 = desk.stock\nf0()`,
  "a list that grows on forty undecided paths": `rows = [books]\nfor _ in (${"0, ".repeat(40)}):\n    if id(rows):\n        rows.insert(0, [])\nfor row in rows:\n    len(row)`,
  "a PyMySQL connection": "pymysql.connect(host='localhost')",
  "a psycopg connection": "psycopg.connect(host=os.getcwd())",
  "a statement on an SQLite file": "sqlite3.connect('shelf.db').cursor().execute('select 1')",
  "an engine's connection": `${SQLALCHEMY}engine.connect()`,
  "an engine's transaction": `${SQLALCHEMY}with engine.begin():\n    pass`,
  "a session's query": `${SQLALCHEMY}Session().query(one).limit(1).all()`,
  "a scoped session's statement": `${SQLALCHEMY}sqlalchemy.orm.scoped_session(Session).execute(sqlalchemy.select(one))`,
  create_all: `${SQLALCHEMY}sqlalchemy.orm.declarative_base().metadata.create_all(engine)`,
};

export const LEAVES_THE_DATABASE_ALONE = {
  "a serializer without an instance": checking(SERIALIZER, "self.instance", "read_only=True"),
  "a list of serializers without one": checking(SERIALIZER, "getattr(self, 'instance', None) is not None", "many=True"),
  "a serializer without a context": checking(SERIALIZER, "self.context.get('request') or 'view' in self.context"),
  "a serializer without data": checking(SERIALIZER, "hasattr(self, 'initial_data') or self.partial or self.parent"),
  "a serializer that is only read": checking(SERIALIZER, "not self.read_only", "read_only=True"),
  "an unbound form": checking("forms.Form", "self.is_bound or 'title' in self.data or self.initial or self.prefix"),
  "a model form with a new row": checking("forms.ModelForm", "self.instance.pk or not self.instance._state.adding"),
  "a filter set without a request": checking(FILTER_SET, "self.request or self.is_bound or self.data.get('title')"),
  "empty slices": "list(books[:0])\nbooks[2:2].count()\nbooks[:2][2:].exists()\nbooks[3:2:2]",
  "empty conditions": `
list(books.filter(Q(pk__in=[]) & Q(title='Emma')))
list(books.filter(Q() | Q(pk__in=[None]) | Q(('pages__in', ()))))
list(books.complex_filter(Q(pk__in=set())))`,
  "empty combinations":
    "list(books & books.none())\nlist(books.none() | books[:0])\nlist(Loan.objects.intersection(Loan.objects.none()))",
  "a row from nothing": "with contextlib.suppress(Book.DoesNotExist):\n    books.get(pk__in=[])",
  "a guard on nothing": "if books.none().exists() or books.none().first() or books.none():\n    desk.stock()",
  "writes of nothing": `
books.update()
books.filter(pk__in=[]).update(title='Emma')
books.bulk_create(objs=[])
Book(pk=1).save(update_fields=[])
Author(pk=1).book_set.add(*[])
Book(pk=1).translators.remove()`,
  "reads of nothing": `
books.in_bulk(id_list=[])
books.none().in_bulk([1])
Book(pk=1).refresh_from_db(fields=[])
ContentType.objects.get_for_models()`,
  "SQLite in memory, by a URI": "sqlite3.connect('file:shelf?mode=memory&cache=shared', uri=True).execute('select 1')",
  "a session that is configured for memory": session("'sqlite://'", CONFIGURED),
  "a scoped session that is configured for memory": session(
    "'sqlite+pysqlite:///:memory:?timeout=1'",
    "factory = scoped_session(sessionmaker())\nfactory.configure(bind=engine)\nfactory",
  ),
  "a session that is bound to memory as it is made": session("'sqlite:///'", "sessionmaker()(bind=engine)"),
  "a session on a connection to memory": session("sqlalchemy.make_url('sqlite://')", "Session(engine.connect())"),
  "a URL object for memory": session("sqlalchemy.URL.create('sqlite', database=':memory:')", "Session(engine)"),
  "a URL object without a database": session("sqlalchemy.engine.url.URL.create('sqlite')", "Session(engine)"),
  "an engine from a config for memory": "sqlalchemy.engine_from_config({'sqlalchemy.url': 'sqlite://'}).connect()",
  "a URI for memory": session("'sqlite:///file:shelf?mode=memory&uri=true'", "Session(engine)"),
  "a Flask application in memory": flaskApp(FLASK_IN_MEMORY),
  "a Flask application whose config class says memory": flaskApp(
    "class Config:\n    SQLALCHEMY_DATABASE_URI = 'sqlite://'\napp.config.from_object(Config)",
  ),
  "a model form that is given its row": `${LOAN_FORM}LoanForm(instance=Loan(ticket=1))`,
  "a base that is one of two, which may override": EITHER_DESK.replace("OVERRIDE", "def __init__(self): pass"),
  "an item that was replaced": "steps = ['a', desk.stock]\nsteps[-1] = int\nsteps[1]()",
  "splits with a limit": `
if 'a.b.c'.split('.', 1)[1] != 'b.c' or 'a.b.c'.rsplit('.', maxsplit=1)[0] != 'a.b' or len('a.b'.split('.', 5)) != 2:
    desk.stock()`,
  "a filter on nothing": "list(books.filter(pk__in=iter(())))\nlist(books.filter(pk__in=books.none().values('pk')))",
  "a slice": "books[:5][1:]",
  "the SQL of a queryset": "str(books.query)",
  "an identity test": "if books is not None:\n    pass",
  "a type test": "isinstance(books, models.QuerySet)",
  "an unconsumed chain": "itertools.chain(books)",
  "an unconsumed map": "map(desk.find, ['Emma'])",
  "a narrowed empty queryset": "Book.objects.none().filter(pages=1).values('id').count()",
  "a filter on an empty list": "list(books.filter(pk__in=[]))",
  "an empty bulk_create": "Book.objects.bulk_create([])",
  "a manager's own pure method": "Book.objects.describe()",
  "an unawaited query": "Book.objects.acount().close()",
  "a method, for a row without a key": "Book(title='Emma').siblings()",
  "a foreign key that was given": "Book(author=Author(name='Austen')).author.name",
  "a given value in place of a callable default": "Loan(ticket=1)",
  "a flag that skips the query": "desk.find('Emma', search=False)",
  "a flag in keywords": "desk.find('Emma', **{'search': False})",
  "a call that raises first": "try:\n    desk.find('')\nexcept ValueError:\n    pass",
  "a short circuit": "True or desk.stock()",
  "an empty loop": "for _ in ():\n    desk.stock()",
  "a loop that breaks first": "for _ in (1, 2):\n    break\n    desk.stock()",
  "an atomic function that is not called": "@transaction.atomic\ndef work():\n    pass",
  "lazy objects": "SimpleLazyObject(desk.stock)\nlazy(desk.summary, str)()",
  "a paginator": "Paginator(books, 5)",
  "callable choices": "forms.ChoiceField(choices=lambda: pairs)\nmodels.IntegerField(choices=lambda: pairs)",
  "model choice fields": "forms.ModelMultipleChoiceField(books).choices",
  "filter choices": `
class Search(django_filters.FilterSet):
    title = django_filters.ChoiceFilter(choices=pairs)
    book = django_filters.ModelChoiceFilter(queryset=books)`,
  "a factory that builds": "DraftFactory()\nBookFactory.build_batch(2)",
  "an override that does not query":
    "class Fake(desk.Desk):\n    def check_in(self, title):\n        pass\nFake().check_in('Emma')",
  "a property read from the class": "Author.output",
  "a name that a class body hides only from itself": `
def stock():
    return 0
class Shelf:
    stock = staticmethod(desk.stock)
    def size(self):
        return stock()
Shelf().size()`,
  "a replaced attribute": "desk_ = desk.Desk()\ndesk_.check_in = len\ndesk_.check_in('Emma')",
  "an unrelated objects attribute": "class Scene:\n    objects = {}\nScene.objects.get('tree')",
  "a deferred PyMySQL connection": "pymysql.connect(defer_connect=True)",
  "SQLite in memory": "sqlite3.connect(':memory:').execute('select 1')",
  "an engine, a session and a lazy query": `${SQLALCHEMY}Session().query(one).filter(one == 1)\nSession().commit()`,
  "an engine in memory": "sqlalchemy.MetaData().create_all(sqlalchemy.create_engine('sqlite://'))",
};

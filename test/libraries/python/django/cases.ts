/** Code for `fixtures/market`. Each case runs after `PRELUDE`, once as a module and once as a test. */
export const PRELUDE = `\
import asyncio, contextlib, os, unittest
from unittest import mock
import waffle
from constance import config
from django import forms, shortcuts
from django.contrib import auth
from django.contrib.auth.forms import AuthenticationForm, UserCreationForm
from django.contrib.auth.models import AnonymousUser, Group, User
from django.contrib.contenttypes.models import ContentType
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.middleware import SessionMiddleware
from django.contrib.sites.shortcuts import get_current_site
from django.core.cache import cache, caches
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import connection, models
from django.template import Context, Template
from django.template.loader import render_to_string
from django.test import Client, RequestFactory, SimpleTestCase, override_settings
from dynamic_preferences.registries import global_preferences_registry
from guardian import shortcuts as guardian
from rest_framework import serializers, validators
from stall.forms import *
from stall.models import *
from stall.serializers import *
growers = Grower.objects.all()
pairs = Grower.objects.values_list("id", "name")
rejected = lambda: unittest.TestCase().assertRaises(ValidationError)
`;

const awaited = (code: string) => `async def work():\n    ${code}\nasyncio.run(work())`;
const subclass = (base: string, body: string, use: string) =>
  `class Own(${base}):\n${body.replace(/^/gm, "    ")}\n${use}`;
const onInit = (base: string, change: string, use: string) =>
  subclass(base, `def __init__(self, *args, **kwargs):\n    super().__init__(*args, **kwargs)\n    ${change}`, use);
const SESSION_REQUEST = "request = RequestFactory().get('/')\nSessionMiddleware(id).process_request(request)\n";
const template = (source: string, more = "") => `Template("${source}").render(Context({'rows': growers, ${more}}))`;
const whenMock = (setUp: string, test: string) => `api = mock.Mock()\n${setUp}\nif ${test}:\n    growers.count()`;

export const QUERIES = {
  "a unique field": "Grower(name='Ann').full_clean()",
  "a unique field beside one that fails": "with rejected():\n    Grower(name='Ann', acres=0).full_clean()",
  "a unique field of unknown value": "Grower(name=os.name).full_clean()",
  "a key that has a default": "Receipt(text='Paid').full_clean()",
  "a key that was given": "Crop(pk=1, title='Kale').full_clean()",
  "a foreign key's id": "Crop(title='Kale', grower_id=1).clean_fields()",
  "a foreign key's saved row": "Crop(title='Kale', grower=Grower(pk=1)).full_clean()",
  "fields that are unique together": "Pitch(row='A', place=1).validate_unique()",
  "a check constraint": "with rejected():\n    Price(cents=0).full_clean()",
  "a unique constraint": "Badge(code='A').validate_constraints()",
  "a user's name": "User(username='ann', password='x').full_clean()",

  "a model form's unique field": "GrowerForm({'name': 'Ann'}).is_valid()",
  "a model form's errors": "GrowerForm(data={'name': 'Ann', 'email': 'bad'}).errors",
  "a model form with a prefix": "GrowerForm({'new-name': 'Ann'}, prefix='new').is_valid()",
  "a model form that is saved without committing": "GrowerForm({'name': 'Ann'}).save(commit=False)",
  "a model form's fields that are unique together": "PitchForm({'row': 'A', 'place': '1'}).is_valid()",
  "a chosen row": "CropForm({'grower': 1}).is_valid()",
  "chosen rows": "CropForm({'buyers': ['1']}).is_valid()",
  "a field's own clean method": "SignUpForm({'email': 'ann@example.com'}).is_valid()",
  "a form for a new user": "UserCreationForm({'username': 'ann'}).is_valid()",
  "a form from a factory": "forms.modelform_factory(Grower, fields=['name'])({'name': 'Ann'}).is_valid()",
  "a rendered select": "CropForm().as_p()",
  "a model form's choices": "list(CropForm().fields['grower'].choices)",
  "a saved row's many-to-many field": "CropForm(instance=Crop(pk=1))",
  "a model formset": "forms.modelformset_factory(Grower, fields=['name'])().forms",
  "choices that are assigned": "forms.ChoiceField().choices = pairs",
  "a group of choices": "forms.ChoiceField(choices=[('Growers', pairs)])",
  "a group of choices in a dict": "models.IntegerField(choices={'Growers': pairs})",
  "an enumeration of rows": "models.TextChoices('Names', pairs)",

  "a serializer's unique field": "GrowerSerializer(data={'name': 'far too long a name'}).is_valid()",
  "choices that a serializer's field assigns": onInit("serializers.ChoiceField", "self.choices = pairs", "Own([])"),
  "a serializer's related row": "CropSerializer(data={'grower': 1}).is_valid()",
  "a serializer's related rows": "CropSerializer(data={'buyers': [1]}).is_valid()",
  "a serializer's fields that are unique together": "PitchSerializer(data={'row': 'A', 'place': 1}).is_valid()",
  "a serializer's own validation": "SignUpSerializer(data={'email': 'ann@example.com'}).is_valid()",
  "a unique validator": subclass(
    "serializers.Serializer",
    "name = serializers.CharField(validators=[validators.UniqueValidator(growers)])",
    "Own(data={'name': 'Ann'}).is_valid()",
  ),
  "a row by its slug": subclass(
    "serializers.Serializer",
    "grower = serializers.SlugRelatedField(slug_field='name', queryset=growers)",
    "Own(data={'grower': 'Ann'}).is_valid()",
  ),

  "a permission": "User(pk=1).has_perm('stall.add_crop')",
  "several permissions": "User(id=1).has_perms(['stall.add_crop'])",
  "a superuser's list of permissions": "User(is_superuser=True).get_all_permissions()",
  credentials: "auth.authenticate(username='ann', password='secret')",
  "a login": `${SESSION_REQUEST}auth.login(request, User(pk=1))`,
  "a group by its natural key": "Group.objects.get_by_natural_key('staff')",
  "a saved session": `${SESSION_REQUEST}request.session.save()`,
  "a session with a key": "SessionStore('0123456789').get('basket')",
  "a client's session": "Client().session",
  "a view that changes its session": "Client().get('/remember/')",
  "a request's site": "get_current_site(None)",
  "a content type's row": "ContentType(app_label='stall', model='crop').get_object_for_this_type(pk=1)",
  "a cache in a table": "caches['table'].get('motto')",

  "a template's loop": "shortcuts.render(None, 'stall/names.html', {'rows': growers})",
  "a template's inherited block": "render_to_string('stall/base.html', {'spare': growers})",
  "a template that a block includes": "render_to_string('stall/grower_list.html', {'grower_list': growers})",
  "a template's test": template("{% if show %}{% if rows.exists %}!{% endif %}{% endif %}", "'show': True"),
  "a template's form": template("{% with it=form %}{{ it.as_p }}{% endwith %}", "'form': CropForm()"),
  "a form view's select": "Client().get('/crops/new/')",
  "a posted form": "Client().post('/growers/new/', {'name': 'Ann'})",
  "a login form": "AuthenticationForm(None, {'username': 'ann', 'password': 'secret'}).is_valid()",
  "the choices of a manager": "len(forms.ModelChoiceField(Grower.objects).choices)",
  "a queryset that is cached": "cache.set('growers', growers)",
  "a list view's template": "Client().get('/growers/')",

  "an asynchronous shortcut": awaited("await shortcuts.aget_list_or_404(Grower)"),
  "an asynchronous iterator": awaited("[grower async for grower in growers.aiterator()]"),
  "an asynchronous new user": awaited("await User.objects.acreate_user('ann')"),
  "an asynchronous permission": awaited("await User(pk=1).ahas_perm('stall.add_crop')"),
  "a paginator's pages": "list(Paginator(growers.order_by('pk'), 5))",
  "a default manager": "Grower._meta.default_manager.count()",
  "a relation's model": "Crop._meta.get_field('grower').related_model.objects.count()",
  "a descriptor's model": "Crop.buyers.field.remote_field.model.objects.count()",
  "a relation's choices": "Crop._meta.get_field('grower').get_choices()",
  "the next row by date": "Crop(pk=1, picked='2020-01-01').get_next_by_picked()",
  "the tables that exist": "connection.introspection.django_table_names(only_existing=True)",
  "the applied migrations":
    "from django.db.migrations.recorder import MigrationRecorder\nMigrationRecorder(connection).applied_migrations()",
  "a migration loader": "from django.db.migrations.loader import MigrationLoader\nMigrationLoader(connection)",

  "a constance key": "config.PAGE_SIZE",
  "a constance key by name": "getattr(config, 'PAGE_SIZE', 1)",
  "a constance key that is set": "config.PAGE_SIZE = 5",
  "a constance override": "from constance.test import override_config\nwith override_config(PAGE_SIZE=5):\n    pass",
  "a preference": "global_preferences_registry.manager()['motto']",
  "a singleton": "Hours.get_solo()",
  "a switch": "waffle.switch_is_active('sale')",
  "a flag's override": "from waffle.testutils import override_flag\nwith override_flag('sale', True):\n    pass",
  "a view behind a switch": "from waffle.decorators import waffle_switch\nwaffle_switch('sale')(id)(None)",
  "a tree that is rebuilt": "Aisle.objects.rebuild()",
  "a tree's roots": "list(Aisle.objects.root_nodes())",
  "a queryset's descendants": "Aisle.objects.filter(pk=1).get_descendants()",
  "a row's tags": "list(Crop(pk=1).tags.names())",
  "a model's tags": "list(Crop.tags.most_common())",
  "a permission that is assigned": "guardian.assign_perm('stall.add_crop', User(pk=1))",
  "a model's permissions": "guardian.get_perms_for_model(Crop)",

  "a mock's result": whenMock("api.load.return_value = {'id': 1}", "api.load() is not None"),
  "a mock's keywords": whenMock("api = mock.Mock(**{'user.is_staff': True})", "api.user.is_staff"),
  "a patch's result":
    "with mock.patch('os.getcwd', return_value='/'):\n    if os.getcwd() == '/':\n        growers.count()",
};

export const SENDS_NOTHING = {
  "a row with nothing unique": "Crop(title='Kale').full_clean()",
  "a unique field that is too long": "with rejected():\n    Grower(name='far too long a name').full_clean()",
  "a unique field that is blank": "with rejected():\n    Grower().full_clean()",
  "a unique field that is left out": "Grower(name='Ann').full_clean(exclude=['name'])",
  "a unique field that is not asked about": "Grower(name='Ann').full_clean(validate_unique=False)",
  "a unique field that is only cleaned": "Grower(name='Ann').clean_fields()",
  "a unique address that is malformed": "with rejected():\n    Grower(email='bad').full_clean()",
  "a unique check that is mocked":
    "with mock.patch.object(Grower, 'validate_unique'):\n    Grower(name='Ann').full_clean()",
  "a key that is not new": "crop = Crop(pk=1, title='Kale')\ncrop._state.adding = False\ncrop.full_clean()",
  "a foreign key's unsaved row": "Crop(title='Kale', grower=Grower()).full_clean()",
  "a foreign key that is left out": "Crop(title='Kale', grower_id=1).full_clean(exclude={'grower'})",
  "half of a unique pair": "Pitch(row='A').validate_unique()",
  "a unique pair that the model refuses": "with rejected():\n    Pitch(row='Z', place=1).full_clean()",
  "constraints that are not asked about": "Price(cents=1).full_clean(validate_constraints=False)",

  "an unbound model form": "GrowerForm().is_valid()",
  "a model form with no data": "GrowerForm({}).is_valid()",
  "a model form's value that is too long": "GrowerForm({'name': 'far too long a name'}).is_valid()",
  "a model form's data without its prefix": "GrowerForm({'name': 'Ann'}, prefix='new').is_valid()",
  "a model form that its model refuses": "PitchForm({'row': 'Z', 'place': 1}).is_valid()",
  "a model form with no row chosen": "CropForm({'title': 'Kale', 'grower': '', 'buyers': []}).is_valid()",
  "a clean method that skips its base's": subclass(
    "GrowerForm",
    "def clean(self):\n    return self.cleaned_data",
    "Own({'name': 'Ann'}).is_valid()",
  ),
  "a clean method that refuses the field": subclass(
    "GrowerForm",
    "def clean(self):\n    super().clean()\n    self.add_error('name', 'No')",
    "Own({'name': 'Ann'}).is_valid()",
  ),
  "a form without unique checks": subclass(
    "GrowerForm",
    "def validate_unique(self):\n    pass",
    "Own({'name': 'Ann'}).is_valid()",
  ),
  "a field that is deleted": onInit("GrowerForm", "del self.fields['name']", "Own({'name': 'Ann'}).is_valid()"),
  "a field that is popped": onInit("CropForm", "self.fields.pop('grower')", "Own({'grower': 1}).is_valid()"),
  "a field that is disabled": onInit(
    "CropForm",
    "self.fields['grower'].disabled = True",
    "Own({'grower': 1}).is_valid()",
  ),
  "a field with no rows": onInit(
    "CropForm",
    "self.fields['grower'].queryset = growers.none()",
    "Own({'grower': 1}).is_valid()",
  ),
  "a malformed address before a clean method": "SignUpForm({'email': 'bad'}).is_valid()",
  "a clean method that raises first": "SignUpForm({'email': 'ann@example.invalid'}).is_valid()",
  "a rendered form without relations": "str(GrowerForm())",
  "a rendered hidden input": subclass(
    "forms.Form",
    "grower = forms.ModelChoiceField(growers, widget=forms.HiddenInput)",
    "Own().as_p()",
  ),
  "a rendered select with choices of its own": onInit(
    "CropForm",
    "del self.fields['buyers']\n    self.fields['grower'].widget.choices = []",
    "Own().as_p()",
  ),
  "an unsaved row's many-to-many field": "CropForm(instance=Crop())",
  "a model formset of no rows": "forms.modelformset_factory(Grower, fields=['name'])(queryset=growers.none()).forms",

  "a unique value that its column cannot hold": subclass(
    "serializers.Serializer",
    "acres = serializers.CharField(validators=[validators.UniqueValidator(growers)])",
    "Own(data={'acres': 'many'}).is_valid()",
  ),
  "a serializer's field that has no request yet": onInit(
    "serializers.CharField",
    "if self.context.get('request'):\n        growers.count()",
    "Own()",
  ),
  "a field with lazy choices of its own": subclass(
    "forms.ChoiceField",
    "choices = property(lambda self: self.rows, lambda self, rows: setattr(self, 'rows', rows))",
    "Own(choices=pairs).choices = pairs",
  ),
  "a serializer with no data": "GrowerSerializer(data={}).is_valid()",
  "a serializer's blank value": "GrowerSerializer(data={'name': '', 'email': None}).is_valid()",
  "a serializer's empty relations": "CropSerializer(data={'title': 'Kale', 'grower': None, 'buyers': []}).is_valid()",
  "a serializer's malformed half of a pair": "PitchSerializer(data={'row': 'A', 'place': 'x'}).is_valid()",
  "a serializer's validation after a failed field": "SignUpSerializer(data={'email': 'bad'}).is_valid()",
  "a serializer's read-only field": subclass(
    "GrowerSerializer",
    "class Meta(GrowerSerializer.Meta):\n    read_only_fields = ['name']",
    "Own(data={'name': 'Ann'}).is_valid()",
  ),
  "a serializer without its validators": subclass(
    "GrowerSerializer",
    "class Meta(GrowerSerializer.Meta):\n    extra_kwargs = {'name': {'validators': []}}",
    "Own(data={'name': 'Ann'}).is_valid()",
  ),
  "a serializer that declares its unique field": subclass(
    "GrowerSerializer",
    "name = serializers.CharField()",
    "Own(data={'name': 'Ann'}).is_valid()",
  ),

  "a superuser's permission": "User(pk=1, is_superuser=True).has_perm('stall.add_crop')",
  "an inactive user's permission": "User(pk=1, is_active=False).has_perm('stall.add_crop')",
  "a permission for one object": "User(pk=1).has_perm('stall.add_crop', Crop())",
  "a cached permission": "user = User(pk=1)\nuser._perm_cache = set()\nuser.has_perm('stall.add_crop')",
  "an anonymous user's permission": "AnonymousUser().has_perm('stall.add_crop')",
  "credentials without a password": "auth.authenticate(username='ann')",
  "credentials for another backend":
    "with override_settings(AUTHENTICATION_BACKENDS=['django.contrib.auth.backends.BaseBackend']):\n    auth.authenticate(username='ann', password='secret')",
  "a new session": "session = SessionStore()\nsession['basket'] = session.get('basket')",
  "a view that reads its session": "Client().get('/recall/')",
  "a session in a cookie": `with override_settings(SESSION_ENGINE='django.contrib.sessions.backends.signed_cookies'):\n    Client().get('/remember/')`,
  "a cache in memory": "cache.get('motto')",
  "no keys from a cache in a table": "caches['table'].get_many([])",
  "the names of the models' tables": "connection.introspection.django_table_names()",
  "a migration loader without a connection":
    "from django.db.migrations.loader import MigrationLoader\nMigrationLoader(None)",

  "a template's replaced and unused blocks": "render_to_string('stall/grower_list.html', {'spare': growers})",
  "a template's other branch": template("{% if show %}{{ rows.count }}{% else %}!{% endif %}", "'show': False"),
  "a template's comparison": template("{% if show == 2 %}{{ rows.count }}{% endif %}", "'show': 1"),
  "a template's comment": template("{% comment %}{{ rows.count }}{% endcomment %}{{ rows.delete }}"),
  "a template's name that is bound again": template("{% now 'Y' as rows %}{{ rows|length }}"),
  "a form view without a select": "Client().get('/growers/new/')",
  "a posted form that is invalid": "Client().post('/growers/new/', {'name': ''})",
  "a form that is posted as JSON": "Client().post('/growers/new/', {'name': 'Ann'}, content_type='application/json')",
  "a login form without a password": "AuthenticationForm(data={'username': 'ann'}).is_valid()",
  "a constraint with its own validation": subclass(
    "models.UniqueConstraint",
    "def validate(self, *args, **kwargs):\n    pass",
    "class Sign(models.Model):\n    class Meta:\n        constraints = [Own(fields=['id'], name='own')]\nSign(id=1).validate_constraints()",
  ),
  "a list view whose template ignores its rows": "Client().get('/nobody/')",

  "constance's object": "settings = config",
  "the manager of preferences": "global_preferences_registry.manager()",
  "a switch that is mocked": "with mock.patch('waffle.switch_is_active'):\n    waffle.switch_is_active('sale')",
  "a switch whose model is mocked": "with mock.patch('waffle.models.Switch.get'):\n    waffle.switch_is_active('sale')",
  "a lazy tree": "Aisle.objects.root_nodes()",
  "lazy tags": "Crop.tags.most_common()\nCrop(pk=1).tags.names()",

  "a mock's result that rules it out": whenMock("api.load.return_value = None", "api.load() is not None"),
  "a mock's result that is replaced": whenMock("api.load.return_value = 1\napi.load.return_value = 0", "api.load()"),
};

/** These send nothing, but which way they go cannot be told. A module is reported for what it may do, and a test is not. */
export const UNDECIDED = {
  "a unique field that a validator may refuse": "with rejected():\n    Grower(name=os.name * 9).full_clean()",
  "a key that may be no number": "CropForm({'grower': 'x'}).is_valid()",
  "a key that is no UUID": subclass(
    "forms.Form",
    "receipt = forms.ModelChoiceField(Receipt.objects.all())",
    "Own({'receipt': '123'}).is_valid()",
  ),
  "a clean method that may raise first": subclass(
    "forms.Form",
    "code = forms.CharField()\ndef clean_code(self):\n    forms.IntegerField().clean(self.cleaned_data['code'])\n    growers.count()",
    "Own({'code': 'x'}).is_valid()",
  ),
  "a mock's side effect": whenMock("api.load.return_value = 1\napi.load.side_effect = [0]", "api.load()"),
  "a mock that is configured again": whenMock("api.return_value = 1\napi.configure_mock(return_value=0)", "api()"),
  "a mock's result that is set on one path": whenMock("if not os.name:\n    api.return_value = [1]", "api() == [1]"),
};

/** Requests through the test clients of Flask and FastAPI. */
import { describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";

/** Its database is in a folder that does not exist, so a test that reaches it fails. */
const SHOP = {
  "requirements.txt": "pytest\nSQLAlchemy\n",
  "pytest.ini": "[pytest]\npythonpath = .\n",
  "shop/db.py": `
    from sqlalchemy import create_engine, text
    from sqlalchemy.orm import sessionmaker
    engine = create_engine("sqlite:////absent/shop")
    Session = sessionmaker(engine)
    def fetch_rate():
        return Session().scalar(text("select 2"))
  `,
};
const ok = (request: string) => `assert client.${request}.status_code == 200`;

const FLASK = {
  python: "python",
  files: {
    "shop/__init__.py": `
      from flask import Flask
      def create_app():
          from shop.api import api
          app = Flask(__name__)
          app.register_blueprint(api, url_prefix="/v1")
          return app
    `,
    "shop/api/__init__.py": `
      from flask import Blueprint
      api = Blueprint("api", __name__, url_prefix="/api")
      from shop.api import routes
    `,
    "shop/api/routes.py": `
      from flask import abort, request
      from shop.api import api
      from shop.db import fetch_rate
      @api.get("/rates/<name>")
      def rate(name):
          if "key" not in request.args:
              return {"error": "no key"}, 400
          return {"rate": fetch_rate()}
      @api.get("/rates/names")
      def names():
          return ["euro"]
      @api.route("/rates/<name>", methods=["POST"])
      def ignore(name):
          return {}
    `,
    "tests/conftest.py": `
      import pytest
      from shop import create_app
      @pytest.fixture
      def client():
          app = create_app()
          app.config["TESTING"] = True
          with app.test_client() as client:
              yield client
    `,
  },
  reaches: { a_route: ok("get('/v1/rates/euro?key=1')") },
  doesNot: {
    a_refusal: "assert client.get('/v1/rates/euro').status_code == 400",
    a_literal_rule: ok("get('/v1/rates/names')"),
    another_method: ok("post('/v1/rates/euro')"),
    a_patch: `with mock.patch('shop.api.routes.fetch_rate', return_value=2): ${ok("get('/v1/rates/euro?key=1')")}`,
  },
};

/** The suite does not install FastAPI. Set `ORACLE_PYTHON` to a Python that has it, to confirm the verdicts. */
const FASTAPI = {
  python: process.env.ORACLE_PYTHON,
  files: {
    "shop/__init__.py": "",
    "shop/web.py": `
      from contextlib import asynccontextmanager
      from typing import Annotated
      from fastapi import APIRouter, BackgroundTasks, Depends, FastAPI
      from pydantic import BaseModel
      from sqlalchemy import text
      from shop.db import Session, fetch_rate
      def open_session():
          with Session() as session:
              yield session
      class Rates:
          def __init__(self, session=Depends(open_session)):
              self.session = session
          def current(self):
              return bool(self.session.scalar(text("select 2")))
      class Order(BaseModel):
          converts: bool = False
      router = APIRouter(prefix="/rates")
      @router.get("/{name}")
      async def rate(name: str, rates: Annotated[Rates, Depends()]):
          return rates.current()
      @router.post("/")
      def refresh(tasks: BackgroundTasks):
          tasks.add_task(fetch_rate)
      @router.put("/")
      def price(order: Order):
          return fetch_rate() if order.converts else 1
      @asynccontextmanager
      async def lifespan(app):
          fetch_rate()
          yield
      app = FastAPI(lifespan=lifespan)
      app.include_router(router, prefix="/v1")
    `,
    "tests/conftest.py": `
      import pytest
      from fastapi.testclient import TestClient
      from shop.web import app
      @pytest.fixture
      def client():
          yield TestClient(app)
          app.dependency_overrides.clear()
    `,
  },
  reaches: {
    a_dependency: ok("get('/v1/rates/euro')"),
    a_task: ok("post('/v1/rates/')"),
    a_late_patch: `with mock.patch('shop.web.open_session'): ${ok("get('/v1/rates/euro')")}`,
    a_lifespan: `from fastapi.testclient import TestClient\n    from shop.web import app\n    with TestClient(app): pass`,
    an_endpoint: "from shop import web\n    web.price(web.Order(converts=True))",
    an_async_client: `import asyncio, httpx
    from shop.web import app
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app=app), base_url="http://test")
    assert asyncio.run(client.get("/v1/rates/euro")).status_code == 200`,
  },
  doesNot: {
    an_override: `from shop import web\n    web.app.dependency_overrides[web.open_session] = lambda: mock.Mock()\n    ${ok("get('/v1/rates/euro')")}`,
    a_body: ok("put('/v1/rates/', json={})"),
    a_default: "from shop import web\n    web.price(web.Order())",
    a_coerced_field: "from shop import web\n    web.price(web.Order(converts='no'))",
  },
};

describe.each([
  ["Flask", FLASK],
  ["FastAPI", FASTAPI],
])("%s", (_, { python, files, reaches, doesNot }) => {
  const cases = Object.entries({ ...reaches, ...doesNot });
  const fileOf = (name: string) => `tests/unit/test_${name}.py`;
  const projectWith = (chosen: [string, string][]) =>
    makeProject({
      ...SHOP,
      ...files,
      ...Object.fromEntries(
        chosen.map(([name, code]) => [fileOf(name), `from unittest import mock\ndef test_it(client):\n    ${code}\n`]),
      ),
    });

  // Together they would make a suite that plainly uses its database.
  it.each(cases)("%s", async (name, code) => {
    const messages = await lint(projectWith([[name, code]]), { rule: "no-db-in-unit-test" });
    expect(messages.map(({ file }) => file)).toEqual(name in reaches ? [fileOf(name)] : []);
  });

  it.runIf(python)("agrees with pytest", () => {
    const { output } = run(projectWith(cases), `"${python}" -m pytest -q -rfE --tb=no -p no:django`, {
      COLUMNS: "250",
    });
    const failures = [...output.matchAll(/^(?:FAILED|ERROR) ([^\s:]+).*? - ([\w.]+)/gm)];
    expect(failures.map(([, file, cause]) => `${file} ${cause}`).sort(), output).toEqual(
      Object.keys(reaches)
        .map((name) => `${fileOf(name)} sqlalchemy.exc.OperationalError`)
        .sort(),
    );
  });
});

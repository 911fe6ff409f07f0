/** Where Nest will not start if a cycle hands it `undefined`. */
import type { Expression } from "../../../model/facts.js";
import type { Location } from "../../../model/location.js";
import { allStatements, dottedName, expressionsIn, expressionsOf } from "../../../model/walk.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import type { JavaScriptTool, Origin, Program } from "../application.js";
import { constructorTypes, decoratorsIn, importedAs, propertyIn } from "../decorators.js";

const COMMON = "@nestjs/common";
const BOOTSTRAPS = /^(NestFactory\.create(Microservice|ApplicationContext)?|CommandFactory\.run)$/;

const LISTS = {
  imports: (module: string) => `Nest cannot create the ${module} instance`,
  providers: (module: string) => `A circular dependency has been detected inside ${module}`,
  controllers: () => "TypeError: Cannot read properties of undefined (reading 'name')",
  exports: () => "TypeError: Cannot read properties of undefined (reading 'provide')",
};
type List = keyof typeof LISTS;

const NO_ENTITY = "A circular dependency has been detected inside @InjectRepository()";

/** These check their arguments at once. */
const ENHANCERS = new Map([
  ["UseGuards", "guard"],
  ["UseInterceptors", "interceptor"],
  ["UsePipes", "pipe"],
  ["UseFilters", "filter"],
]);

const itemsOf = (list: Expression | false | undefined) => (list && list.kind === "sequence" ? list.items : []);

/** Follows the modules from the one that the program starts. Nest never looks at a class that none of them lists. */
class Registry {
  readonly refusals = new Map<string, string>();
  readonly #seen = new Set<string>();
  readonly #pending: (() => void)[] = [];

  constructor(private readonly program: Program) {
    for (const file of program.entryFiles) {
      for (const call of expressionsIn(allStatements(this.#factsOf(file).body))) {
        const root = call.kind === "call" && BOOTSTRAPS.test(dottedName(call.callee) ?? "") && call.args[0]?.value;
        if (root) this.#visit(file, root, "imports", "");
      }
    }
    for (const next of this.#pending) next();
  }

  #factsOf(file: string) {
    return javascriptFacts(this.program.workspace, file);
  }

  #refuse(file: string, read: Expression | undefined, message: string): void {
    if (read && dottedName(read) !== undefined) this.refusals.set(`${file}:${read.end}`, message);
  }

  #visit(file: string, entry: Expression, list: List, module: string): void {
    const visit = (inner: Expression | undefined) => {
      if (inner) this.#visit(file, inner, list, module);
    };
    if (entry.kind === "sequence") {
      for (const item of entry.items) {
        this.#refuse(file, item, LISTS[list](module));
        visit(item.kind === "spread" ? item.value : item);
      }
    } else if (entry.kind === "call") {
      const { callee, args } = entry;
      const thunk = importedAs(this.#factsOf(file), dottedName(callee) ?? "").name === "forwardRef" && args[0]?.value;
      if (thunk && thunk.kind === "lambda") visit(thunk.definition.body.flatMap(expressionsOf)[0]);
      // `Mail.forRoot()` names its own class as the module.
      else if (list === "imports" && callee.kind === "attribute" && callee.name !== "filter") visit(callee.object);
      else visit(propertyIn(entry, "useClass"));
      const injected = list === "providers" && propertyIn(entry, "useFactory") && propertyIn(entry, "inject");
      for (const token of itemsOf(injected)) this.#refuse(file, token, "Nest can't resolve dependencies");
      const entities = dottedName(callee) === "TypeOrmModule.forFeature" && args[0]?.value;
      for (const entity of itemsOf(entities)) this.#refuse(file, entity, NO_ENTITY);
    } else {
      const origin = this.program.originOf(file, dottedName(entry) ?? "");
      const key = `${list} ${origin?.file ?? ""} ${origin?.name ?? ""}`;
      if (!origin || this.#seen.has(key)) return;
      this.#seen.add(key);
      this.#pending.push(() => {
        this.#visitDeclaration(origin, list, module);
      });
    }
  }

  #visitDeclaration({ file, name }: Origin, list: List, module: string): void {
    const facts = this.#factsOf(file);
    const values = facts.body.flatMap((each) =>
      each.kind === "assign" && each.targets.some((target) => dottedName(target) === name) ? (each.value ?? []) : [],
    );
    if (values[0] && values.length === 1) this.#visit(file, values[0], list, module);
    if (list === "exports") return;
    const decorators = decoratorsIn(facts).filter(({ owner }) => owner === name);
    const [metadata] = decorators.find((each) => each.name === "Module" && each.from === COMMON)?.args ?? [];
    for (const key of list === "imports" ? (Object.keys(LISTS) as List[]) : []) {
      const listed = propertyIn(metadata, key);
      if (listed) this.#visit(file, listed, key, name);
    }
    for (const [position, type] of (constructorTypes(facts).get(name) ?? []).entries()) {
      const [own, ...others] = decorators.filter(({ parameter }) => parameter === position);
      const token = !own ? type : own.name === "Inject" && others.length === 0 ? own.args[0] : undefined;
      this.#refuse(file, token, `Nest can't resolve dependencies of the ${name}`);
    }
  }
}

function refusedArgument({ workspace }: Program, { file, span }: Location): string | undefined {
  for (const { name, from, args, owner } of decoratorsIn(javascriptFacts(workspace, file))) {
    if (!args.some((each) => each.end === span.end && dottedName(each) !== undefined)) continue;
    const kind = from === COMMON ? ENHANCERS.get(name) : undefined;
    if (kind !== undefined) return `Invalid ${kind} passed to @${name}() decorator (${owner})`;
    if (from === "@nestjs/typeorm" && name === "InjectRepository" && args[0]?.end === span.end) return NO_ENTITY;
  }
  return undefined;
}

export const nestContainer: JavaScriptTool = {
  name: "Nest",
  packages: ["@nestjs/core", COMMON],
  refusals(program) {
    const { refusals } = new Registry(program);
    return (read) => refusedArgument(program, read) ?? refusals.get(`${read.file}:${read.span.end}`);
  },
};

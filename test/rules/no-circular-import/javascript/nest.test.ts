import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { makeProject, repository, run } from "../../../support/project.js";
import { analyse } from "./support.js";

const HEAD = `import { Controller, forwardRef, Inject, Injectable, Module, Optional, UseGuards } from "@nestjs/common";\n`;
const SERVICE = (parameter: string) => `@Injectable() export class Shop { constructor(${parameter}) {} }`;
const PROVIDING = (provider: string) =>
  `@Module({ imports: [forwardRef(() => Late)], providers: [${provider}] }) export class Early {}`;

/** Each is the code of a module that runs before `Late` and `Clock` exist. */
const REFUSED = {
  imports: "@Module({ imports: [Late] }) export class Early {}",
  providers: "@Module({ providers: [Clock] }) export class Early {}",
  controllers: "@Module({ controllers: [Clock] }) export class Early {}",
  exports: "@Module({ exports: [Clock] }) export class Early {}",
  spread: "const all = [Late];\n@Module({ imports: [...all] }) export class Early {}",
  parameter: `${SERVICE("clock: Clock")}\n${PROVIDING("Shop")}`,
  token: `${SERVICE("@Inject(Clock) clock: object")}\n${PROVIDING('{ provide: "shop", useClass: Shop }')}`,
  factory: PROVIDING('{ provide: "shop", useFactory: () => 1, inject: [Clock] }'),
  guard: "@UseGuards(Clock) @Controller() class Shop {}\n@Module({}) export class Early {}",
};
const ACCEPTED = {
  forward: `${SERVICE("@Inject(forwardRef(() => Clock)) clock: Clock")}\n${PROVIDING("Shop")}`,
  optional: `${SERVICE("@Optional() clock: Clock")}\n${PROVIDING("Shop")}`,
  unlisted: `${SERVICE("clock: Clock")}\n@Module({ imports: [Late] }) export class Idle {}\n@Module({}) export class Early {}`,
  replaced: `${SERVICE("clock: Clock")}\n${PROVIDING("{ provide: Shop, useValue: 1 }")}`,
  filtered: "@Module({ imports: [Late].filter(Boolean) }) export class Early {}",
};

const compilerOptions = {
  module: "commonjs",
  target: "es2022",
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};
const filesOf = (name: string, code: string) => ({
  [`${name}/package.json`]: JSON.stringify({ scripts: { start: "nest start" }, dependencies: { "@nestjs/core": "*" } }),
  [`${name}/src/main.ts`]: `import { NestFactory } from "@nestjs/core";\nimport { Late } from "./late";
    export const start = () => NestFactory.createApplicationContext(Late, { logger: false, abortOnError: false });`,
  [`${name}/src/late.ts`]: `${HEAD}import { Early } from "./early";\n@Injectable() export class Clock {}
    @Module({ imports: [Early], providers: [Clock], exports: [Clock] }) export class Late {}`,
  [`${name}/src/early.ts`]: `${HEAD}import { Clock, Late } from "./late";\n${code}`,
});

describe("Nest, given undefined", () => {
  const cases = Object.entries({ ...REFUSED, ...ACCEPTED });
  let verdicts: Record<string, string | null>;
  let errors: ReturnType<typeof analyse>["errors"];

  beforeAll(() => {
    const sources: Record<string, string> = Object.assign({}, ...cases.map(([name, code]) => filesOf(name, code)));
    errors = analyse(makeProject({ ...sources, "tsconfig.json": JSON.stringify({ compilerOptions }) })).errors;
    const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, ".");
    const compiled = Object.entries(sources)
      .filter(([file]) => file.endsWith(".ts"))
      .map(([file, text]) => [file.replace(/ts$/, "js"), ts.transpile(text, options)]);
    const root = makeProject({
      ...Object.fromEntries(compiled),
      "all.js": `(async () => {
        const verdicts = {};
        for (const name of process.argv.slice(2))
          try { await require("./" + name + "/src/main").start(); verdicts[name] = null; }
          catch (error) { verdicts[name] = String(error); }
        console.log(JSON.stringify(verdicts));
      })();`,
    });
    fs.symlinkSync(path.join(repository, "node_modules"), path.join(root, "node_modules"), "junction");
    verdicts = JSON.parse(run(root, `node all.js ${cases.map(([name]) => name).join(" ")}`).stdout);
  });

  const errorsOf = (name: string) => errors.filter(({ file }) => file.startsWith(`${name}/`));

  it.each(Object.keys(REFUSED))("does not start with it in %s", (name) => {
    expect(errorsOf(name)).toMatchObject([{ start: `Running ${name}/src/main.ts`, file: `${name}/src/early.ts` }]);
    expect(verdicts[name]).toContain(errorsOf(name)[0].exception);
  });

  // From the source of `getRepositoryToken` in @nestjs/typeorm.
  it.each([
    "@Module({ imports: [TypeOrmModule.forFeature([Clock])] }) export class Early {}",
    `${SERVICE("@InjectRepository(Clock) clocks: object")}\n@Module({}) export class Early {}`,
  ])("does not take it for an entity in %s", (code) => {
    const files = filesOf("a", `import { InjectRepository, TypeOrmModule } from "@nestjs/typeorm";\n${code}`);
    expect(
      analyse(makeProject({ ...files, "tsconfig.json": JSON.stringify({ compilerOptions }) })).errors,
    ).toMatchObject([
      { file: "a/src/early.ts", exception: "A circular dependency has been detected inside @InjectRepository()" },
    ]);
  });

  it.each(Object.keys(ACCEPTED))("starts if it is %s", (name) => {
    expect([verdicts[name], errorsOf(name)]).toEqual([null, []]);
  });
});

/** A client of `hermetic server` with whatever capabilities a test gives it. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-jsonrpc/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { expect } from "vitest";
import { repository } from "./project.js";

export const FULL_CLIENT = {
  textDocument: { codeAction: { dataSupport: true, resolveSupport: { properties: ["edit"] } } },
  workspace: {
    applyEdit: true,
    workspaceFolders: true,
    workspaceEdit: { documentChanges: true, resourceOperations: ["create", "rename"] },
  },
};

export const uriOf = (...parts: string[]) => pathToFileURL(path.join(...parts)).href;

/** The server speaks when it is ready, so a test says what it is waiting for. */
export const eventually = (look: () => unknown) => expect.poll(look, { timeout: 60_000, interval: 20 });

const BUNDLED = [process.execPath, path.join(repository, "dist/src/cli/main.js")];

export async function startClient(folders: string[], capabilities: object = FULL_CLIENT, env = {}, command = BUNDLED) {
  const [program, ...args] = command;
  const server = spawn(program, [...args, "server", "--stdio"], { cwd: "/", env: { ...process.env, ...env } });
  const outgoing = new PassThrough();
  outgoing.pipe(server.stdin);
  const connection = createMessageConnection(server.stdout, outgoing);
  const buffers = new Map();
  const seen = { messages: [] as string[], log: [] as string[], requests: [], faults: [], stderr: "" };

  server.stderr.on("data", (text) => (seen.stderr += text));
  connection.onError((fault) => seen.faults.push(fault));
  connection.onNotification("window/showMessage", ({ message }) => void seen.messages.push(message));
  connection.onNotification("window/logMessage", ({ message }) => void seen.log.push(message));
  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    buffers.get(params.uri)?.published.push(params);
  });
  connection.onRequest("workspace/applyEdit", async ({ edit }) => (await apply(edit), { applied: true }));
  connection.onRequest((method, params) => (seen.requests.push({ method, params }), null));
  connection.listen();

  const workspaceFolders = folders.map((folder) => ({ uri: uriOf(folder), name: path.basename(folder) }));
  await connection.sendRequest("initialize", { processId: process.pid, rootUri: null, workspaceFolders, capabilities });
  await connection.sendNotification("initialized", {});

  /** Applies the edits to open files, whatever their version, as a careless editor would. */
  async function apply({ documentChanges, changes = {} }) {
    const all = documentChanges?.map((it) => [it.textDocument?.uri, it.edits]) ?? Object.entries(changes);
    for (const [uri, edits] of all) {
      const buffer = buffers.get(uri);
      await buffer?.type(TextDocument.applyEdits(TextDocument.create(uri, "", 0, buffer.text), edits));
    }
  }

  async function open(file: string, { text = fs.readFileSync(file, "utf8"), uri = uriOf(file) } = {}) {
    const buffer = {
      uri,
      text,
      version: 1,
      published: [],

      /** Undefined until the server has spoken of this version. */
      get diagnostics() {
        const last = buffer.published.at(-1);
        return last && (last.version ?? buffer.version) === buffer.version ? last.diagnostics : undefined;
      },
      codes: () => buffer.diagnostics?.map(({ code, message }) => code?.replace("hermetic/", "") ?? message),

      type(typed: string) {
        buffer.text = typed;
        const change = { textDocument: { uri, version: ++buffer.version }, contentChanges: [{ text: typed }] };
        return connection.sendNotification("textDocument/didChange", change);
      },
      close: () => connection.sendNotification("textDocument/didClose", { textDocument: { uri } }),

      /** For one line, counted from 0, or else for all. */
      actions({ line, only }: { line?: number; only?: string[] } = {}) {
        const range = { start: { line: line ?? 0, character: 0 }, end: { line: line ?? 9999, character: 0 } };
        const request = { textDocument: { uri }, range, context: { diagnostics: [], only } };
        return connection.sendRequest("textDocument/codeAction", request);
      },
      async choose(title: RegExp, where = {}) {
        const actions = await buffer.actions(where);
        const action = actions.find((offered) => title.test(offered.title));
        if (!action) throw new Error(`No ${title} among: ${actions.map((offered) => offered.title).join("; ")}`);
        return carryOut(action);
      },
    };
    buffers.set(uri, buffer);
    await connection.sendNotification("textDocument/didOpen", {
      textDocument: { uri, languageId: "", version: 1, text },
    });
    return buffer;
  }

  /** Gives the action's edit, if it has one. */
  async function carryOut(offered) {
    const { edit, command } = offered.data ? await connection.sendRequest("codeAction/resolve", offered) : offered;
    if (edit) await apply(edit);
    if (command) await connection.sendRequest("workspace/executeCommand", command);
    return edit;
  }

  /** The server gets all that is sent in one write, however busy the machine is. */
  async function atOnce(send: () => Promise<unknown>) {
    server.stdin.cork();
    await send();
    await setImmediate();
    server.stdin.uncork();
  }

  async function closeAll() {
    for (const buffer of buffers.values()) await buffer.close();
    buffers.clear();
    seen.messages.length = seen.log.length = 0;
  }

  /** Gives the exit code, once the analysis has ended too. */
  async function stop() {
    const closed = once(server, "close");
    await connection.sendRequest("shutdown");
    await connection.sendNotification("exit");
    const [code] = await closed;
    connection.dispose();
    return code;
  }

  return { connection, seen, open, carryOut, atOnce, closeAll, stop };
}

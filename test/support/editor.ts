/** As much of an editor as it takes to drive the real ESLint language server. */
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-jsonrpc/node.js";
import { repository } from "./project.js";

const SERVER = path.join(repository, "node_modules/vscode-langservers-extracted/bin/vscode-eslint-language-server");

function applyEdits(text: string, edits) {
  const lines = text.split(/(?<=\n)/);
  const offsetOf = ({ line, character }) => lines.slice(0, line).join("").length + character;
  return edits
    .map(({ range, newText }) => ({ start: offsetOf(range.start), end: offsetOf(range.end), newText }))
    .sort((a, b) => b.start - a.start)
    .reduce((edited, { start, end, newText }) => edited.slice(0, start) + newText + edited.slice(end), text);
}

export async function startEditor(root: string) {
  const workspaceFolder = { uri: pathToFileURL(root).href, name: "project" };
  const settings = {
    validate: "on",
    workspaceFolder,
    nodePath: null,
    onIgnoredFiles: "off",
    rulesCustomizations: [],
    experimental: { useFlatConfig: false },
    problems: { shortenToSingleLine: false },
    codeActionOnSave: { mode: "all" },
    codeAction: { disableRuleComment: { enable: true, location: "separateLine" }, showDocumentation: { enable: true } },
  };
  // An editor does not start its servers in the project's folder.
  const server = spawn(process.execPath, [SERVER, "--stdio"], { cwd: "/", stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const buffers = new Map();
  const complaints: string[] = [];

  connection.onRequest("workspace/configuration", ({ items }) => items.map(() => settings));
  connection.onRequest("workspace/applyEdit", async ({ edit }) => {
    for (const { textDocument, edits } of edit.documentChanges) {
      const buffer = buffers.get(textDocument.uri);
      await buffer.type(applyEdits(buffer.text, edits));
    }
    return { applied: true };
  });
  connection.onRequest((method, params) => void complaints.push(`${method} ${JSON.stringify(params)}`));
  connection.onNotification("window/logMessage", ({ type, message }) => void (type === 1 && complaints.push(message)));
  connection.listen();

  const capabilities = { workspace: { configuration: true, applyEdit: true } };
  await connection.sendRequest("initialize", { processId: process.pid, rootUri: workspaceFolder.uri, capabilities });
  await connection.sendNotification("initialized", {});

  async function open(file: string) {
    const uri = pathToFileURL(path.join(root, file)).href;
    let version = 1;
    const buffer = {
      text: fs.readFileSync(path.join(root, file), "utf8"),

      /** Replaces the text without saving it. */
      type(text: string) {
        buffer.text = text;
        const textDocument = { uri, version: ++version };
        return connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
      },

      async diagnostics() {
        const { items } = await connection.sendRequest("textDocument/diagnostic", { textDocument: { uri } });
        // A server that failed also answers with no diagnostics.
        if (complaints.length > 0) throw new Error(complaints.join("\n"));
        return items;
      },

      /** Picks one of a diagnostic's code actions by its title. */
      async choose(diagnostic, title: RegExp) {
        const request = { textDocument: { uri }, range: diagnostic.range, context: { diagnostics: [diagnostic] } };
        const actions = await connection.sendRequest("textDocument/codeAction", request);
        const action = actions.find((offered) => title.test(offered.title));
        if (!action) throw new Error(`No ${title} among: ${actions.map((offered) => offered.title).join("; ")}`);
        await connection.sendRequest("workspace/executeCommand", action.command);
      },
    };
    buffers.set(uri, buffer);
    const textDocument = { uri, languageId: "python", version, text: buffer.text };
    await connection.sendNotification("textDocument/didOpen", { textDocument });
    return buffer;
  }

  function stop() {
    connection.dispose();
    server.kill();
  }

  return { open, stop };
}

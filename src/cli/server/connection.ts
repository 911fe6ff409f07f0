/** Joins the protocol's messages to the checker and the code actions. */
import {
  CodeActionKind,
  createConnection,
  DidChangeWatchedFilesNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type ClientCapabilities,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { manifest } from "../../eslint/manifest.js";
import { Checker } from "./checker.js";
import { CodeActions, COMMANDS } from "./code-actions.js";
import { FIX_ALL_KIND } from "./offers.js";
import { OpenFiles, pathOf } from "./open-files.js";
import { WATCHED_NAMES } from "./surroundings.js";

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL_KIND], resolveProvider: true },
  executeCommandProvider: { commands: Object.values(COMMANDS) },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** The editor's watchers only bring the news sooner than the checker's own look at the disk. */
const WATCHERS = ["**/*.{py,js,jsx,mjs,cjs,ts,tsx,mts,cts,vue,svelte}", `**/{${WATCHED_NAMES.join(",")}}`].map(
  (globPattern) => ({ globPattern }),
);

export function serve(): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const openFiles = new OpenFiles(documents);
  const checker = new Checker(connection, openFiles);
  const pathsOf = (folders: { uri: string }[]) => folders.flatMap(({ uri }) => pathOf(uri) ?? []);
  let client: ClientCapabilities = {};

  connection.onInitialize((params) => {
    client = params.capabilities;
    // Editors that know only one folder still send it under this older name.
    const { rootUri } = params as { rootUri?: string | null };
    const folders = params.workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []);
    for (const folder of pathsOf(folders)) openFiles.folders.add(folder);
    const actions = new CodeActions(connection, checker, client);
    connection.onCodeAction((request) => actions.list(request));
    connection.onCodeActionResolve((action) => actions.resolve(action));
    connection.onExecuteCommand((request, token) => actions.execute(request, token));
    return { capabilities: CAPABILITIES, serverInfo: { name: "hermetic", version: manifest.version } };
  });

  connection.onInitialized(() => {
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: WATCHERS }).catch(() => undefined);
    }
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      for (const folder of pathsOf(removed)) openFiles.folders.delete(folder);
      for (const folder of pathsOf(added)) openFiles.folders.add(folder);
      checker.noteChange();
    });
  });

  documents.onDidChangeContent(({ document }) => {
    checker.noteChange(document.uri);
  });
  documents.onDidClose(({ document }) => {
    checker.noteClosed(document.uri);
  });
  documents.onDidSave(() => {
    checker.noteDiskChange();
  });
  connection.onDidChangeWatchedFiles(() => {
    checker.noteDiskChange();
  });
  connection.onShutdown(() => {
    checker.stop();
  });

  documents.listen(connection);
  connection.listen();
}

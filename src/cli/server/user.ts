import { MessageType, ShowMessageNotification, type Connection } from "vscode-languageserver";

/** The library's own `showErrorMessage` is a request, which some editors turn into a prompt. */
export function tell(connection: Connection, type: "Error" | "Warning", message: string): void {
  void connection.sendNotification(ShowMessageNotification.type, {
    type: MessageType[type],
    message: `hermetic: ${message}`,
  });
}

const SHOW_AFTER_MS = 1000;

/** Shows the editor's sign of progress once the work has proved long. */
export async function withProgress<T>(connection: Connection, message: string, work: () => Promise<T>): Promise<T> {
  let shown: Promise<{ done(): void } | undefined> | undefined;
  const timer = setTimeout(() => {
    shown = connection.window.createWorkDoneProgress().then(
      (progress) => {
        progress.begin("hermetic", undefined, message);
        return progress;
      },
      () => undefined,
    );
  }, SHOW_AFTER_MS);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    void shown?.then((progress) => progress?.done());
  }
}

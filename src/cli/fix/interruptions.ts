import { setImmediate } from "node:timers/promises";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** Holds back Ctrl-C and its kin until an action is over, and then lets the signal end the process. */
export async function withoutInterruption(action: () => void): Promise<void> {
  const received: NodeJS.Signals[] = [];
  const hold = (signal: NodeJS.Signals) => received.push(signal);
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    action();
  } finally {
    // Node hands signals over when it polls, which it is sure to do between two of these.
    await setImmediate();
    await setImmediate();
    for (const signal of SIGNALS) process.off(signal, hold);
    if (received[0]) process.kill(process.pid, received[0]);
  }
}

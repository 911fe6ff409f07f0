/** Crashes in import cycles as findings, for any language. */
import type { Finding } from "../../model/finding.js";
import { describeCycle, type Crash } from "../../loading/cycles.js";

/** Without the guess at a cycle that Python adds, since the message names the cycle. */
export function briefly(exception: string): string {
  return exception.replace(" (most likely due to a circular import)", "");
}

export function crashFinding<MessageId extends string>(
  messageId: MessageId,
  crash: Crash,
  data = {},
): Finding<MessageId> {
  const { start, exception, cycle, read } = crash;
  return {
    messageId,
    data: { start, exception, error: briefly(exception), cycle: describeCycle(cycle), ...data },
    span: read.span,
    trace: cycle.trace,
  };
}

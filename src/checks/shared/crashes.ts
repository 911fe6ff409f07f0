/** Crashes in import cycles as findings, for any language. */
import type { Finding } from "../../model/finding.js";
import { describeCycle, type Crash } from "../../loading/cycles.js";

export function crashFinding<MessageId extends string>(
  messageId: MessageId,
  crash: Crash,
  data = {},
): Finding<MessageId> {
  const { start, exception, cycle, read } = crash;
  return {
    messageId,
    data: { start, exception, cycle: describeCycle(cycle), ...data },
    span: read.span,
    trace: cycle.trace,
  };
}

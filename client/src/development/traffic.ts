import type { DevelopmentSettings } from "./settings";

/** Sees each message of a connection, and passes it on when it likes. */
type Tap = (message: string, pass: (message: string) => void, isOutgoing?: boolean) => void;

/** By type, as docs/protocol.md lists them. */
const SENT = ["hello", "ping", "ack", "goodbye", "join", "leave", "event", "result", "cancel"];
const RECEIVED = ["welcome", "ping", "ack", "close", "reply", "failure", "push", "end", "call", "cancel"];

export function watchTraffic(connection: object, settings: DevelopmentSettings): void {
  const [up, down] = [delayLine(settings), delayLine(settings)];
  (connection as { tap?: Tap }).tap = (message, pass, isOutgoing) => {
    if (isOutgoing && settings.log) log(message, "↑", SENT);
    (isOutgoing ? up : down)(() => {
      if (!isOutgoing && settings.log) log(message, "↓", RECEIVED);
      pass(message);
    });
  };
}

/** Holds each step for half the latency. Steps keep their order even when that is lowered meanwhile. */
function delayLine(settings: DevelopmentSettings): (step: () => void) => void {
  const waiting: (() => void)[] = [];
  return (step) => {
    if (!settings.latency && !waiting.length) return step();
    waiting.push(step);
    setTimeout(() => waiting.shift()?.(), settings.latency / 2);
  };
}

function log(message: string, arrow: string, names: string[]): void {
  for (const line of message.split("\n").filter(Boolean)) {
    const [type, ...items] = JSON.parse(line);
    const name = names[type] ?? `frame ${type}`;
    if (name !== "ping" && name !== "ack") console.log(`Tandem ${arrow} ${name}, ${new Blob([line]).size} B`, ...items);
  }
}

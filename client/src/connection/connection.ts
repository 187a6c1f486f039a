import { backoff } from "./backoff";
import { Liveness } from "./liveness";
import { PART_LENGTH, splitFrame } from "./parts";
import {
  ACK,
  type Close,
  END,
  type End,
  FAILURE,
  type Failure,
  type Frame,
  GOODBYE,
  HELLO,
  type Json,
  PING,
  PUSH,
  REPLY,
  VERSION,
  type Welcome,
} from "./protocol";
import { type Answer, type Entry, ResumeLog } from "./resume-log";
import type { Transport, TransportListener, TransportOptions } from "./transport";
import { TransportChoice } from "./transport-choice";

export interface ConnectionOptions extends TransportOptions {
  /** What the server's connect callback receives. A function is asked anew for each transport. */
  params?: object | (() => object);
  /** @internal The tag of the user whom the page was rendered for. */
  user?: string;
}

/** A connection that is `disconnected` keeps trying. One that is `closed` has stopped, until something joins. */
export type ConnectionState = "connecting" | "connected" | "disconnected" | "closed";

/** @internal A join, as its connection sees it. */
export interface Member {
  readonly hasUnanswered: boolean;
  joined(): void;
  pushed(name: string, body: Json, binary: boolean): void;
  ended(end: End): void;
  rejoin(): void;
  end(reason: Failure): void;
}

const CONNECT_TIMEOUT = 15_000;
const FALL_BACK_AFTER = 5000;
/** The most that a frame holds besides its items. */
const FRAME_HEAD = 40;
/** An ack is due once this much has come from the server, where a frame counts as at least `SMALLEST_FRAME`. */
const ACK_AFTER = 32_768;
const SMALLEST_FRAME = 512;

/** Delivers numbered frames once and in order, over as many transports as that takes. It opens when first used. */
export class Connection {
  state: ConnectionState = "closed";
  readonly listeners = new Set<(state: ConnectionState, reason?: Failure) => void>();
  /** @internal */
  readonly joins = new Map<number, Member>();
  /** @internal Joins that were left, and still want the bodies that the server sent them before it knew. */
  readonly leftJoins = new Map<number, (body: Json) => void>();
  /** The last join number given out. */
  lastJoin = 0;
  /** The server's last welcome, for as long as its connection may be resumed. */
  welcome?: Welcome;
  /** Takes the server's calls and their cancellations. */
  onCall?: (frame: Frame) => void;
  /** @internal Set in Development: sees each whole frame, and passes it on when it likes. */
  tap = (message: string, pass: (message: string) => void, _isOutgoing?: boolean): void => pass(message);

  #options: ConnectionOptions;
  #choice: TransportChoice;
  #log = new ResumeLog();
  #liveness = new Liveness({
    isWaiting: () => this.state === "connected" && this.#log.unanswered.size > 0,
    ping: () => this.#write([PING, this.#log.received]),
    dead: () => this.#retry(),
  });
  #transport?: Transport;
  /** Whose events are waiting. The server lets them out under no other user. An anonymous user's tag is empty. */
  #user?: string;
  #isWritable = false;
  #failures = 0;
  /** What the server has sent since it last heard from us, and when that was. */
  #unacknowledged = 0;
  #wroteAt = 0;
  /** With a transport that has brought nothing yet, when it is given up. Without one, when the next is tried. */
  #timer?: number;

  constructor(options: ConnectionOptions) {
    this.#options = options;
    this.#user = options.user;
    this.#choice = new TransportChoice(options);
  }

  open(): void {
    if (this.state !== "closed") return;
    this.#dial();
    this.#setState("connecting");
  }

  /** Ends the connection and all its joins. */
  close(reason: Failure = { code: "closed", message: "The connection was closed." }): void {
    if (this.#isWritable) this.#write([GOODBYE]);
    this.#hangUp();
    this.#forgetServer();
    this.#user = undefined;
    this.#setState("closed", reason);
    for (const join of [...this.joins.values()]) join.end(reason);
  }

  /** Finds out now whether the transport still works, or tries the next without waiting. */
  check(): void {
    if (this.state === "connected") this.#liveness.probe();
    else if (this.state !== "closed" && !this.#transport) this.#dial();
  }

  /** Sends a numbered frame, now or once there is a transport. One over the server's limit is answered here. */
  send(type: number, items: string, answer?: Answer): Entry | undefined {
    const max = this.welcome?.max ?? Infinity;
    if (isLongerThan(items, max - FRAME_HEAD)) {
      answer?.({ code: "too-large", message: `The message is over the server's limit of ${max} bytes.` });
      return;
    }
    const entry = this.#log.add(type, items, answer);
    if (this.#isWritable) this.#transmit(entry);
    return entry;
  }

  #dial(withSocket = this.#choice.startsWithSocket): void {
    let mayFallBack = withSocket && this.#choice.hasFallback;
    const timeout = mayFallBack ? FALL_BACK_AFTER : CONNECT_TIMEOUT;
    const isCurrent = () => transport === this.#transport;
    const close = () => {
      if (!isCurrent()) return;
      if (mayFallBack) {
        this.#hangUp();
        this.#dial(false);
      } else {
        this.#retry();
      }
    };
    const receive = (frame: string) => {
      if (isCurrent()) this.#receive(JSON.parse(frame), frame.length);
    };
    const hear = (lines: string[]) => {
      if (!isCurrent()) return;
      mayFallBack = false;
      clearTimeout(this.#timer);
      this.#expectMessage();
      for (const line of lines) {
        const frame = isCurrent() && this.#log.arriving.take(line);
        if (frame) this.tap(frame, receive);
      }
      this.#acknowledgeIfDue();
    };
    const listener: TransportListener = {
      open: () => {
        if (!isCurrent()) return;
        const hello = this.#hello();
        // The welcome follows the params, for which a millisecond a unit allows 8 kbit/s. A server of version 0.1.0
        // also sends it in one message with whatever waits for the client.
        this.#after(timeout * this.#liveness.patience + hello.length, () => {
          this.#liveness.patience *= 2;
          close();
        });
        this.#write(hello);
        if (!this.welcome) this.#flush();
      },
      message: (message) => hear(message.split("\n")),
      progress: () => hear([]),
      close: () => this.tap("", close),
    };
    const transport = withSocket ? this.#choice.openSocket(listener) : this.#choice.openFallback(listener);
    this.#transport = transport;
    this.#after(timeout, close);
  }

  #hello(): string {
    const { params } = this.#options;
    const { welcome } = this;
    const { received, partial } = this.#log;
    const resume = welcome && { id: welcome.id, secret: welcome.secret, received, partial };
    // An anonymous client with nothing waiting may come back signed in.
    const isBound = this.#user || [...this.joins.values()].some((join) => join.hasUnanswered);
    const user = isBound ? this.#user : undefined;
    const terms = { params: typeof params === "function" ? params() : params, parts: true, user, ...resume };
    return JSON.stringify([HELLO, VERSION, terms]);
  }

  #receive(frame: Frame, size: number): void {
    const [type, first] = frame;
    if (type === HELLO) this.#welcomed(first);
    else if (type === GOODBYE) this.#closed(first);
    else if (type === PING || type === ACK) {
      this.#log.acknowledge(first);
      if (type === PING) this.#acknowledge();
    } else {
      this.#log.received++;
      this.#unacknowledged += Math.max(size, SMALLEST_FRAME);
      this.#liveness.caughtUp();
      this.#failures = 0;
      try {
        this.#deliver(frame);
      } catch (error) {
        // The frames that follow are counted as received too, so a listener that throws must not hold them up.
        console.error(error);
      }
    }
  }

  #deliver(frame: Frame): void {
    const [type, join, about, body, binary] = frame;
    if (type <= PUSH) this.leftJoins.get(join)?.(body);
    if (type === REPLY) this.#log.answer(about, undefined, body, Boolean(binary));
    else if (type === FAILURE) this.#log.answer(about, body);
    else if (type === PUSH) this.joins.get(join)?.pushed(about, body, Boolean(binary));
    else if (type === END) this.joins.get(join)?.ended(about);
    else this.onCall?.(frame);
  }

  #welcomed(welcome: Welcome): void {
    const previous = this.welcome;
    const isResumed = previous?.id === welcome.id;
    if (isResumed) this.#failures = 0;
    else if (previous) this.#startOver();
    this.welcome = welcome;
    this.#user = welcome.secret.split(".")[1];
    this.#log.acknowledge(welcome.received);
    if (!this.#isWritable) this.#flush(welcome.partial);
    this.#expectMessage();
    this.#setState("connected");
    this.joins.get(0)?.joined();
    this.#liveness.watch();
  }

  #closed(close: Close): void {
    const { code, received } = close;
    this.#isWritable = false;
    if (!close.reconnect) {
      this.close(close);
      return;
    }
    if (this.state !== "connected") {
      // This transport was turned away, which says nothing about the connection that it came to resume.
      this.#retry(close);
      return;
    }
    if (code === "restart") {
      for (const entry of this.#log.unanswered.values()) {
        if (entry.seq > received) entry.sent = false;
      }
    } else if (code === "protocol" || code === "too-large") {
      // Sent again, the frame that the server could not take would end the next connection too.
      this.#log.answer(received + 1, close);
    }
    this.#startOver();
    this.#retry(close);
  }

  /** The server's side of the connection is gone, so everything joins a new one. */
  #startOver(): void {
    this.#forgetServer();
    for (const join of [...this.joins.values()]) join.rejoin();
  }

  #forgetServer(): void {
    this.welcome = undefined;
    this.#log = new ResumeLog();
    this.leftJoins.clear();
  }

  #retry(reason?: Failure): void {
    this.#hangUp();
    this.#after(backoff(this.#failures++), () => this.#dial());
    this.#setState("disconnected", reason);
  }

  #hangUp(): void {
    const transport = this.#transport;
    clearTimeout(this.#timer);
    this.#liveness.stop();
    this.#transport = undefined;
    this.#isWritable = false;
    transport?.close();
  }

  /** Sends all that the server lacks. It has the first of those frames up to the position `partial`. */
  #flush(partial = 0): void {
    this.#isWritable = true;
    for (const [index, entry] of this.#log.unacknowledged.entries()) this.#transmit(entry, index === 0 ? partial : 0);
  }

  #transmit(entry: Entry, from = 0): void {
    const { type, seq, items } = entry;
    const head = `[${type},${seq},${this.#log.received},`;
    // Only from twice a part's length on, so that no part with its prefix is larger than the whole, and so over `max`.
    const isSplit = this.welcome?.parts && items.length > 2 * PART_LENGTH;
    entry.sent = true;
    this.#write(`${head}${items}]`, isSplit ? splitFrame(seq, head, items, from) : undefined);
    this.#liveness.watch();
  }

  /** The server's pings wait behind whatever else it sends, so on a slow link it must hear from us unasked. */
  #acknowledgeIfDue(): void {
    if (!this.#isWritable || !this.welcome) return;
    const isLate = Date.now() - this.#wroteAt > this.welcome.timeout / 4;
    if (isLate || this.#unacknowledged >= ACK_AFTER) this.#acknowledge();
  }

  #acknowledge(): void {
    const { received, partial } = this.#log;
    this.#write(partial ? [ACK, received, partial] : [ACK, received]);
  }

  #write(frame: Frame | string, parts?: Iterable<string>): void {
    this.#unacknowledged = 0;
    this.#wroteAt = Date.now();
    const transport = this.#transport;
    const send = (whole: string) => {
      if (transport !== this.#transport) return;
      for (const message of parts ?? [whole]) transport?.send(message);
    };
    this.tap(typeof frame === "string" ? frame : JSON.stringify(frame), send, true);
  }

  #expectMessage(): void {
    this.#liveness.heard(this.welcome?.timeout ?? CONNECT_TIMEOUT);
  }

  #after(delay: number, action: () => void): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, delay);
  }

  #setState(state: ConnectionState, reason?: Failure): void {
    if (state === this.state) return;
    this.state = state;
    for (const listener of this.listeners) listener(state, reason);
  }
}

/** UTF-8 takes at most three bytes for a UTF-16 unit, so most texts need no encoding to tell. */
function isLongerThan(text: string, bytes: number): boolean {
  return text.length * 3 > bytes && new TextEncoder().encode(text).length > bytes;
}

import { type HttpKind, HttpTransport } from "./http-transport";
import { GOODBYE } from "./protocol";
import type { Tabs } from "./tabs";
import { allows, openWebSocket, type Transport, type TransportListener, type TransportOptions } from "./transport";

/** A stream's key and welcome are sent at once, so one that takes this long is being buffered on the way. */
const FIRST_EVENTS_TIMEOUT = 3000;
const TRIAL_TIMEOUT = 5000;
const FIRST_TRIAL_AFTER = 1000;
const LONGEST_BETWEEN_TRIALS = 300_000;
/** A trial's stream ends, and so can pass a proxy that holds an endless one back. */
const MOST_STALLED_STREAMS = 3;

/** Chooses between server-sent events and long polling, and leaves them as soon as something better works. */
export class Fallbacks {
  /** Whether the WebSocket failed while a fallback worked. Browsers slow down sockets that keep failing. */
  isSocketBlocked = false;

  #options: TransportOptions;
  #tabs?: Tabs;
  #isStreamBuffered = false;
  #stalledStreams = 0;

  constructor(options: TransportOptions, tabs?: Tabs) {
    this.#options = options;
    this.#tabs = tabs;
  }

  open(listener: TransportListener): Transport {
    const options = this.#options;
    const canPoll = allows(options, "poll");
    let transport: Transport;
    let stallTimer: number | undefined;
    let trialTimer: number | undefined;
    let isClosed = false;

    // The server may only just have come up when this transport was tried, after the better ones had failed.
    const lookForBetter = (kind: HttpKind, delay: number) => {
      trialTimer = setTimeout(async () => {
        const mayTryStream = kind === "poll" && delay > FIRST_TRIAL_AFTER;
        const found = (await this.#socketWorks()) || (mayTryStream && (await this.#streamWorks()));
        if (isClosed) return;
        if (found) listener.close();
        else lookForBetter(kind, Math.min(delay * 4, LONGEST_BETWEEN_TRIALS));
      }, delay);
    };

    const start = (kind: HttpKind) => {
      const mayPoll = kind === "sse" && canPoll;
      let isOpen = false;
      const close = () => {
        clearTimeout(stallTimer);
        if (mayPoll && !isOpen) {
          transport.close();
          start("poll");
          return;
        }
        // A server that can't be reached this way may have turned its fallbacks off.
        if (!isOpen) this.isSocketBlocked = false;
        listener.close();
      };
      const expectEvent = () => {
        clearTimeout(stallTimer);
        if (!mayPoll) return;
        stallTimer = setTimeout(() => {
          this.#isStreamBuffered = true;
          this.#stalledStreams++;
          close();
        }, FIRST_EVENTS_TIMEOUT);
      };
      const events: TransportListener = {
        open() {
          isOpen = true;
          expectEvent();
          lookForBetter(kind, FIRST_TRIAL_AFTER);
          listener.open();
        },
        message(message) {
          clearTimeout(stallTimer);
          listener.message(message);
        },
        progress: listener.progress,
        close,
      };
      transport = new HttpTransport(kind, options, events, this.#tabs?.takeSeat(options.url));
      expectEvent();
    };

    const prefersPolling = canPoll && this.#isStreamBuffered;
    start(allows(options, "sse") && !prefersPolling ? "sse" : "poll");
    return {
      send: (message) => transport.send(message),
      close() {
        isClosed = true;
        clearTimeout(stallTimer);
        clearTimeout(trialTimer);
        transport.close();
      },
    };
  }

  async #socketWorks(): Promise<boolean> {
    if (!allows(this.#options, "ws")) return false;
    this.isSocketBlocked = !(await works((trial) => openWebSocket(this.#options, trial)));
    return !this.isSocketBlocked;
  }

  /** This takes one of the browser's few connections, so only a tab in view does it. */
  async #streamWorks(): Promise<boolean> {
    const isHopeless = !allows(this.#options, "sse") || this.#stalledStreams >= MOST_STALLED_STREAMS;
    if (isHopeless || this.#tabs?.isHidden()) return false;
    this.#isStreamBuffered = !(await works((trial) => new HttpTransport("sse", this.#options, trial)));
    return !this.#isStreamBuffered;
  }
}

/** Whether messages pass both ways: the server answers a goodbye. Some proxies let a socket open and then pass nothing. */
function works(open: (listener: TransportListener) => Transport): Promise<boolean> {
  return new Promise((resolve) => {
    const finish = (result: boolean) => {
      clearTimeout(timer);
      resolve(result);
      transport.close();
    };
    const timer = setTimeout(finish, TRIAL_TIMEOUT, false);
    const transport = open({
      open: () => transport.send(`[${GOODBYE}]`),
      message: () => finish(true),
      close: () => finish(false),
    });
  });
}

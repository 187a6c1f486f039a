const PROBE_AFTER = 2000;
const PROBE_TIMEOUT = 3000;

export interface LivenessListener {
  /** Whether the server owes an answer. */
  isWaiting(): boolean;
  ping(): void;
  /** The transport is to be given up. */
  dead(): void;
}

/** Tells a dead transport from a slow one: whatever arrives, if only a part of a message, shows that it lives. */
export class Liveness {
  /**
   * How many times the usual time a sign of life may take. It doubles whenever one fails to come, since the link may be
   * too slow to bring even one message in that time, and must get it through in the end.
   */
  patience = 1;

  #listener: LivenessListener;
  #isProbing = false;
  #deadline?: number;
  #nextProbe?: number;

  constructor(listener: LivenessListener) {
    this.#listener = listener;
  }

  /** Something has arrived. The next sign of life is due within `timeout`. */
  heard(timeout: number): void {
    this.#isProbing = false;
    this.#giveUpAfter(timeout);
  }

  /** A whole frame has arrived, so whatever made the link slow may be over. */
  caughtUp(): void {
    this.patience = 1;
  }

  /** Pings, and gives the transport up unless something arrives soon. */
  probe(): void {
    if (this.#isProbing) return;
    this.#isProbing = true;
    this.#listener.ping();
    this.#giveUpAfter(PROBE_TIMEOUT * this.patience);
  }

  /** Probes for as long as an answer is awaited, so that a dead transport is noticed within seconds. */
  watch(): void {
    if (!this.#listener.isWaiting()) return;
    this.#nextProbe ??= setTimeout(() => {
      this.#nextProbe = undefined;
      if (this.#listener.isWaiting()) this.probe();
      this.watch();
    }, PROBE_AFTER);
  }

  stop(): void {
    clearTimeout(this.#deadline);
    clearTimeout(this.#nextProbe);
    this.#nextProbe = undefined;
    this.#isProbing = false;
  }

  #giveUpAfter(delay: number): void {
    clearTimeout(this.#deadline);
    this.#deadline = setTimeout(() => {
      if (this.#isProbing) this.patience *= 2;
      this.#listener.dead();
    }, delay);
  }
}

import { backoff } from "../connection/backoff";
import type { Join } from "../connection/join";
import { type Failure, TandemError } from "../connection/protocol";
import type { Step } from "./steps";

/** One tick's steps, from when they are made until the server has confirmed or refused them. */
export interface Change {
  counter: number;
  steps: Step[];
  /** The length of the steps' JSON. */
  size: number;
  /** Whether the present join's server has taken it. */
  isTaken?: boolean;
  /** Whether any server has. */
  wasAccepted?: boolean;
  waiters: ((failure?: Failure) => void)[];
}

/** The failures of an event that say nothing about its changes. */
const PASSING = new Set(["limit", "unavailable", "gone", "unknown-outcome", "left", "closed"]);

/** Keeps an event far below the usual limit on a message. A larger change travels alone. */
const EVENT_SIZE = 32_768;

/** How much of its changes' JSON a page holds for a server that is away. */
const MAX_SIZE = 4 * 1024 * 1024;

/** What a change adds to its steps, as JSON and in memory. */
const OVERHEAD = 100;

/**
 * Sends a page's changes in order. One event is on its way at a time, with all that has gathered since the last, so one that
 * fails can't be overtaken and a drag costs one message per round trip. The server knows a change that it is sent again.
 */
export class Pending {
  changes: Change[] = [];

  #join: () => Join | undefined;
  #refuse: (counter: number, failure: Failure) => void;
  #flight?: AbortController;
  #failures = 0;
  /** The changes up to this counter travel alone, to find the one that the server can't read. */
  #suspect = 0;

  /** @param join Gives nothing while the last change may still grow. */
  constructor(join: () => Join | undefined, refuse: (counter: number, failure: Failure) => void) {
    this.#join = join;
    this.#refuse = refuse;
  }

  /** Begins a change. At the bound it throws instead, so a change is never made in part. */
  begin(counter: number): Change {
    if (this.changes.reduce((sum, { size }) => sum + size, 0) > MAX_SIZE) {
      throw new TandemError({
        code: "limit",
        message: "Too many edits are waiting for the server. This one was not made.",
      });
    }
    const change = { counter, steps: [], size: OVERHEAD, waiters: [] };
    this.changes.push(change);
    return change;
  }

  /** The server's side of the join is gone, and may have taken with it what it had not confirmed. */
  restart(): void {
    const flight = this.#flight;
    this.#flight = undefined;
    flight?.abort();
    for (const change of this.changes) change.isTaken = false;
  }

  send(): void {
    const join = this.#join();
    if (this.#flight || !join?.isJoined) return;
    const run = this.#nextRun();
    if (!run.length) return;
    const flight = new AbortController();
    this.#flight = flight;
    const next = () => {
      if (this.#flight !== flight) return;
      this.#flight = undefined;
      this.send();
    };
    const answer = (failure?: Failure, refused?: Record<number, Failure>) => {
      if (this.#flight !== flight) return;
      if (failure && PASSING.has(failure.code)) {
        setTimeout(next, backoff(++this.#failures));
        return;
      }
      this.#failures = 0;
      if (failure && run.length > 1) this.#suspect = (run.at(-1) as Change).counter;
      else {
        for (const change of run) {
          const refusal = failure ?? refused?.[change.counter];
          change.isTaken = true;
          change.wasAccepted = !refusal;
          if (refusal) this.#refuse(change.counter, refusal);
        }
      }
      queueMicrotask(next);
    };
    const payload = run.map(({ counter, steps }) => [counter, steps]);
    join.send("", payload, undefined, { answer, signal: flight.signal }).catch(() => {});
  }

  #nextRun(): Change[] {
    const run: Change[] = [];
    let size = 0;
    for (const change of this.changes) {
      if (change.isTaken) continue;
      size += change.size;
      if (run[0] && (size > EVENT_SIZE || run[0].counter <= this.#suspect)) break;
      run.push(change);
    }
    return run;
  }
}

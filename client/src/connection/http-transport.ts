import { readLines } from "./lines";
import { PART_LENGTH } from "./parts";
import { GOODBYE, JOIN } from "./protocol";
import type { Seat } from "./tabs";
import type { Transport, TransportListener, TransportOptions } from "./transport";

export type HttpKind = "sse" | "poll";

/** The most UTF-16 units of frames that share a request. A larger frame goes alone. */
const LARGEST_BATCH = 65_536;
/** A proxy may hold a request back until it is whole, so batches shrink where one takes longer than this. */
const BATCH_TIME = 500;
const PAUSE_WITHOUT_SEAT = 1000;
const RELEASE_TIMEOUT = 3000;
/** A request without frames asks the server to end the read that is waiting. */
const RELEASE = "";
const EVENT_FIELD = "data: ";

const isNumbered = (frame: string): boolean => frame.startsWith("+") || Number(frame[1]) >= JOIN;

/** Server-sent events or long polling, with POST requests the other way. Any request that fails ends it. */
export class HttpTransport implements Transport {
  #kind: HttpKind;
  #options: TransportOptions;
  #listener: TransportListener;
  #seat?: Seat;
  #requests = new AbortController();
  #key?: string;
  #reads = 0;
  #sends = 0;
  #queue: string[] = [];
  #batchLength = PART_LENGTH;
  #isSending = false;
  /** Whether the read under way may wait. */
  #isWaiting = false;
  #isClosed = false;
  #releaseDeadline?: number;
  #endPause?: () => void;

  constructor(kind: HttpKind, options: TransportOptions, listener: TransportListener, seat?: Seat) {
    this.#kind = kind;
    this.#options = options;
    this.#listener = listener;
    this.#seat = seat;
    if (seat) seat.onChange = () => this.#followSeat();
    // A browser fails the read of a page that is closing before it tells the page, whose goodbye must still get out.
    this.#read().catch(() => setTimeout(() => this.#fail()));
  }

  send(message: string): void {
    this.#queue.push(message);
    if (!this.#isSending) {
      this.#isSending = true;
      // A moment later, so that what is sent together shares a request.
      queueMicrotask(() => this.#flush().catch(() => this.#fail()));
    }
    if (isNumbered(message)) this.#seat?.claim();
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#seat?.leave();
    this.#endPause?.();
    clearTimeout(this.#releaseDeadline);
    // A goodbye still goes out, with what was sent just before it.
    if (this.#queue.at(-1) !== `[${GOODBYE}]`) {
      this.#queue = [];
      this.#requests.abort();
    }
  }

  get #hasSeat(): boolean {
    return this.#seat?.isHeld ?? true;
  }

  #fail(): void {
    this.#requests.abort();
    if (!this.#isClosed) this.#listener.close();
  }

  async #read(): Promise<void> {
    while (!this.#isClosed) {
      const reads = this.#reads;
      this.#isWaiting = this.#hasSeat;
      const response = await this.#post(this.#kind, this.#isWaiting ? `${reads}` : `${reads} 0`);
      if (this.#kind === "sse") await this.#readEvents(response);
      else if (response.status === 200) await this.#readMessage(response);
      this.#isWaiting = false;
      this.#followSeat();
      if (!this.#key) throw new Error("The server sent no key.");
      if (!this.#hasSeat && reads === this.#reads) await this.#pause();
    }
  }

  /** `EventSource` can send no header, and would reconnect by itself. This reads what Tandem's server writes. */
  async #readEvents(response: Response): Promise<void> {
    await readLines(response, (lines) => {
      for (const line of lines) {
        if (line) this.#take(line.slice(EVENT_FIELD.length));
        else this.#endMessage();
      }
      this.#noteProgress();
    });
  }

  async #readMessage(response: Response): Promise<void> {
    const last = await readLines(response, (lines) => {
      for (const line of lines) this.#take(line);
      this.#noteProgress();
    });
    this.#take(last);
    this.#endMessage();
  }

  #take(line: string): void {
    if (this.#isClosed) return;
    if (this.#key) {
      this.#listener.message(line);
    } else {
      this.#key = line;
      // The key is a message that doesn't count as read.
      this.#reads--;
      this.#listener.open();
    }
  }

  #endMessage(): void {
    this.#reads++;
  }

  #noteProgress(): void {
    if (this.#isClosed) return;
    if (this.#reads > 0) this.#listener.progress?.();
    if (this.#kind === "sse") this.#followSeat();
  }

  #pause(): Promise<void> {
    return new Promise((resolve) => {
      this.#endPause = resolve;
      setTimeout(resolve, PAUSE_WITHOUT_SEAT);
    });
  }

  #followSeat(): void {
    clearTimeout(this.#releaseDeadline);
    if (this.#hasSeat) {
      // What is being sent goes first, or the read might take the connection that it needs.
      if (!this.#isSending) this.#endPause?.();
    } else if (this.#key && this.#isWaiting && !this.#isClosed) {
      if (!this.#queue.includes(RELEASE)) this.send(RELEASE);
      // When many tabs claim seats at once, their reads can take all of the browser's connections, and no release
      // gets out. Ending the transport frees one, and the resume repairs what that loses.
      this.#releaseDeadline = setTimeout(() => this.#fail(), RELEASE_TIMEOUT);
    }
  }

  async #flush(): Promise<void> {
    while (this.#queue.length) {
      const body = this.#takeBatch();
      const started = Date.now();
      await this.#post("send", `${this.#sends++}`, body);
      if (Date.now() - started > BATCH_TIME) this.#batchLength = Math.max(this.#batchLength / 2, PART_LENGTH);
      else if (body.length > this.#batchLength / 2) this.#batchLength = Math.min(this.#batchLength * 2, LARGEST_BATCH);
    }
    this.#isSending = false;
    this.#endPause?.();
    if (this.#isClosed) this.#requests.abort();
  }

  #takeBatch(): string {
    // A page that is closing gets no second request.
    const room = this.#isClosed ? LARGEST_BATCH : this.#batchLength;
    let body = this.#queue.shift() as string;
    if (body === RELEASE) return body;
    for (let next = this.#queue[0]; next && body.length + next.length < room; next = this.#queue[0]) {
      body += `\n${this.#queue.shift()}`;
    }
    return body;
  }

  async #post(path: string, turn: string, body?: string): Promise<Response> {
    const token = this.#options.accessToken?.();
    const response = await fetch(this.#options.url + path, {
      method: "POST",
      headers: {
        "Tandem-Transport": `${this.#key ?? "new"} ${turn}`,
        ...(token && { Authorization: `Bearer ${token}` }),
      },
      body,
      credentials: "include",
      redirect: "error",
      keepalive: this.#isClosed,
      signal: this.#requests.signal,
    });
    if (!response.ok) throw new Error(`The server answered ${response.status}.`);
    return response;
  }
}

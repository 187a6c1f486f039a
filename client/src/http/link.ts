import { backoff } from "../connection/backoff";
import type { JoinOptions, SendOptions } from "../connection/join";
import type { Failure } from "../connection/protocol";
import { findAll } from "../dom/elements";
import { pathOf } from "../dom/loading";
import type { PageData, Update } from "../views/updates";

type Reply = Update & Partial<Failure> & { http?: string };

/**
 * Stands in for a join on a page that holds no connection. It posts events one at a time, since each needs the kept
 * state that the last one left.
 */
export class HttpLink {
  #page: PageData;
  #options: JoinOptions;
  #last: Promise<unknown>;
  /** The hash of the tree that the page shows. While it matches the server's render, replies are patches. */
  #hash: string;
  #url = pathOf();

  constructor(page: PageData, options: JoinOptions) {
    this.#page = page;
    this.#options = options;
    this.#hash = page.http as string;
    this.#last = Promise.resolve().then(() => this.#join());
  }

  send(
    name: string,
    payload: () => unknown,
    meta: { form?: string },
    sending: SendOptions & { element: Element },
  ): Promise<unknown> {
    this.#last = this.#last
      .then(async () => {
        // A form's files go along with its submit.
        const inputs = findAll<HTMLInputElement>("input[type=file][name]:enabled").filter(
          (input) => meta.form === "submit" && input.form === sending.element,
        );
        const reply = await this.#post([name, payload(), meta], inputs);
        if (!reply.code && !reply.invalid) for (const input of inputs) input.value = "";
        sending.answer?.(reply.code ? (reply as Failure) : undefined, reply);
        // A reply with a hash comes from the view, which has refused this one event and lives on.
        const isOver = !reply.http && (reply.code === "outdated" || reply.code === "unauthorized");
        if (isOver) this.#options.end?.(reply as Failure);
      })
      .catch(reportError);
    return this.#last;
  }

  /** The server holds nothing for such a page. */
  leave(): void {}

  /** What the view would join with. */
  get #state(): { token: string; kept?: string } {
    return this.#options.payload?.() as { token: string };
  }

  async #join(): Promise<void> {
    const { kept } = this.#state;
    // After a reload that carried state over, the page has yet to show it.
    const reply = kept && kept !== this.#page.k ? await this.#post(["$resync"], []) : {};
    this.#options.joined?.(reply.code ? {} : reply);
  }

  async #post(event: unknown[], inputs: HTMLInputElement[]): Promise<Reply> {
    await untilOnline(this.#page.base);
    const { token, kept = "" } = this.#state;
    const body = new FormData();
    const fields = { $token: token, $kept: kept, $hash: this.#hash, $event: JSON.stringify(event) };
    for (const [name, value] of Object.entries(fields)) body.append(name, value);
    for (const input of inputs) for (const file of input.files ?? []) body.append(input.name, file);

    try {
      const response = await fetch(this.#url, { method: "POST", body, redirect: "manual" });
      if (!response.ok) return await failureOf(response);
      const reply: Reply = await response.json();
      this.#hash = reply.http ?? this.#hash;
      for (const [command, url] of reply.c ?? []) if (command === "url") this.#url = url;
      return reply;
    } catch {
      return { code: "unknown-outcome", message: "The request failed, so the event may or may not have run." };
    }
  }
}

/**
 * A post that fails may have run, so none is tried while the browser says that it is offline. But browsers say so
 * wrongly, behind a VPN for one, and a request that changes nothing finds that out.
 */
async function untilOnline(base: string): Promise<void> {
  for (let failures = 0; !navigator.onLine; failures++) {
    try {
      await fetch(`${base}ping`, { method: "POST", redirect: "manual" });
      return;
    } catch {
      await new Promise((resolve) => {
        addEventListener("online", resolve, { once: true });
        setTimeout(resolve, backoff(failures));
      });
    }
  }
}

async function failureOf(response: Response): Promise<Failure> {
  const { status } = response;
  const isExplained = response.headers.get("Content-Type")?.startsWith("text/plain");
  const message = isExplained ? await response.text() : `The server answered with status ${status}.`;
  return { code: codeOf(status), message };
}

function codeOf(status: number): string {
  if (status === 409) return "outdated";
  // Status 0 is a redirect, which leads to the login page.
  if (status < 405) return "unauthorized";
  return status < 500 ? "limit" : "error";
}

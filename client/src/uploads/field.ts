import type { Failure } from "../connection/protocol";
import type { Sender } from "../views/sender";
import type { Update } from "../views/updates";
import type { View } from "../views/view";
import type { Previews } from "./previews";
import { transfer } from "./transfer";

const FAILURE: Failure = { code: "upload", message: "A file was not uploaded." };

// The states of an entry. Any other is the ticket for its transfer.
const DONE = "+";
const FAILED = "-";
const WORTH_ANOTHER_TRY = "!";

interface Pick {
  file: File;
  /** Undefined until the server has answered. */
  state?: string;
  sending?: { ticket: string; stop: AbortController; result: Promise<boolean> };
}

/**
 * The files that were picked for one `LiveUpload`. The server tells what it knows of them as `instance mode id:state…`:
 * in the input's `live-upload`, or while the page has no such input, when it is asked.
 */
export class UploadField {
  readonly owner?: number;

  #view: View;
  #name: string;
  #input: HTMLInputElement;
  #sender: Sender;
  #previews: Previews;
  #picks = new Map<string, Pick>();
  #instance?: string;
  /** The events that a submit must not overtake. */
  #asked: Promise<unknown> = Promise.resolve();

  constructor(place: { view: View; owner?: number; input: HTMLInputElement }, sender: Sender, previews: Previews) {
    this.owner = place.owner;
    this.#view = place.view;
    this.#input = place.input;
    this.#name = place.input.name;
    this.#sender = sender;
    this.#previews = previews;
  }

  /** Its input, if the page shows one. A patch may have turned the last into another field's. */
  get input(): HTMLInputElement | undefined {
    const input = this.#input;
    return input.isConnected && input.name === this.#name && input.hasAttribute("live-upload") ? input : undefined;
  }

  /** Names the server's side of the field, if that holds any of its files. */
  get instanceWithFiles(): string | undefined {
    return this.#picks.size ? this.#instance : undefined;
  }

  showIn(input: HTMLInputElement): void {
    this.#input = input;
    this.#follow(input.getAttribute("live-upload") ?? "");
  }

  takeFiles(): void {
    const input = this.#input;
    const files = [...(input.files ?? [])];
    this.pick(files);
    // From the answer on, the entries hold the files and `required` judges those. Emptied, the input takes the same file again.
    this.#asked.then(() => {
      if (input.files?.[0] === files[0]) input.value = "";
    });
  }

  pick(files: File[]): void {
    this.#announce(files.map((file) => [Math.random().toString(36).slice(2).padEnd(4, "0"), file]));
  }

  async askIfHidden(): Promise<void> {
    if (this.input || !this.#picks.size) return;
    const [failure, update] = await this.#ask("$upload-state", { field: this.#name });
    if (!failure) this.#follow(update?.v as string);
    else if (failure.code === "gone") this.dropAll();
  }

  async finish(): Promise<void> {
    await this.#catchUp();
    for (const [id, { state }] of this.#picks) if (state === WORTH_ANOTHER_TRY) this.#ask("$upload-retry", { id });
    await this.#catchUp();
    const results = await Promise.all([...this.#picks].map(([id, pick]) => this.#start(id, pick)));
    if (results.includes(false)) throw FAILURE;
  }

  dropAll(): void {
    for (const id of this.#picks.keys()) this.#drop(id);
  }

  async #catchUp(): Promise<void> {
    await this.#asked;
    await this.#refresh();
  }

  async #refresh(): Promise<void> {
    if (this.input) this.showIn(this.input);
    else await this.askIfHidden();
  }

  #follow(description: string): void {
    const [instance, mode, ...entries] = description.split(" ");
    const states = new Map(entries.map((entry) => entry.split(":") as [string, string]));
    const isRemounted = instance !== this.#instance;
    const lost: [string, File][] = [];
    this.#instance = instance;

    for (const [id, pick] of this.#picks) {
      const state = states.get(id);
      if (pick.sending && pick.sending.ticket !== state && state !== DONE) {
        pick.sending.stop.abort();
        pick.sending = undefined;
      }
      if (state) {
        pick.state = state;
        if (mode === "pick") this.#start(id, pick);
      } else if (isRemounted && pick.state !== FAILED) {
        lost.push([id, pick.file]);
      } else if (pick.state) {
        this.#drop(id);
      }
    }
    this.#announce(lost);
  }

  async #announce(files: [id: string, file: File][]): Promise<void> {
    if (!files.length) return;
    for (const [id, file] of files) {
      this.#picks.set(id, { file });
      this.#previews.offer(id, file);
    }
    const described = files.map(([id, { name, type, size, lastModified }]) => ({ id, name, type, size, lastModified }));
    await this.#ask("$upload-pick", { field: this.#name, files: described });
    await this.#refresh();
    for (const [id] of files) if (!this.#picks.get(id)?.state) this.#drop(id);
  }

  #start(id: string, pick: Pick): Promise<boolean> | undefined {
    const ticket = pick.state;
    if (!pick.sending && ticket && ![DONE, FAILED, WORTH_ANOTHER_TRY].includes(ticket)) {
      const stop = new AbortController();
      const result = transfer(`${this.#view.data.base}upload`, ticket, pick.file, stop.signal);
      pick.sending = { ticket, stop, result };
      result.then((hasArrived) => {
        if (!hasArrived && !stop.signal.aborted) this.#ask("$upload-fail", { id, ticket });
      });
    }
    return pick.sending?.result;
  }

  #drop(id: string): void {
    this.#picks.get(id)?.sending?.stop.abort();
    this.#picks.delete(id);
    this.#previews.drop(id);
  }

  #ask(name: string, payload: object): Promise<[Failure | undefined, Update?]> {
    const answered = new Promise<[Failure | undefined, Update?]>((resolve) => {
      if (this.#view.state === "left") return resolve([{ code: "gone", message: "The view has left the page." }]);
      const done = (failure: Failure | undefined, update?: Update) => resolve([failure, update]);
      this.#sender.send(this.input ?? this.#view.root, name, payload, { to: this.owner, done });
    });
    this.#asked = Promise.all([this.#asked, answered]);
    return answered;
  }
}

// Drives the built npm package against TestRoom and TestCalls. NodeClientTests starts the server.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Tandem } from "tandem-client";
import { WebSocket } from "ws";

const [url, transport] = process.argv.slice(2);

function connect(t) {
  const tandem = new Tandem({ url: `${url}_tandem/`, transports: [transport], WebSocket, params: { locale: "cy" } });
  t.after(() => tandem.close());
  return tandem;
}

async function join(t, name, payload, options) {
  const channel = await connect(t).channel(name);
  await channel.join(payload, options);
  return channel;
}

const next = (channel, name, matches = () => true) =>
  new Promise((resolve) => channel.on(name, (payload) => matches(payload) && resolve(payload)));

test("a channel joins, pushes, hears and leaves", async (t) => {
  const room = await connect(t).channel("room:1");
  const [greeting, closed] = [next(room, "pushed"), next(room, "$close")];

  assert.equal((await room.join({ greets: true })).id, "1");
  assert.equal(await greeting, "first");
  assert.equal(await room.push("add", { a: 1, b: 2 }), 3);
  assert.equal(await room.push("add", [3, 4]), 7);
  assert.deepEqual(await room.push("connect-params"), { locale: "cy" });
  await assert.rejects(room.push("object"), { name: "TandemError", message: "Not like that." });
  await assert.rejects(room.join(), { code: "invalid" });

  room.leave();
  assert.equal((await closed).code, "left");
  await assert.rejects(room.push("count"), { code: "left" });
});

test("a refused join rejects with its reason, and can be tried again", async (t) => {
  const room = await connect(t).channel("room:2");
  await assert.rejects(room.push("count"), { code: "gone" });
  await assert.rejects(room.join({ refuse: "Full." }), { code: "refused", message: "Full." });
  await room.join();
  assert.equal(room.state, "joined");
});

test("bytes come back as bytes", async (t) => {
  const room = await join(t, "log:bytes");
  const large = Uint8Array.from({ length: 200_000 }, (_, i) => i);
  const shared = next(room, "bytes");

  assert.deepEqual(await room.push("reverse", large), large.toReversed());
  await room.push("share", large.subarray(1, 3));
  assert.deepEqual(await shared, Uint8Array.of(1, 2));
});

test("after a crash a channel rejoins, and gets what it missed or hears of the gap", async (t) => {
  const [logged, plain, other] = [await join(t, "log:1"), await join(t, "room:3"), await join(t, "log:1")];
  const heard = [];
  logged.on("note", ({ text }) => heard.push(text));
  logged.on("$gap", () => heard.push("gap"));
  const [gap, interrupted, last] = [
    next(plain, "$gap"),
    next(logged, "$interrupt"),
    next(logged, "note", ({ text }) => text === "3"),
  ];
  await other.push("say", { text: "1" });

  await assert.rejects(plain.push("crash"), { code: "error" });
  await assert.rejects(logged.push("crash"), { code: "error" });
  assert.equal((await interrupted).code, "crashed");
  await Promise.all([other.push("say", { text: "2" }), other.push("say", { text: "3" }), gap, last]);

  assert.deepEqual(heard, ["1", "2", "3"]);
  assert.equal(await plain.push("count"), 1);
  const page = await logged.history({ limit: 2 });
  assert.deepEqual([page.entries[0].name, page.entries[0].payload.text], ["note", "2"]);
  assert.equal((await logged.history({ before: page.before })).entries[0].payload.text, "1");
});

test("presence lists users and reports their changes", async (t) => {
  const ada = await join(t, "room:4", { name: "Ada", tracks: true });
  const changes = [];
  ada.on("$presence", ({ kind, user }) => user.key === "constructor" && changes.push([kind, user.meta.mood]));
  const left = next(ada, "$presence", ({ kind }) => kind === "left");

  const other = await join(t, "room:4", { name: "constructor", tracks: true });
  await other.push("feel", { mood: "glad" });
  other.leave();
  await left;

  assert.deepEqual(changes.flat(), ["joined", null, "updated", "glad", "left", "glad"]);
  assert.deepEqual(ada.users, [
    { key: "Ada", meta: { name: "Ada", mood: null }, metas: [{ name: "Ada", mood: null }] },
  ]);
});

test("the browser calls the server without a channel", async (t) => {
  const tandem = connect(t);
  const notice = next(tandem, "notice");

  assert.equal(await tandem.call("repeat", ["ab", 2, "-"]), "ab-ab");
  assert.equal(await tandem.call("sum", [Uint8Array.of(1, 2), 10]), 13);
  await assert.rejects(tandem.call("refuse"), { code: "error", message: "Not today." });
  await assert.rejects(tandem.call("repaet"), { code: "unknown-event", message: /Did you mean 'repeat'/ });
  await tandem.call("notify", ["hello"]);
  assert.equal(await notice, "hello");
});

test("a call times out, and a cancellation reaches its handler", async (t) => {
  const tandem = connect(t);
  const started = next(tandem, "hanging");
  const controller = new AbortController();
  const hanging = tandem.call("hang", ["aborted"], { signal: controller.signal });
  await started;

  await assert.rejects(tandem.call("hang", ["timed"], { timeout: 50 }), { code: "timeout" });
  controller.abort();

  await assert.rejects(hanging, { code: "cancelled" });
  assert.equal(await tandem.call("logged", ["aborted cancelled"]), true);
});

test("a closed connection fails its pending calls", async (t) => {
  const tandem = connect(t);
  const started = next(tandem, "hanging");
  const hanging = tandem.call("hang", ["closed"]);
  await started;

  tandem.close();

  await assert.rejects(hanging, { code: "unknown-outcome" });
  assert.equal(await tandem.call("repeat", ["x", 1]), "x");
});

test("the server calls the browser from a handler, and the browser may call back meanwhile", async (t) => {
  const tandem = connect(t);
  assert.match(await tandem.call("call-back", ["absent"]), /^Threw: .*no handler 'absent'/);

  const aborted = new Promise((resolve) =>
    tandem.handle("slow", function () {
      this.signal.onabort = resolve;
      return new Promise(() => {});
    }),
  );
  tandem.handle("nested", (text, times) => tandem.call("repeat", [text, times]));
  tandem.handle("number", () => ({ not: "text" }));
  tandem.handle("answer", (question) => `${question}!`);

  assert.equal(await tandem.call("call-back", ["nested"]), "aa");
  assert.match(await tandem.call("call-back", ["number"]), /^WrongResult/);
  assert.match(await tandem.call("call-back", ["slow", 20]), /^TimedOut/);
  await aborted;
  const room = await tandem.channel("room:5");
  await room.join();
  assert.equal(await room.push("ask", { question: "Why" }), "Why!");
});

async function collect(items, into = []) {
  for await (const item of items) into.push(item);
  return into;
}

test("a handler's items are read with for await, from a channel and from a call", async (t) => {
  const ticker = await join(t, "ticker");
  const [many, few] = await Promise.all([
    collect(ticker.stream("range", [1000])),
    collect(ticker.stream("range", [2])),
  ]);

  assert.deepEqual(many, [...Array(1000).keys()]);
  assert.deepEqual(few, [0, 1]);
  assert.deepEqual(await collect(ticker.stream("bytes")), [Uint8Array.of(1, 2)]);
  assert.deepEqual(await collect(ticker.stream("produced")), [0]);
  assert.deepEqual(await collect(connect(t).stream("spell", ["abc"])), ["a", "b", "c"]);
});

test("a slow reader holds the handler back, and leaving the loop cancels it", async (t) => {
  const ticker = await join(t, "ticker");
  for await (const _ of ticker.stream("endless", [1])) {
    while ((await ticker.push("produced")) < 129);
    assert.equal(await ticker.push("produced"), 129);
    break;
  }
  while (!(await ticker.push("has-stopped")));
});

test("a stream throws after its last item if it fails, and at once if it is aborted", async (t) => {
  const [ticker, got, controller] = [await join(t, "ticker"), [], new AbortController()];
  await assert.rejects(collect(ticker.stream("fails", [true]), got), { name: "TandemError", message: "No more." });
  assert.deepEqual(got, [1]);

  const hanging = connect(t).stream("linger", [], { signal: controller.signal });
  assert.equal((await hanging.next()).value, 1);
  const pending = hanging.next();
  controller.abort();
  await assert.rejects(pending, { code: "cancelled" });
});

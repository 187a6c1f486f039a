// What a script sees of a shared object. ClientTests names a case on each line. Argument: the server's URL.
import assert from "node:assert/strict";
import { createInterface } from "node:readline";
import WebSocket from "ws";
import { Tandem } from "../../../client/dist/module/index.js";

const connect = () => new Tandem({ url: `${process.argv[2]}_tandem/`, WebSocket });
const texts = (notes) => notes.map((note) => note.text).join();
const until = (board, condition) =>
  new Promise((resolve) => (condition() ? resolve() : board.$subscribe(() => condition() && resolve())));

function record(board) {
  const changes = [];
  const show = (value) => (Array.isArray(value) ? texts(value) : value);
  board.$onChange(({ path, oldValue, value, local }) =>
    changes.push(`${local ? "local" : "remote"} ${path.join(".")}: ${show(oldValue)} > ${show(value)}`),
  );
  return changes;
}

/** Returns once both have seen all that either has done. */
async function agree(one, two) {
  await Promise.all([one.$confirm(), two.$confirm()]);
  const mark = ++one.c;
  await Promise.all([one.$confirm(), until(two, () => two.c === mark)]);
}

const cases = {
  async "it looks like a plain object"(one, two) {
    one.notes.push({ text: "a" });
    one.notes[0].marks = [1, 2];
    one.origin = { x: 1, y: 2 };
    one.scores.ann = { chess: 1, go: 2 };
    delete one.scores.ann.go;
    await agree(one, two);
    assert.ok(Array.isArray(two.notes));
    assert.deepEqual(two.notes, [{ text: "a", x: 0, marks: [1, 2], children: [], author: "nobody" }]);
    assert.equal(JSON.stringify(two.scores), '{"ann":{"chess":1}}');
    assert.deepEqual(one.$snapshot(), two.$snapshot());
    assert.ok(!Object.keys(two).some((key) => /^\$|secret|drafts/.test(key)));
    assert.throws(() => two.origin.x++, TypeError);
  },

  async "one tick is one change"(one, two) {
    const seen = [];
    two.$subscribe(() => seen.push(`${two.a}${two.b}${two.notes.length}`));
    one.a = one.b = 1;
    one.notes.push({});
    await until(two, () => two.a);
    assert.deepEqual(seen, ["111"]);
  },

  async "own edits never flicker"(one, two) {
    const changes = record(one);
    two.a = -1;
    two.b = 7;
    await two.$confirm();
    for (let n = 1; n <= 50; n++) {
      one.a = n;
      await new Promise(setImmediate);
    }
    await one.$confirm();
    const sinceFirst = changes.slice(changes.findIndex((change) => change.startsWith("local")));
    assert.equal(sinceFirst.filter((change) => change.includes(" a: ")).length, 50);
    assert.deepEqual([one.a, one.b], [50, 7]);
  },

  async "a refused edit is rolled back whole"(one) {
    one.notes.push({ text: "kept" });
    await one.$confirm();
    const [changes, errors, note] = [record(one), [], one.notes[0]];
    one.$onError(({ code, message }) => errors.push(`${code}: ${message}`));
    one.notes.pop();
    one.title = "mine";
    const refused = one.$confirm();
    await null;
    one.a = 1;
    await assert.rejects(refused, { code: "read-only" });
    await one.$confirm();
    assert.equal(one.notes[0], note);
    assert.deepEqual(errors, ["read-only: title is not writable from a browser."]);
    assert.deepEqual(changes.sort(), [
      "local a: 0 > 1",
      "local notes: kept > ",
      "local title: Untitled > mine",
      "remote notes:  > kept",
      "remote title: mine > Untitled",
    ]);
  },

  async "a change too large to send holds up no other"(one, two) {
    one.$onError(() => {});
    one.labels.push("x".repeat(2_000_000));
    const refused = one.$confirm();
    await null;
    one.a = 1;
    await assert.rejects(refused, { code: "too-large" });
    await agree(one, two);
    assert.deepEqual([one.labels.length, two.a], [0, 1]);
  },

  async "an edit follows its item and concurrent inserts survive"(one, two) {
    one.notes = ["a", "b", "c", "d"].map((text) => ({ text }));
    await agree(one, two);
    const held = two.notes[0];
    one.notes = one.notes.filter((note) => note.text !== "d").reverse();
    one.notes[0].children.push(one.notes.pop());
    one.notes.push({ text: "one's" });
    held.text = "edited";
    two.notes.push({ text: "two's" });
    await agree(one, two);
    assert.match(texts(one.notes), /^(c,b,one's,two's|c,two's,b,one's|c,b,two's,one's|two's,c,b,one's)$/);
    assert.equal(one.notes.find((note) => note.text === "c").children[0].text, "edited");
    assert.equal(two.notes.find((note) => note.text === "c").children[0], held);
    assert.deepEqual(one.$snapshot(), two.$snapshot());
  },

  async "keys such as __proto__ stay data"(one, two) {
    const [proto, make] = ["__proto__", "constructor"];
    assert.deepEqual([one[proto], one.scores[proto], one.scores[make]], [undefined, undefined, undefined]);
    one.scores[proto] = JSON.parse('{"__proto__": 1, "polluted": 2}');
    one.scores[make] = { prototype: 3 };
    await agree(one, two);
    const expected = '{"__proto__":{"__proto__":1,"polluted":2},"constructor":{"prototype":3}}';
    assert.deepEqual([JSON.stringify(two.scores), JSON.stringify(two.$snapshot().scores)], [expected, expected]);
    one[proto] = { polluted: 1 };
    await assert.rejects(one.$confirm(), { code: "unknown-path" });
    assert.deepEqual([{}.polluted, one.polluted], [undefined, undefined]);
  },

  async "a snapshot is stable and shares what has not changed"({ $snapshot, ...one }) {
    one.notes.push({ text: "a" }, { text: "b" });
    const before = $snapshot();
    assert.equal($snapshot(), before);
    one.notes[1].text = "c";
    const after = $snapshot();
    assert.deepEqual([texts(before.notes), texts(after.notes)], ["a,b", "a,c"]);
    assert.ok(after.notes[0] === before.notes[0] && after.scores === before.scores && Object.isFrozen(after.notes));
  },

  async "nesting goes deeper than a message may"(one, two) {
    one.pinned = Array.from({ length: 60 }).reduce((inner) => ({ children: [inner] }), { text: "deep" });
    await agree(one, two);
    assert.match(JSON.stringify(two.pinned), /"deep"/);
    one.pinned = Array.from({ length: 120 }).reduce((inner) => ({ children: [inner] }), {});
    await assert.rejects(one.$confirm(), { code: "too-large" });
  },

  async "edits that wait for the server are bounded"(one, two) {
    const note = { text: "x".repeat(1000) };
    const hundred = Array(100).fill(note);
    const tandem = connect();
    const board = await tandem.sync("board:1");
    let taken = 0;
    // Nothing is confirmed meanwhile, since no socket is read between microtasks.
    await assert.rejects(
      async () => {
        for (; taken < 100; taken++) await board.notes.push(...hundred);
      },
      { code: "limit" },
    );
    assert.equal(board.notes.length, taken * 100);
    await agree(board, two);
    await agree(one, two);
    assert.equal(two.notes.length, taken * 100);
  },

  /** For a server that holds one object at most. */
  async isRefusedASecondObject() {
    await assert.rejects(connect().sync("board:2"), { code: "limit" });
  },

  async "the last to leave sends its edits first"(_, two) {
    const tandem = connect();
    await assert.rejects(tandem.sync("nothing:1"), { code: "unknown-name" });
    const [first, second] = await Promise.all([tandem.sync("board:1"), tandem.sync("board:1")]);
    assert.equal(first, second);
    first.$leave();
    await null;
    second.a = 1;
    second.$leave();
    await Promise.all([second.$confirm(), until(two, () => two.a)]);
    second.a = 2;
    await assert.rejects(second.$confirm(), { code: "left" });
    assert.equal(second.a, 1);
    assert.notEqual(await tandem.sync("board:1"), second);
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  await cases[line](await connect().sync("board:1"), await connect().sync("board:1"));
  console.log("passed");
}

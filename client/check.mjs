// Holds the client to its structure: layers, no cycles, and no state in modules. docs/architecture.md has the map.

import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** Each may import from those before it. Any other folder is a feature, which may import from all of these. */
const LAYERS = ["dom", "connection", "rendering", "fields", "views"];

/** Layers that a folder must do without, though they come before it. */
const KEPT_APART = { connection: ["dom"], rendering: ["connection"], fields: ["connection"] };

const IMPORT = /(?:\bfrom|\bimport)\s*\(?"(\.[^"]*)"/g;
const VARIABLE = /^(?:export )?(?:let|var) (\w+)/gm;
/** Weak collections pass, since what they hold belongs to their keys. Constants in capitals do too. */
const COLLECTION = /^(?:export )?const ([a-z]\w*)(?::[^=]+)? = (?:new (?:Map|Set)|new \w+Observer|\[\]|\{\})/gm;

const source = process.argv[2] ?? `${import.meta.dirname}/src`;
const files = readdirSync(source, { recursive: true })
  .map((name) => name.replaceAll("\\", "/"))
  .filter((name) => name.endsWith(".ts"));
const texts = new Map(files.map((file) => [file, readFileSync(`${source}/${file}`, "utf8")]));

const importsOf = (file) =>
  [...(texts.get(file) ?? "").matchAll(IMPORT)].map(([, path]) => `${posix.join(posix.dirname(file), path)}.ts`);

/** Files at the top have none, and may import anything. */
const folderOf = (file) => (file.includes("/") ? file.split("/")[0] : undefined);

function mayImport(from, to) {
  if (!from || from === to) return true;
  if (!LAYERS.includes(to) || KEPT_APART[from]?.includes(to)) return false;
  return !LAYERS.includes(from) || LAYERS.indexOf(to) < LAYERS.indexOf(from);
}

function* findLayerProblems() {
  for (const file of files) {
    for (const imported of importsOf(file)) {
      if (!mayImport(folderOf(file), folderOf(imported))) {
        yield `${file} imports ${imported}, which is not in a layer below it. Have tandem.ts hand it what it needs.`;
      }
    }
  }
}

function* findCycles(file, path, visited) {
  if (path.includes(file))
    yield `These files import each other: ${[...path.slice(path.indexOf(file)), file].join(" → ")}`;
  if (visited.has(file)) return;
  visited.add(file);
  for (const imported of new Set(importsOf(file))) yield* findCycles(imported, [...path, file], visited);
}

function* findModuleState() {
  for (const [file, text] of texts) {
    for (const [, name] of [...text.matchAll(VARIABLE), ...text.matchAll(COLLECTION)]) {
      yield `${file} keeps state in '${name}'. Give it to the Tandem instance, a view or an element.`;
    }
  }
}

const visited = new Set();
const problems = [
  ...findLayerProblems(),
  ...files.flatMap((file) => [...findCycles(file, [], visited)]),
  ...findModuleState(),
];
for (const problem of problems) console.error(problem);
process.exitCode = problems.length ? 1 : 0;

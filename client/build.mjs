import { rm, writeFile } from "node:fs/promises";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { build } from "rolldown";

const shared = { platform: "browser", transform: { target: "es2022" }, checks: { pluginTimings: false } };

/** What Tandem.dll embeds: tandem.js, which starts by itself, and the chunks that it loads on demand. */
async function buildBrowserScript() {
  const dir = "dist/browser";
  const { output } = await build({
    ...shared,
    input: { tandem: "src/browser.ts" },
    // This lets tandem.js hold what it shares with its chunks, so that a page starts on one file.
    preserveEntrySignatures: false,
    output: { dir, sourcemap: true, minify: true, comments: false },
  });
  for (const { fileName, code } of output.filter(({ type }) => type === "chunk")) {
    await writeFile(`${dir}/${fileName}.gz`, gzipSync(code, { level: constants.Z_BEST_COMPRESSION }));
    await writeFile(`${dir}/${fileName}.br`, brotliCompressSync(code));
  }
}

/** What the npm package exports. */
const buildModule = () => build({ ...shared, input: "src/index.ts", output: { dir: "dist/module", sourcemap: true } });

await rm("dist", { recursive: true, force: true });
await Promise.all([buildBrowserScript(), buildModule()]);

import { createHash } from "node:crypto";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { type Plugin, defineConfig, minifySync } from "vite";

const GENERATED = join(import.meta.dirname, "src/engine/generated");

/** The pool's helper starts its threads in a way that the glue warns of. */
const withCurrentInit = (script: string): string =>
  script.replace(
    "default(data.module, data.memory)",
    "default({ module_or_path: data.module, memory: data.memory })",
  );

/**
 * Copies the WebAssembly builds into a folder named by their hash. They stay out of the bundle, since the
 * pool's workers import them by their own address.
 */
function engines(): Plugin {
  const files = readdirSync(GENERATED, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && /\.(js|wasm)$/.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
  const hash = files.reduce((hash, file) => hash.update(readFileSync(file)), createHash("sha256"));
  const folder = `assets/engine-${hash.digest("hex").slice(0, 8)}`;
  return {
    name: "engines",
    config: () => ({ define: { ENGINE_FOLDER: JSON.stringify(folder) } }),
    generateBundle(): void {
      for (const file of files) {
        const bytes = readFileSync(file);
        const source = file.endsWith(".js")
          ? minifySync(file, withCurrentInit(bytes.toString()), { module: true }).code
          : bytes;
        const fileName = `${folder}/${relative(GENERATED, file).replaceAll("\\", "/")}`;
        this.emitFile({ type: "asset", fileName, source });
      }
    },
  };
}

/** Lists the release's files and their hashes, so that the page can keep them for offline use and notice a newer one. */
function release(): Plugin {
  return {
    name: "release",
    // Only the written files are final.
    writeBundle({ dir = "" }, bundle): void {
      const files = Object.keys(bundle).filter((file) => file.startsWith("assets/"));
      const hash = (file: string): string =>
        createHash("sha256")
          .update(readFileSync(join(dir, file)))
          .digest("base64");
      const hashes = Object.fromEntries(files.map((file) => [file, `sha256-${hash(file)}`]));
      writeFileSync(join(dir, "release.json"), JSON.stringify(files));
      writeFileSync(join(dir, "integrity.json"), JSON.stringify(hashes));
    },
  };
}

export default defineConfig({
  base: "./",
  define: { SINGLE_FILE: false },
  plugins: [engines(), release()],
  build: { outDir: "../dist", emptyOutDir: true, assetsInlineLimit: 0, modulePreload: { polyfill: false } },
  worker: { format: "es" },
});

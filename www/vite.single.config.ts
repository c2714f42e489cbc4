// Builds dist/exaq.html: the whole page with the plain engine, in one file that works from a double click.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { type Plugin, defineConfig } from "vite";

const SOURCES = join(import.meta.dirname, "src");
const PLAIN = join(SOURCES, "engine/generated/plain");

/** A file can import nothing from beside itself, so the glue is bundled. */
function bundledGlue(): Plugin {
  return {
    name: "bundled-glue",
    enforce: "pre",
    transform(code, id): string | undefined {
      if (id.endsWith("/instantiate.ts")) {
        return code.replace("/* @vite-ignore */ engine.glue", '"./generated/plain/exaq.js"');
      }
      // Vite would take the glue's default address for a second copy of the engine.
      return id.endsWith("/plain/exaq.js") ? code.replaceAll("import.meta.url", "undefined") : undefined;
    },
  };
}

/** Moves the script, the styles and the icon into the page, and lets the security policy allow just those. */
function oneFile(): Plugin {
  return {
    name: "one-file",
    enforce: "post",
    generateBundle(_, bundle): void {
      const take = (extension: string): string => {
        const [name, file] = Object.entries(bundle).find(([name]) => name.endsWith(extension)) ?? [];
        if (!name || !file) throw new Error(`the build made no ${extension} file`);
        Reflect.deleteProperty(bundle, name);
        return file.type === "chunk" ? file.code : Buffer.from(file.source).toString();
      };
      const hash = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
      const icon = `data:image/svg+xml;base64,${Buffer.from(take(".svg")).toString("base64")}`;
      const withIcon = (text: string): string => text.replace(/[\w./]*icon-[\w-]+\.svg/g, icon);
      const script = withIcon(take(".js"))
        .replace(/__VITE_PRELOAD__\w*/g, "void 0")
        .replace(/<(?=\/script|!--)/gi, "\\x3c");
      const style = take(".css");
      const source = withIcon(take(".html"))
        .replace("script-src 'self'", `script-src ${hash(script)}`)
        .replace("style-src 'self'; img-src 'self'", `style-src ${hash(style)}; img-src data:`)
        .replace(/<link rel="stylesheet"[^>]*>/, () => `<style>${style}</style>`)
        .replace(/<script [^>]*><\/script>/, () => `<script type="module">${script}</script>`);
      this.emitFile({ type: "asset", fileName: "exaq.html", source });
    },
  };
}

export default defineConfig({
  root: import.meta.dirname,
  mode: "production",
  base: "./",
  publicDir: false,
  plugins: [bundledGlue(), oneFile()],
  resolve: { alias: [{ find: /^\.\/source$/, replacement: join(SOURCES, "engine/single/source.ts") }] },
  define: {
    SINGLE_FILE: true,
    PACKED_ENGINE: JSON.stringify(gzipSync(readFileSync(join(PLAIN, "exaq_bg.wasm"))).toString("base64")),
  },
  // Browsers refuse a file's workers that are modules.
  worker: { format: "iife", plugins: () => [bundledGlue()] },
  build: {
    outDir: "../dist",
    emptyOutDir: false,
    assetsInlineLimit: Infinity,
    cssCodeSplit: false,
    modulePreload: false,
    chunkSizeWarningLimit: Infinity,
    rolldownOptions: { output: { codeSplitting: false } },
  },
});

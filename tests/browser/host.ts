// A host for dist/: in a subfolder, on a free port, and with no caching.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const DIST = join(import.meta.dirname, "../../dist");
const FOLDER = "/course/exaq/";
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/**
 * A `static` host sends no special headers, so the page installs its service worker, reloads, and keeps a copy for
 * offline use. An `isolating` one spares a test all that: it grants the threads itself, and lists no release to keep.
 */
export type Hosting = "static" | "isolating";

export interface Host {
  /** The page's address. */
  url: string;
  /** What was sent, in order. */
  served: { path: string; body: Buffer }[];
  /** Changes what is sent for a path under the page's folder. `undefined` stands for no such file. */
  rewrite: (path: string, body: Buffer | undefined) => Buffer | string | undefined;
  /** Answers a request in the host's place, by its address under the page's folder, unless it returns nothing. */
  intercept: (
    path: string,
  ) => { status: number; headers?: Record<string, string>; body?: string } | undefined;
  /** Holds back the answer for a path until the promise settles. */
  delay: (path: string) => Promise<void> | undefined;
  /** Takes the host off the network. */
  close: () => void;
}

export async function startHost(hosting: Hosting): Promise<Host> {
  const headers = hosting === "isolating" ? ISOLATION : {};
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url ?? "/", host.url);
    const own = host.intercept(pathname.slice(FOLDER.length));
    if (own) {
      response.writeHead(own.status, { "Content-Type": "text/html", ...own.headers }).end(own.body);
      return;
    }
    const path = pathname.startsWith(FOLDER) ? pathname.slice(FOLDER.length) || "index.html" : "outside";
    void readFile(join(DIST, path))
      .catch(() => undefined)
      .then(async (file) => {
        await host.delay(path);
        const body = host.rewrite(path, file);
        if (body !== undefined) host.served.push({ path, body: Buffer.from(body) });
        const type = TYPES[extname(path)] ?? "application/octet-stream";
        response.writeHead(body === undefined ? 404 : 200, { ...headers, "Content-Type": type }).end(body);
      });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const host: Host = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`,
    served: [],
    rewrite: (_, body) => body,
    intercept: (path) => (hosting === "isolating" && path === "release.json" ? { status: 404 } : undefined),
    delay: () => undefined,
    close: () => server.close().closeAllConnections(),
  };
  return host;
}

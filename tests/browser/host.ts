// A plain static host for dist/: in a subfolder, on a free port, with no special headers and no caching.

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

export async function startHost(): Promise<Host> {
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
        response.writeHead(body === undefined ? 404 : 200, { "Content-Type": type }).end(body);
      });
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const host: Host = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`,
    served: [],
    rewrite: (_, body) => body,
    intercept: () => undefined,
    delay: () => undefined,
    close: () => server.close().closeAllConnections(),
  };
  return host;
}

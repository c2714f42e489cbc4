// Keeps this release in the service worker's cache, and notices when a newer one is published. A host may
// answer with anything, such as its login page, so only what proves to be of this release is kept.

import { whyNoThreads } from "../engine/jobs";
import { engine } from "../engine/library";
import { announce } from "../state/notices";

/** Lets the first result have the network to itself. */
const DELAY_MS = 3000;
/** Marks the copies that the service worker may trust. */
const CHECKED = "X-Exaq-Checked";

export function keepOffline(): void {
  // Being offline, or short of storage, is no news to the user.
  const refresh = (): void => void keepRelease().catch(() => undefined);
  setTimeout(refresh, DELAY_MS);
  document.addEventListener("visibilitychange", () => {
    if (document.visibilityState === "visible") refresh();
  });
}

const fetchJson = async (file: string): Promise<unknown> => (await fetch(file, { cache: "no-store" })).json();

async function keepRelease(): Promise<void> {
  const scope = new URL(".", document.baseURI).href;
  const listed = (await fetchJson("release.json")) as string[];
  const files = listed.map((file) => scope + file);
  if (!files.includes(import.meta.url)) {
    announce("A new version of exaq is available.", { label: "Reload", run: () => location.reload() });
    return;
  }

  const hashes = (await fetchJson("integrity.json")) as Record<string, string | undefined>;
  const cache = await caches.open(`exaq:${scope}`);
  const isUnused = (file: string): boolean =>
    file.includes("/threads/") ? engine.kind === "plain" : file.includes("/plain/") && !whyNoThreads.peek();
  const needed = listed.filter((file) => !isUnused(file));
  await Promise.all(needed.map((file) => keepAsset(cache, scope + file, hashes[file])));
  // The page goes in last, so that the kept one always has its assets.
  await cache.put(scope, await fetchPage(scope, listed));
  const outdated = (await cache.keys()).filter(({ url }) => url !== scope && !files.includes(url));
  await Promise.all(outdated.map((request) => cache.delete(request)));
}

async function keepAsset(cache: Cache, address: string, integrity: string | undefined): Promise<void> {
  if ((await cache.match(address))?.headers.has(CHECKED)) return;
  if (!integrity) throw new Error(`${address} has no hash`);
  const response = await fetch(address, { integrity });
  await cache.put(address, checked(await response.blob(), response.headers.get("Content-Type")));
}

/** Not every host serves a folder's own address. The page is known by its script, since hosts add to pages. */
async function fetchPage(scope: string, assets: string[]): Promise<Response> {
  const scripts = assets.filter((file) => file.endsWith(".js"));
  for (const address of [scope, `${scope}index.html`]) {
    const response = await fetch(address, { cache: "no-cache" }).catch(() => undefined);
    const text = response?.ok ? await response.text() : "";
    if (text.includes("</html>") && scripts.some((script) => text.includes(script))) {
      return checked(text, "text/html; charset=utf-8");
    }
  }
  throw new Error("the host has no page of this release");
}

function checked(body: BodyInit, type: string | null): Response {
  return new Response(body, {
    headers: { "Content-Type": type ?? "application/octet-stream", [CHECKED]: "yes" },
  });
}

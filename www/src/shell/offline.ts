// Keeps this release in the service worker's cache, and notices when a newer one is published.

import { engine } from "../engine/library";
import { announce } from "../state/notices";

/** Lets the first result have the network to itself. */
const DELAY_MS = 3000;

export function keepOffline(): void {
  // Being offline, or short of storage, is no news to the user.
  const refresh = (): void => void keepRelease().catch(() => undefined);
  setTimeout(refresh, DELAY_MS);
  document.addEventListener("visibilitychange", () => {
    if (document.visibilityState === "visible") refresh();
  });
}

async function keepRelease(): Promise<void> {
  const scope = new URL(".", document.baseURI).href;
  const listed = (await (await fetch("release.json", { cache: "no-store" })).json()) as string[];
  const files = listed.map((file) => scope + file);
  if (!files.includes(import.meta.url)) {
    announce("A new version of exaq is available.", { label: "Reload", run: () => location.reload() });
    return;
  }

  const cache = await caches.open(`exaq:${scope}`);
  const kept = (await cache.keys()).map((request) => request.url);
  const unused = engine.kind === "threads" ? "/plain/" : "/threads/";
  await cache.addAll(files.filter((file) => !kept.includes(file) && !file.includes(unused, scope.length)));
  // The page goes in last, so that the kept one always has its assets.
  await cache.add(new Request(scope, { cache: "no-cache" }));
  const outdated = kept.filter((file) => file !== scope && !files.includes(file));
  await Promise.all(outdated.map((file) => cache.delete(file)));
}

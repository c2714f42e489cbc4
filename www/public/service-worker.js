// Adds the headers that threads need, which a static host may not send, and answers from the cache when
// offline. The page fills and prunes that cache (src/shell/offline.ts), so this file is the same in every
// release.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
const CACHE = `exaq:${scope}`;
const NETWORK_PATIENCE_MS = 4000;

worker.addEventListener("install", () => void worker.skipWaiting());
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const address = request.url.replace(/[?#].*/, "");
  // Whatever else is hosted under this folder is left alone.
  if (address === scope || address === `${scope}index.html`) {
    if (request.mode === "navigate") event.respondWith(page(request).then(isolated));
  } else if (address.startsWith(`${scope}assets/`)) {
    event.respondWith(asset(request).then(isolated));
  }
});

/** The newest page; or the kept one, if the network fails or dawdles. */
const page = async (/** @type {Request} */ request) => {
  const fresh = fetch(request, { cache: "no-cache" });
  const kept = await caches.match(scope, { cacheName: CACHE }).catch(() => undefined);
  if (!kept) return fresh;
  /** @type {Promise<Response>} */
  const late = new Promise((resolve) => setTimeout(() => resolve(kept), NETWORK_PATIENCE_MS));
  return Promise.race([fresh.catch(() => kept), late]);
};

/** An asset's name holds its hash, so a kept copy never goes stale. */
const asset = async (/** @type {Request} */ request) => {
  const cache = await caches.open(CACHE).catch(() => undefined);
  const kept = await cache?.match(request.url, { ignoreVary: true, ignoreSearch: true });
  if (kept) return kept;
  const response = await fetch(request);
  // Storage may be full.
  if (response.status === 200)
    cache?.put(request.url.replace(/\?.*/, ""), response.clone()).catch(() => undefined);
  return response;
};

const isolated = (/** @type {Response} */ response) => {
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
};

// Adds the headers that threads need, which a static host may not send, and answers from the cache when
// offline. The page fills and prunes that cache (src/shell/offline.ts), and nothing that a host answers is
// kept here.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const { scope } = worker.registration;
const CACHE = `exaq:${scope}`;
const CHECKED = "X-Exaq-Checked";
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

/** The newest page; or the kept one, if the host fails or dawdles. A request to log in is no failure. */
const page = async (/** @type {Request} */ request) => {
  const fresh = fetch(request, { cache: "no-cache" });
  const kept = await keptCopy(scope);
  if (!kept) return fresh;
  const working = fresh.then((response) =>
    response.status >= 400 && response.status !== 401 ? kept : response,
  );
  /** @type {Promise<Response>} */
  const late = new Promise((resolve) => setTimeout(() => resolve(kept), NETWORK_PATIENCE_MS));
  return Promise.race([working.catch(() => kept), late]);
};

/** An asset's name holds its hash, so a copy that the page has checked never goes stale. */
const asset = async (/** @type {Request} */ request) => {
  const kept = await keptCopy(request.url);
  if (kept?.headers.has(CHECKED)) return kept;
  // The browser's own cache may repeat a bad answer of the host's, so the host is asked, and then asked afresh.
  const response = await fetch(request, { cache: "no-cache" }).catch(() => undefined);
  if (response && isAsset(response)) return response;
  // Early releases kept copies without checking them, which serve only as a last resort.
  return fetch(request, { cache: "reload" }).catch(() => kept ?? Response.error());
};

const keptCopy = (/** @type {string} */ address) =>
  caches.match(address, { cacheName: CACHE, ignoreVary: true, ignoreSearch: true }).catch(() => undefined);

const isAsset = (/** @type {Response} */ response) =>
  response.ok && !response.redirected && !response.headers.get("Content-Type")?.startsWith("text/html");

const isolated = (/** @type {Response} */ response) => {
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  // A tab would otherwise reuse a bad answer without asking this worker.
  headers.set("Cache-Control", "no-cache");
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
};

// Threads need cross-origin isolation. Where the host does not grant it, a service worker does, at the
// price of one reload.

const RELOADED = "exaq:reloaded";
const PATIENCE_MS = 5000;

/** Resolves when the page can go on, isolated or not; never, if it is reloading. */
export async function isolate(): Promise<void> {
  try {
    const registered = navigator.serviceWorker.register("service-worker.js");
    registered.catch(() => undefined);
    const reloaded = sessionStorage.getItem(RELOADED) !== null;
    sessionStorage.removeItem(RELOADED);
    // A frame is isolated only if the page around it is.
    if (crossOriginIsolated || reloaded || window.top !== window) return;

    // Some automated browsers "register" without a result.
    const ready = registered.then((registration: unknown) => registration && navigator.serviceWorker.ready);
    if (!(await Promise.race([ready, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]))) return;
    sessionStorage.setItem(RELOADED, "");
  } catch {
    // No service workers or no storage: the plain engine runs, and the page says why.
    return;
  }
  location.reload();
  await new Promise(() => undefined);
}

// The entry stays tiny, since the first visit may load it twice.

import { isolate } from "./engine/isolation";
import { startLibrary } from "./engine/library";

async function main(root: HTMLElement): Promise<void> {
  try {
    if (!SINGLE_FILE) await isolate();
    const [{ startApp }] = await Promise.all([import("./shell/start"), startLibrary()]);
    startApp(root);
  } catch (error) {
    const status = root.querySelector(".starting") ?? root;
    status.setAttribute("role", "alert");
    status.textContent = `exaq could not start (${String(error)}). Check your connection and reload. It needs a browser from 2024 or later.`;
  }
}

void main(document.getElementById("app") ?? document.body);

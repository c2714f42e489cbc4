// The entry stays tiny, since the first visit may load it twice.

import { isolate } from "./engine/isolation";
import { libraryLoaded } from "./engine/library";

async function main(root: HTMLElement): Promise<void> {
  try {
    if (!SINGLE_FILE) await isolate();
    await Promise.all([libraryLoaded(), import("./shell/start").then(({ startApp }) => startApp(root))]);
  } catch (error) {
    const status = document.createElement("p");
    status.className = "starting";
    status.setAttribute("role", "alert");
    status.textContent = `exaq could not start (${String(error)}). Check your connection and reload. It needs a browser from 2024 or later.`;
    root.replaceWith(status);
  }
}

void main(document.getElementById("app") ?? document.body);

// What every browser test starts from.

import { readFile } from "node:fs/promises";
import { AxeBuilder } from "@axe-core/playwright";
import { type BrowserContext, type Locator, type Page, test as base, expect } from "@playwright/test";
import type { Solution } from "../../www/src/engine/types";
import { type Host, type Hosting, startHost } from "./host";

export { expect };

/** For `test.use`, where the way of hosting is the subject. */
export const STATIC_HOST = { hosting: "static", serviceWorkers: "allow" } as const;

/** The rules of axe that a theme can break. */
const COLOR_RULES = ["color-contrast", "link-in-text-block"];

/** What waits for a click depends on the number of workers, so every machine passes for one with two cores. */
async function withTwoCores(context: BrowserContext): Promise<void> {
  await context.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 2 }));
}

/** A search gives up at a deadline. With the clock of the engine's threads stopped, no machine is too slow. */
export function stopEngineClock(host: Host): void {
  const script = `if (!self.document) {
    Object.defineProperties(performance, { timeOrigin: { value: 0 }, now: { value: () => 0 } });
  }`;
  host.rewrite = (path, body) => (path.endsWith("/exaq.js") ? script + String(body) : body);
}

/** The page, as a user works it. */
export class App {
  readonly result: Locator;

  constructor(
    readonly page: Page,
    readonly url: string,
  ) {
    this.result = page.getByTestId("result");
  }

  /** Loads the page, with a query or fragment if given, and waits until it has started. */
  async visit(suffix = ""): Promise<void> {
    await this.page.goto(this.url + suffix, { waitUntil: "commit" });
    await expect(this.page.getByTestId("share")).toBeVisible();
  }

  /** Loads the page, and holds back its engine until the returned function is called. */
  async visitWithoutEngine(host: Host): Promise<() => void> {
    let arrive = (): void => undefined;
    const arrival = new Promise<void>((resolve) => (arrive = resolve));
    host.delay = (path) => (path.endsWith(".wasm") ? arrival : undefined);
    await this.visit();
    return arrive;
  }

  async showView(title: string): Promise<void> {
    await this.page.getByRole("navigation").getByRole("button", { name: title }).click();
  }

  async showTab(title: string): Promise<void> {
    await this.page.getByRole("tab", { name: title }).click();
  }

  async showQueues(): Promise<void> {
    await this.showTab("Distributions");
    await this.page.getByRole("radio", { name: "Requests at the stations" }).check();
  }

  /** Chooses an item of a menu. */
  async choose(menu: string, item: string | RegExp): Promise<void> {
    await this.page.getByRole("button", { name: menu, exact: true }).click();
    await this.page.locator(":popover-open").getByRole("button", { name: item }).click();
  }

  /** A text field by its exact name, such as "Work of browse at database". */
  field(name: string): Locator {
    return this.page.getByRole("textbox", { name, exact: true });
  }

  /** Opens a model, or a file's content. */
  async open(content: object | string | Buffer, name = "model.json"): Promise<void> {
    const text = typeof content === "string" ? content : JSON.stringify(content);
    const buffer = Buffer.isBuffer(content) ? content : Buffer.from(text);
    await this.page.getByTestId("open-file").setInputFiles({ name, mimeType: "text/plain", buffer });
    await expect(this.page.locator("[aria-busy=true]")).toHaveCount(0);
  }

  /** Drops files on the page, each by its name. */
  async drop(files: Record<string, Buffer | string>): Promise<void> {
    const contents = Object.entries(files).map(([name, content]) => ({
      name,
      bytes: [...Buffer.from(content)],
    }));
    const dataTransfer = await this.page.evaluateHandle((contents) => {
      const transfer = new DataTransfer();
      for (const { name, bytes } of contents) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    }, contents);
    await this.page.dispatchEvent("body", "drop", { dataTransfer });
  }

  async reaches(state: "running" | "waiting" | "done" | "error"): Promise<void> {
    await expect(this.result).toHaveAttribute("data-state", state);
  }

  /** For a state that passes too soon to be asked about. The returned function tells whether it has been seen since. */
  async watchFor(selector: string, text = ""): Promise<() => Promise<boolean>> {
    const watch = await this.page.evaluateHandle(
      ({ selector, text }) => {
        const watch = { isSeen: false };
        new MutationObserver(() => {
          watch.isSeen ||= document.querySelector(selector)?.textContent.includes(text) ?? false;
        }).observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
        return watch;
      },
      { selector, text },
    );
    return () => watch.evaluate(({ isSeen }) => isSeen);
  }

  /** The text of the file that `action` downloads. */
  async downloaded(action: () => Promise<unknown>): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return readFile(await download.path(), "utf8");
  }

  /** Chooses an item of the menu of the first chart `within` a part of the page. */
  async chartMenu(within: Locator, item: string): Promise<void> {
    await within.locator(".chart-actions > button").first().click();
    await this.page.locator(":popover-open").getByRole("button", { name: item }).click();
  }

  chartFile(within: Locator, format: "CSV" | "SVG"): Promise<string> {
    return this.downloaded(() => this.chartMenu(within, format));
  }

  /** Unfolds how the result was obtained. */
  async showDetails(): Promise<void> {
    await this.page.getByRole("button", { name: /^Details/ }).click();
  }

  /** Waits for the result, and downloads it. */
  async solution<Result = Solution>(): Promise<Result> {
    await this.reaches("done");
    return JSON.parse(
      await this.downloaded(() => this.page.getByTestId("download-results").click()),
    ) as Result;
  }

  /** Runs axe on what is on the screen once that has its answers, in both themes. */
  async expectAccessible(): Promise<void> {
    await expect(this.page.locator("[data-state=running]")).toHaveCount(0);
    for (const colorScheme of ["dark", "light"] as const) {
      await this.page.emulateMedia({ colorScheme });
      // The page has no frames, so axe needs no second tab to gather their results.
      const axe = new AxeBuilder({ page: this.page })
        .setLegacyMode()
        .options({ resultTypes: ["violations"] });
      const { violations } = await (colorScheme === "dark" ? axe.withRules(COLOR_RULES) : axe).analyze();
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect(
        serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme}, ${id}: ${html}`)),
      ).toEqual([]);
    }
  }

  /** Charts and tables follow a new width a frame later. */
  async resize(width: number, height: number): Promise<void> {
    await this.page.setViewportSize({ width, height });
    await this.page.evaluate(async () => {
      for (let frames = 0; frames < 2; frames++) await new Promise(requestAnimationFrame);
    });
  }

  /** Saves FOLDER/NAME-{desktop,phone}-{light,dark}.png if SCREENSHOTS names a folder, and checks that nothing sticks out. */
  async look(name: string): Promise<void> {
    for (const [device, width] of [
      ["phone", 360],
      ["desktop", 1280],
    ] as const) {
      await this.resize(width, 800);
      await expect.poll(() => this.page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      if (!process.env.SCREENSHOTS) continue;
      for (const colorScheme of ["dark", "light"] as const) {
        await this.page.emulateMedia({ colorScheme });
        await this.page.screenshot({
          path: `${process.env.SCREENSHOTS}/${name}-${device}-${colorScheme}.png`,
          fullPage: true,
          animations: "disabled",
        });
      }
    }
  }
}

interface Fixtures {
  hosting: Hosting;
  host: Host;
  /** Not yet loaded. Its test fails on an uncaught error, a breach of the security policy or a request to another host. */
  app: App;
  /** Opens an address in a new profile, as a colleague would. */
  colleague: (link: string) => Promise<App>;
}

export const test = base.extend<Fixtures>({
  hosting: ["isolating", { option: true }],
  host: async ({ hosting }, use) => {
    const host = await startHost(hosting);
    await use(host);
    host.close();
  },
  app: async ({ page, host }, use) => {
    await withTwoCores(page.context());
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "console",
      (message) => /Content.Security.Policy|panicked/.test(message.text()) && faults.push(message.text()),
    );
    page.on(
      "request",
      (request) => !request.url().includes(new URL(host.url).origin) && faults.push(request.url()),
    );
    await use(new App(page, host.url));
    expect(faults).toEqual([]);
  },
  colleague: async ({ browser }, use) => {
    const context = await browser.newContext();
    await withTwoCores(context);
    await use(async (link) => {
      const app = new App(await context.newPage(), link);
      await app.visit();
      return app;
    });
    await context.close();
  },
});

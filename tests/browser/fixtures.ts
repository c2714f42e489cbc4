// What every browser test starts from.

import { readFile } from "node:fs/promises";
import { AxeBuilder } from "@axe-core/playwright";
import { type Locator, type Page, test as base, expect } from "@playwright/test";
import type { Solution } from "../../www/src/engine/types";
import { type Host, startHost } from "./host";

export { expect };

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
  async solution(): Promise<Solution> {
    await this.reaches("done");
    return JSON.parse(
      await this.downloaded(() => this.page.getByTestId("download-results").click()),
    ) as Solution;
  }

  /** Runs axe on what is on the screen, in both themes. */
  async expectAccessible(): Promise<void> {
    for (const colorScheme of ["dark", "light"] as const) {
      await this.page.emulateMedia({ colorScheme });
      const { violations } = await new AxeBuilder({ page: this.page }).analyze();
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect(
        serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme}, ${id}: ${html}`)),
      ).toEqual([]);
    }
  }

  /** Saves FOLDER/NAME-{desktop,phone}-{light,dark}.png if SCREENSHOTS names a folder, and checks that nothing sticks out. */
  async look(name: string): Promise<void> {
    for (const [device, width] of [
      ["phone", 360],
      ["desktop", 1280],
    ] as const) {
      await this.page.setViewportSize({ width, height: 800 });
      await expect.poll(() => this.page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      if (!process.env.SCREENSHOTS) continue;
      for (const colorScheme of ["dark", "light"] as const) {
        await this.page.emulateMedia({ colorScheme });
        await this.page.waitForTimeout(200);
        await this.page.screenshot({
          path: `${process.env.SCREENSHOTS}/${name}-${device}-${colorScheme}.png`,
          fullPage: true,
        });
      }
    }
  }
}

interface Fixtures {
  host: Host;
  /** Not yet loaded. Its test fails on an uncaught error, a breach of the security policy or a request to another host. */
  app: App;
  /** Opens an address in a new profile, as a colleague would. */
  colleague: (link: string) => Promise<App>;
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  host: async ({}, use) => {
    const host = await startHost();
    await use(host);
    host.close();
  },
  app: async ({ page, host }, use) => {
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
    await use(async (link) => {
      const app = new App(await context.newPage(), link);
      await app.visit();
      return app;
    });
    await context.close();
  },
});

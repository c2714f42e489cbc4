import { defineConfig } from "@playwright/test";

/** Only a failing test waits this long. A busy machine or an unoptimized engine must not fail one. */
const PATIENCE_MS = 120_000;

export default defineConfig({
  testDir: "tests/browser",
  outputDir: "target/browser",
  fullyParallel: true,
  workers: 2,
  timeout: 5 * PATIENCE_MS,
  expect: { timeout: PATIENCE_MS },
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    viewport: { width: 1280, height: 800 },
    locale: "en-US",
    serviceWorkers: "block",
    actionTimeout: PATIENCE_MS,
    launchOptions: { executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] },
  },
});

import { defineConfig } from "@playwright/test";
import browserTests from "../../playwright.config";

export default defineConfig(browserTests, {
  testDir: ".",
  testMatch: "*.bench.ts",
  outputDir: "../../target/bench/browser",
  workers: 1,
  timeout: 900_000,
  reporter: "line",
});

// The single file and the npm package, each used from outside the checkout.

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { App, expect, test } from "./fixtures";
import { TINY } from "./models";

const ROOT = join(import.meta.dirname, "../..");

let folder: string;
test.beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "exaq-"))));
test.afterEach(() => rmSync(folder, { recursive: true }));

test("exaq.html works from a double click @release", async ({ page }) => {
  const file = join(folder, "handout.html");
  copyFileSync(join(ROOT, "dist/exaq.html"), file);
  const app = new App(page, pathToFileURL(file).href);
  await app.visit();
  await app.open(TINY);
  expect(await app.solution()).toMatchObject({ g: "7", stats: { threads: 1 } });
  await expect(app.result).toContainText("single-file edition");
  await expect(app.result).toHaveCSS("border-radius", "10px");
  await page.reload();
  await expect(app.field("Name of the model")).toHaveValue("Tiny");
  await app.choose("Lessons", /Little/);
  await expect(page.getByRole("region", { name: "Lesson" })).toBeVisible();
});

test("the npm package solves in Node and in a bundled page, with types @release", async ({ page, host }) => {
  const run = (program: string, ...args: string[]): string =>
    execFileSync(program, args, { cwd: folder, encoding: "utf8" }).trim();
  const tool = (name: string): string => join(ROOT, "node_modules/.bin", name);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", run("npm", "pack", "--silent", join(ROOT, "pkg")));
  writeFileSync(
    join(folder, "main.ts"),
    `import { ExaqError, type Solution, convert, solve } from "exaq";
     const { text } = await convert(${JSON.stringify(TINY)}, "qn");
     const { g }: Solution = await solve(text, { method: "vertex" });
     // @ts-expect-error: there is no such method.
     const kind = await solve(text, { method: "guess" }).catch((error) => error instanceof ExaqError && error.kind);
     console.log(g, kind);`,
  );
  const asInNode = ["--lib", "es2022", "--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  run(tool("tsc"), "--strict", "--module", "nodenext", "--target", "es2022", ...asInNode, "main.ts");
  expect(run("node", "main.js")).toBe("7 invalid");

  writeFileSync(join(folder, "index.html"), '<script type="module" src="./main.js"></script>');
  run(tool("vite"), "build", "--base", "./");
  const built = (path: string): Buffer => readFileSync(join(folder, "dist", path));
  // A development server moves the script away from the engine's file, and answers with the page instead.
  for (const findsEngine of [true, false]) {
    host.rewrite = (path) => {
      if (path.endsWith(".wasm") && !findsEngine) return built("index.html");
      return /\.\w+$/.test(path) ? built(path) : undefined;
    };
    const logged = page.waitForEvent("console", (message) => message.type() === "log");
    await page.goto(host.url);
    expect((await logged).text()).toBe("7 invalid");
  }
});

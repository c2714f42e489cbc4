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

const run = (program: string, ...args: string[]): string =>
  execFileSync(program, args, { cwd: folder, encoding: "utf8" }).trim();
const tool = (name: string): string => join(ROOT, "node_modules/.bin", name);

/** Installs the package, checks the types of a script, and gives what it prints in Node. */
function runInNode(script: string): string {
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", run("npm", "pack", "--silent", join(ROOT, "pkg")));
  writeFileSync(join(folder, "main.ts"), script);
  const asInNode = ["--lib", "es2022", "--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  run(tool("tsc"), "--strict", "--module", "nodenext", "--target", "es2022", ...asInNode, "main.ts");
  return run("node", "main.js");
}

test("the npm package sweeps, seeks, plans and fits, with types @release", () => {
  const printed = runInNode(
    `import { ExaqError, fit, headroom, seek, shareWithin, size, solve, sweep, upgrades } from "exaq";
     const desk = {
       time_unit: "s",
       classes: [{ name: "calls", arrival_rate: "0.5" }],
       stations: [{ name: "desk", demands: [1], scheduling: "fcfs" as const }],
     };
     const pods = { ...desk, stations: [{ name: "app", demands: [1], servers: 2, replicas: 1 }] };
     const swept = await sweep(desk, { vary: "arrival_rate", values: ["30/min", 1], by: { vary: "servers", station: "desk", values: [1, 2] } });
     const sized = await size(pods, { utilization: "50%", load: 10 });
     const impossible = await size(desk, { response_time_by_class: { calls: "900 ms" } });
     const waits = (await solve(desk, { waits: true })).wait_distribution?.[0];
     const table = "orders (/s),web CPU %\\n10,25\\n20,45\\n30,65\\n40,85";
     const { model } = await fit({ "monday.csv": table }, { servers: { web: 4 }, load: "peak" });
     const refusal = (error: unknown) => error instanceof ExaqError && error.message;
     console.log(JSON.stringify({
       swept: swept.points.map(({ by, value, result, error }) => [by, value, result?.response_time[0] ?? error?.saturation?.utilization]),
       fewest: (await seek(desk, { vary: "servers", station: 0, keep: "wait", percentile: 80, under: 0 })).value,
       best: (await upgrades(desk)).upgrades[0]?.title,
       replicas: "replicas" in sized && sized.replicas,
       shortfall: "shortfalls" in impossible && impossible.shortfalls[0]?.best,
       room: (await headroom(desk, { response_time: 5, class: "calls" })).value,
       unqueued: waits && (await shareWithin(waits, 0))?.value,
       fitted: (await solve(model)).utilization[0]?.[0],
       // @ts-expect-error: the key is misspelt.
       misspelt: await headroom(desk, { responseTime: 5 }).catch(refusal),
       unknown: await sweep(desk, { vary: "servers", station: "tape" }).catch(refusal),
     }));`,
  );
  // At the load a, one server responds in 1 / (1 − a) and two in 1 / (1 − a²/4). At 1/2, half and a tenth must queue.
  expect(JSON.parse(printed)).toEqual({
    swept: [
      [1, 0.5, 2],
      [1, 1, 1],
      [2, 0.5, 16 / 15],
      [2, 1, 4 / 3],
    ],
    fewest: 2,
    best: "one more server at desk",
    replicas: [5],
    shortfall: 1,
    room: 0.8,
    unqueued: expect.closeTo(0.5, 12) as unknown,
    // The peak of 40 orders a second, at 2% each.
    fitted: expect.closeTo(0.8, 6) as unknown,
    misspelt: '"responseTime" is no key of this question',
    unknown: 'the model has no station "tape"',
  });
});

test("the npm package solves in Node and in a bundled page, with types @release", async ({ page, host }) => {
  const printed = runInNode(
    `import { ExaqError, type Solution, convert, solve } from "exaq";
     const { text } = await convert(${JSON.stringify(TINY)}, "qn");
     const { g }: Solution = await solve(text, { method: "vertex" });
     // @ts-expect-error: there is no such method.
     const kind = await solve(text, { method: "guess" }).catch((error) => error instanceof ExaqError && error.kind);
     console.log(g, kind);`,
  );
  expect(printed).toBe("7 invalid");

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

import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { expect, test } from "./fixtures";
import { TINY, square } from "./models";

async function paste(cell: Locator, text: string): Promise<void> {
  await cell.page().context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await cell.focus();
  await cell.evaluate((_, text) => navigator.clipboard.writeText(text), text);
  await cell.press("ControlOrMeta+v");
}

test.beforeEach(async ({ app }) => {
  await app.visit();
  await app.open(TINY);
  await app.reaches("done");
});

test("a bad cell is marked where it is, with its cause, and the rest is kept", async ({ app, page }) => {
  for (const [name, text, cause] of [
    ["Work of users at disk", "-1", /^Check the work of users at disk: -1 is negative/],
    ["Work of users at cpu", "1,000", /cpu.*ambiguous/],
    ["Work of users at cpu", "1e999999999", /past the limit/],
    ["Users of users", "2.5", /users.*not a whole number/],
    ["Users of users", "many", /not a number; type a whole number, such as 20/],
    ["Users of users", "1000000001", /past the limit/],
    ["Servers of disk", "0", /servers at disk.*at least 1/],
  ] as const) {
    const before = await app.field(name).inputValue();
    await app.field(name).fill(text);
    await app.reaches("error");
    await expect(app.field(name)).toHaveAccessibleDescription(cause);
    await expect(page.locator("[aria-invalid=true]")).toHaveCount(1);
    await expect(app.result).toContainText("Out of date");
    if (text === "-1") await app.look("mistake").then(() => app.expectAccessible());
    await app.field(name).fill(before);
    await app.reaches("done");
  }
  await app.field("Work of users at cpu").fill("0");
  await app.field("Work of users at disk").fill("0");
  await expect(app.field("Users of users")).toHaveAccessibleDescription(/nowhere to be/);
});

test("rows are added, duplicated and removed, and each step can be undone", async ({ app, page }) => {
  await app.choose("More for station disk", "Duplicate");
  expect((await app.solution()).g).toBe("17");
  await app.choose("More for station cpu", "Remove");
  expect((await app.solution()).g).toBe("12");
  await expect(app.result.getByRole("heading")).toHaveText(
    "The bottlenecks are disk and disk 2, each 67% busy",
  );
  await page.getByRole("button", { name: "Add class" }).click();
  await expect(app.field("Name of class 2")).toBeFocused();
  expect((await app.solution()).response_time).toEqual([6, null]);
  for (let step = 0; step < 3; step++) await page.keyboard.press("Control+z");
  expect((await app.solution()).g).toBe("7");
  await page.getByRole("button", { name: "Redo" }).click();
  expect((await app.solution()).g).toBe("17");
});

test("a block from a spreadsheet brings its names, and grows the model", async ({ app, page }) => {
  await paste(app.field("Name of station 1"), "\tread\twrite\r\nweb\t0,5\t1\r\ndb\t2\t0,25\r\nlog\t0\t3\r\n");
  await expect(app.field("Work of write at db")).toHaveValue("0.25");
  await expect(app.field("Work of write at log")).toHaveValue("3");
  await paste(app.field("Users of read"), "0\t0\n1\t0,75\n");
  expect((await app.solution()).throughput).toEqual([0, 1 / 5]);

  await paste(app.field("Work of read at web"), "1,000\t2\n");
  await expect(page.getByText(/Nothing was pasted.*ambiguous/)).toBeVisible();
  await paste(app.field("Work of read at web"), "1\t2\n3\n");
  await expect(app.field("Work of write at db")).toHaveAccessibleDescription(/is empty/);
});

test("a paste finds known names, sets servers, and says what it took", async ({ app, page }) => {
  await app.choose("Examples", /Web shop/);
  const first = app.field("Name of station 1");
  await paste(first, "Tier\tcheckout\tbrowse\tCores\ndatabase\t0.5\t0.25\t8\nweb server\t0.3\t0.1\t4\n");
  await expect(page.getByText(/Pasted the demands and the servers of 2 classes.*Matched/)).toBeVisible();
  for (const [name, value] of [
    ["Users of checkout", "15"],
    ["Work of checkout at database", "0.5"],
    ["Work of browse at web server", "0.1"],
    ["Work of search at database", "0.045"],
    ["Servers of database", "8"],
    ["Servers of app server", "2"],
  ] as const) {
    await expect(app.field(name)).toHaveValue(value);
  }
  await paste(app.field("Servers of app server"), "4\n16\n64\n");
  await expect(app.field("Servers of database")).toHaveValue("16");
  await expect(app.field("Servers of storage")).toHaveValue("64");

  await app.choose("Examples", /API and batch/);
  const { throughput } = await app.solution();
  const saved = await app.downloaded(() => app.choose("Export", /Table of the work/));
  await app.choose("Examples", /Central server/);
  await paste(app.field("Users of programs"), saved);
  await expect(app.field("Name of station 3")).toHaveValue("network");
  expect((await app.solution()).throughput).toEqual(throughput);
});

test("a time takes a unit, and shows what was understood", async ({ app, page }) => {
  await app.field("Work of users at cpu").fill("200 ms");
  await expect(page.getByText(/has a unit, but the model has none/)).toBeVisible();
  await app.choose("New", /Blank/);
  const demand = app.field("Work of class 1 at station 1");
  await demand.clear();
  await demand.pressSequentially("200 ms");
  await expect(demand).toHaveValue("200 ms");
  await demand.press("Enter");
  await expect(demand).toHaveValue("0.2");
  await app.field("Users of class 1").fill("1");
  expect((await app.solution()).response_time).toEqual([1.2]);
});

test("six classes fit a laptop and a phone", async ({ app, page }) => {
  await app.open(await readFile(new URL("../cases/faults/six-tiers.json", import.meta.url)));
  await app.reaches("done");
  const cutShort = (): Promise<string[]> =>
    page
      .locator(".editor :is(.cell, .class-name > span, .scroller)")
      .evaluateAll((all) =>
        all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.classList.value),
      );
  await app.look("six-tiers");
  await expect.poll(cutShort).toEqual([]);
  await app.resize(375, 1200);
  await expect.poll(cutShort).toEqual([]);
  await expect(app.field("Servers of database")).toHaveValue("8");
  await expect(page.getByRole("button", { name: "More for station web" })).toBeInViewport({ ratio: 1 });
});

test("servers, speed curves, copies and power reach the solver", async ({ app, page }) => {
  await app.field("Servers of disk").fill("2");
  expect((await app.solution()).g).toBe("5");
  await app.choose("More for station cpu", /Replicas, speed/);
  await page.getByLabel("Speed curve", { exact: true }).selectOption("infinite");
  expect((await app.solution()).g).toBe("9/2");
  await page.getByLabel("Speed curve", { exact: true }).selectOption("law");
  await app.field("Up to jobs").fill("3");
  await app.field("Exponent").fill("2");
  const speeds = app.field("Total speed with 1, 2, … jobs present");
  await expect(speeds).toHaveValue("1  4  9");
  expect((await app.solution()).g).toBe("17/4");
  await speeds.fill("1 0");
  await expect(speeds).toHaveAttribute("aria-invalid", "true");
  await speeds.fill("1, 1");
  await app.field("Watts with 0, 1, … jobs present").fill("10 20");
  // The processor is idle with probability 2/5.
  await expect(page.getByRole("row", { name: /^cpu .* 16\.00$/ })).toBeVisible();
  await app.look("details");
  await app.expectAccessible();
  await app.field("Copies").fill("2");
  expect((await app.solution()).g).toBe("9");
});

test("an open class is solved, and its overload is an answer", async ({ app, page }) => {
  await page.getByLabel("users is sent by").selectOption("arrivals");
  await expect(app.field("Arrivals of users")).toHaveValue("0.41");
  await app.field("Arrivals of users").fill("1/4");
  expect((await app.solution()).response_time[0]).toBeCloseTo(4 / 3 + 4, 12);
  await app.field("Arrivals of users").fill("0.6");
  await expect(app.result.getByRole("heading")).toHaveText("disk is overloaded, at 120% of its capacity");
  await expect(app.result).toContainText("at least 2 servers at disk (up from 1), or under 83% of this load");
  await expect(page.locator(".notice.error, [aria-invalid=true]")).toHaveCount(0);
  await expect(page.getByRole("table", { name: "Results by class" })).toHaveCount(0);
  await app.look("overloaded");
  await app.expectAccessible();
  await app.field("Arrivals of users").fill("1");
  await expect(app.result).toContainText("3 servers at disk (up from 1) and 2 servers at cpu (up from 1)");
});

test("work can be given as visits or as routing", async ({ app, page }) => {
  await page.getByText(/^Settings/).click();
  const entry = page.getByLabel("Work is given");
  await entry.selectOption("visits");
  await app.field("Visits of users at cpu").fill("3");
  expect((await app.solution()).g).toBe("19");
  await app.look("visits");
  await entry.selectOption("routing");
  expect((await app.solution()).g).toBe("19");
  await app.field("From disk to cpu").fill("0.5");
  await expect(app.field("From disk to end")).toHaveAccessibleDescription(/sums to 1\.5/);
  await app.field("From disk to end").fill("0.5");
  expect((await app.solution()).g).toBe("76");
  await app.look("routing");
  await app.expectAccessible();
  await entry.selectOption("demands");
  await expect(app.field("Work of users at cpu")).toHaveValue("6");
});

test("a large model is edited a page at a time", async ({ app, page }) => {
  const model = square(40, 0);
  // Few users, so that an exact method finishes at once.
  for (const r of [3, 30]) Object.assign(model.classes[r] ?? {}, { population: 1 });
  model.stations[37]?.demands?.splice(30, 1, -1);
  await app.open(model);
  await page.getByRole("button", { name: "Open it to fix" }).click();
  await expect(app.field("Work of c30 at s37")).toHaveAttribute("aria-invalid", "true");
  await app.field("Work of c30 at s37").fill("1");
  // With two users, G is the product of their total work, plus the product of their work at each station.
  const work = (r: number): number[] => model.stations.map(({ demands }) => Math.abs(Number(demands?.[r])));
  const sum = (terms: number[]): number => terms.reduce((a, b) => a + b);
  const together = work(3).map((own, k) => own * (work(30)[k] ?? NaN));
  expect((await app.solution()).g).toBe(String(sum(work(3)) * sum(work(30)) + sum(together)));
  await app.look("large");
  await page.getByRole("button", { name: "Previous Stations" }).click();
  await expect(app.field("Name of station 1")).toHaveValue("s0");
});

test("the first press of Tab offers the way to the results, and arrows enter the lessons", async ({
  app,
  page,
}) => {
  await page.reload();
  await app.reaches("done");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  for (let presses = 0; presses < 6; presses++) await page.keyboard.press("Tab");
  await expect(page.getByRole("tab", { name: "Overview" })).toBeFocused();

  await page.getByRole("button", { name: "Lessons" }).press("Enter");
  await page.keyboard.press("ArrowDown");
  await expect(page.getByRole("button", { name: /^1\./ })).toBeFocused();
  await page.keyboard.press("ArrowDown");
  await expect(page.getByRole("button", { name: /^2\./ })).toBeFocused();
});

test("everything works from the keyboard", async ({ app, page }) => {
  const tabTo = async (target: Locator): Promise<void> => {
    for (let presses = 0; presses < 150; presses++) {
      if (await target.evaluate((element) => element === document.activeElement)) return;
      await page.keyboard.press("Tab");
    }
    throw new Error(`Tab never reaches ${target.toString()}`);
  };
  const press = async (...keys: string[]): Promise<void> => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await tabTo(page.getByRole("button", { name: "New", exact: true }));
  await press("ArrowUp");
  await expect(page.getByRole("button", { name: /^Blank/ })).toBeFocused();
  await press("Enter");
  await tabTo(app.field("Users of class 1"));
  await press("2");
  await tabTo(app.field("Name of station 1"));
  await press("ArrowRight", "ArrowDown", "3", "ArrowUp", "2", "Enter");
  await expect(app.field("Work of class 1 at station 2")).toBeFocused();
  await tabTo(page.getByRole("button", { name: /^Details/ }));
  await app.reaches("done");
  await press("Enter");
  await expect(page.getByLabel("The constant's digits")).toHaveText("19");
  await tabTo(page.getByTestId("download-results"));
  expect(await app.downloaded(() => press("Enter"))).toContain('"g": "19"');
  await tabTo(page.getByRole("button", { name: "Throughput" }));
  await press("Space");
  await expect(page.getByText("The requests completed per unit of time.")).toBeVisible();
  await press("Escape");
  await tabTo(page.getByRole("button", { name: /^station 2: / }));
  await press("Enter");
  await expect(page.getByRole("tab", { name: "Distributions" })).toHaveAttribute("aria-selected", "true");
});

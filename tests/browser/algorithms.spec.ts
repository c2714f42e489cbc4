import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { EXAMPLES } from "../../www/src/content/examples";
import { type App, expect, test } from "./fixtures";
import { fragment } from "./fragment";

const EXACT = ["vertex", "convolution", "lbanc", "recal", "mom", "mom-modular", "comom"];

const SMALL = {
  name: "<b>small</b>",
  classes: [
    { name: "a", population: 6, think_time: "0.5" },
    { name: "b", population: 5 },
  ],
  stations: [
    { name: "x", demands: ["0.4", "0.9"] },
    { name: "y", demands: ["0.7", "0.3"] },
  ],
};

const lab = (app: App): Locator => app.page.getByTestId("lab");
const row = (app: App, name: string): Locator =>
  lab(app)
    .getByRole("row")
    .filter({ has: app.page.getByTestId(name) });

async function choose(app: App, label: string, option: string): Promise<void> {
  await app.page.getByRole("combobox", { name: label, exact: true }).selectOption({ label: option });
}

/** With a budget that stops no solve, however busy the machine is. */
async function enter(app: App, place: string, model?: object): Promise<void> {
  await app.visit(`?threads=2${fragment({ model: EXAMPLES[0].model, algorithms: { budget: 600 } })}`);
  if (model) await app.open(model);
  await app.reaches("done");
  await app.showView("Algorithms");
  const [tab = "", experiment] = place.split(": ");
  await app.showTab(tab);
  if (experiment) await app.page.getByRole("radio", { name: experiment }).check();
}

/** Waits for the end, with a click on Run if the experiment is long enough to wait for one. */
async function finish(app: App): Promise<void> {
  await expect(lab(app)).toHaveAttribute("data-state", /waiting|done/);
  if ((await lab(app).getAttribute("data-state")) === "waiting")
    await app.page.getByTestId("lab-run").click();
  await expect(lab(app)).toHaveAttribute("data-state", "done");
}

test("the view opens on a model that every exact method treats, and says why one has no time on another", async ({
  app,
}) => {
  await app.visit();
  await app.showView("Algorithms");
  await expect(lab(app)).toHaveAttribute("data-state", "done");
  await expect(lab(app).getByRole("heading").first()).toHaveText(
    /^The quickest exact method here is .* for the whole solve$/,
  );
  // Without think times, its busy stations are tied.
  await expect(lab(app).locator('[data-testid^="compare-"][data-state="refused"]')).toHaveCount(1);
  await expect(row(app, "compare-cubature")).toContainText("tied too closely");
  await expect(lab(app).getByRole("complementary")).toContainText("not measured here");
  await app.look("algorithms-compare");
  await app.expectAccessible();
  await choose(app, "Jobs", "300");
  await expect(lab(app)).toHaveAttribute("data-state", "waiting");
  await choose(app, "Model", "Web shop");
  await expect(row(app, "compare-mom")).toContainText("only single servers");
});

test("measurements survive a reload, and travel in the link with their origin", async ({
  app,
  page,
  colleague,
}) => {
  const seconds = async (app: App): Promise<number> =>
    Number(await app.page.getByTestId("compare-mom").getAttribute("data-seconds"));
  await enter(app, "Compare", SMALL);
  await finish(app);
  const measured = await seconds(app);
  await page.reload();
  await expect(lab(app)).toContainText(/Measured in this browser on \d{4}-/);
  expect(await seconds(app)).toBeCloseTo(measured, 5);

  await page.getByRole("checkbox", { name: "Share in the link" }).check();
  const other = await colleague(page.url().replace("threads=2", "threads=1"));
  await expect(lab(other)).toContainText(
    /From the link.* measured in Chrome on \w+, with \d+ hardware thread/,
  );
  expect(await seconds(other)).toBeCloseTo(measured, 5);
  await other.page.getByRole("button", { name: "Measure here" }).click();
  await expect(lab(other)).toContainText("Measured in this browser.");
  await expect(other.page.getByRole("checkbox", { name: "Share in the link" })).not.toBeChecked();
});

test("every rung of the ladder is timed, and gives the same answer", async ({ app }) => {
  await enter(app, "Improvements");
  await choose(app, "Order", "60");
  await choose(app, "Runs of each", "1");
  await finish(app);
  await expect(lab(app).locator('[data-testid^="ladder-"][data-state="finished"]')).toHaveCount(8);
  await expect(lab(app).getByRole("heading").first()).toHaveText(
    /the whole solve on 2 workers is [\d.]+ times as fast as the paper’s serial solver$/,
  );
  await expect(lab(app).getByRole("alert")).toHaveCount(0);
  await app.look("algorithms-ladder");
  await app.expectAccessible();
});

test("all exact methods agree on the user's model", async ({ app }) => {
  await enter(app, "Compare", SMALL);
  await finish(app);
  for (const method of EXACT) await expect(row(app, `compare-${method}`)).toContainText("Identical");
  await expect(row(app, "compare-contour")).toContainText(/it states at most [\d.]+×10/);
  await expect(row(app, "compare-schweitzer")).toContainText(/Off by [\d.]+%/);
  await expect(lab(app)).toContainText("<b>small</b>");
});

test("a singular system is reported as such", async ({ app }) => {
  const stations = [
    [4, 9],
    [4, 3],
    [7, 3],
  ].map((demands, k) => ({ name: `s${k}`, demands }));
  await enter(app, "Compare", { classes: SMALL.classes, stations });
  await finish(app);
  await expect(row(app, "compare-mom-modular")).toContainText("singular");
  await expect(row(app, "compare-vertex")).toContainText("Identical");
});

test("speedup opens on both solvers by workers, with their spread @release", async ({ app }) => {
  await enter(app, "Speedup");
  await expect(lab(app)).toHaveAttribute("data-state", "done");
  await expect(lab(app).getByRole("heading").first()).toHaveText(
    /^2 workers run vertex [\d.]+ times as fast as one, and the residue systems of mom-modular [\d.]+ times$/,
  );
  const chart = lab(app).getByRole("figure");
  await expect(chart).toHaveCount(1);
  await app.look("algorithms-scaling");
  await app.expectAccessible();
  await app.choose("More for Speedup by workers", "Show the table");
  await expect(chart.getByRole("columnheader", { name: /^(vertex|mom-modular), (low|high)$/ })).toHaveCount(
    4,
  );
  await expect(chart.getByRole("row").last().getByRole("cell").last()).toHaveText("2");
});

test("the comparison with a serial solver has three bases, and its settings travel in the link @release", async ({
  app,
  page,
  colleague,
}) => {
  await enter(app, "Speedup: Against the paper");
  await choose(app, "Runs of each", "1");
  await choose(app, "Largest order", "140");
  await finish(app);
  const lead = lab(app).getByRole("heading").first();
  await expect(lead).toHaveText(
    /^On 2 workers, mom-modular is [\d.]+ times as (fast|slow) as the paper’s serial solver at order 140, for the whole solve\. With all four/,
  );
  await app.look("algorithms-speedup");
  await app.expectAccessible();
  await choose(app, "Base", "Serial mom");
  await choose(app, "Timed part", "The linear systems");
  await page.getByRole("checkbox", { name: "Tight bound" }).check();
  await finish(app);
  await expect(lead).toHaveText(
    /with 1 improvement .* as (fast|slow) as serial mom .* in the linear systems alone/,
  );

  await choose(app, "Base", "One worker");
  await choose(app, "Parallel method", "vertex");
  await choose(app, "Largest order", "280");
  await finish(app);
  await expect(lead).toHaveText(
    /vertex is [\d.]+ times as (fast|slow) as one worker at order 280, for the whole solve$/,
  );
  const other = await colleague(page.url());
  await expect(other.page.getByRole("combobox", { name: "Parallel method" })).toHaveValue("vertex");
  await expect(other.page.getByRole("combobox", { name: "Largest order" })).toHaveValue("280");
});

test("mom and mom-modular finish the paper's model, with their time by phase @release", async ({
  app,
  page,
}) => {
  await enter(
    app,
    "Improvements: Run time",
    await readFile(new URL("../cases/papers/mom-r4-m4-n100.qn", import.meta.url)),
  );
  await choose(app, "Runs of each", "1");
  await finish(app);
  for (const name of ["mom-1", "mom-modular-1", "mom-modular-2"]) {
    const trial = page.getByTestId(`breakdown-${name}`);
    await expect(trial).toHaveAttribute("data-state", "finished");
    const systems = Number(await trial.getAttribute("data-systems-seconds"));
    expect(systems).toBeGreaterThan(0);
    expect(systems).toBeLessThan(Number(await trial.getAttribute("data-seconds")));
  }
  await app.look("algorithms-breakdown");
  await app.expectAccessible();
});

test("the longest modulus sets the moduli, and a mistake in it is marked @release", async ({ app }) => {
  await enter(app, "Bit growth", await readFile(new URL("../cases/grid/r4-m3-n100.qn", import.meta.url)));
  await finish(app);
  const own = lab(app).getByRole("table", { name: "Lengths in bits" }).getByRole("row").nth(1);
  await expect(own.getByRole("cell")).toHaveText(["140", "3,133", "3,133", "2 × 1,567", /^8\d\d$/, "816"]);
  await app.look("algorithms-threshold");
  await app.expectAccessible();
  const plot = lab(app).getByRole("figure", { name: "Bits by order" });
  await expect(plot.getByText("0", { exact: true })).toHaveCount(2);
  await choose(app, "Axes", "Logarithmic");
  await expect(plot.getByText("0", { exact: true })).toHaveCount(0);
  const field = app.field("Longest modulus, in bits");
  await field.fill("500");
  await expect(own).toContainText("8 × 392");
  await field.fill("lots");
  await expect(field).toHaveAttribute("aria-invalid", "true");
});

test("the length of G grows in step with the population @release", async ({ app }) => {
  await enter(app, "Bit growth: Length of G");
  await finish(app);
  await expect(lab(app).getByRole("heading").first()).toHaveText(
    /as 1 : (2\.9|3\.0)\d : (8\.[89]|9\.[012])\d$/,
  );
  await app.look("algorithms-length");
});

test("the grid waits for a click, and Cancel keeps what has finished @release", async ({ app, page }) => {
  await enter(app, "Compare: 48 models");
  await choose(app, "Budget for each solve", "20 s");
  await expect(lab(app)).toHaveAttribute("data-state", "waiting");
  await page.getByTestId("lab-run").click();
  const rows = lab(app).getByRole("table", { name: "Time of each solve" }).locator("tbody tr");
  await expect(rows.nth(3).locator("strong").first()).toBeVisible();
  await expect(lab(app).getByRole("progressbar")).toBeVisible();
  await page.getByTestId("lab-cancel").click();
  await expect(lab(app)).toHaveAttribute("data-state", "cancelled");
  await expect(rows).toHaveCount(48);
  await expect(rows.first().locator("strong")).toHaveCount(8);
  await expect(rows.last().locator("strong")).toHaveCount(0);
  await app.look("algorithms-grid");
  await app.expectAccessible();
});

test("the remainders recombine into G", async ({ app, page }) => {
  await enter(app, "Residues");
  await finish(app);
  const g = await page.getByTestId("residue-integer").innerText();
  const residues = await lab(app).getByRole("listitem").allInnerTexts();
  expect(residues.length).toBeGreaterThan(16);
  for (const text of residues) {
    const [remainder = "", prime = ""] = text.split(/\s+mod\s+/);
    expect(BigInt(g) % BigInt(prime)).toBe(BigInt(remainder));
  }
  await expect(lab(app)).toContainText("This is not G yet");
  await app.look("algorithms-residues");
  await app.expectAccessible();
  await page.getByRole("slider").press("End");
  await expect(page.getByTestId("residue-value")).toHaveText(g);

  await choose(app, "Model", "Web shop");
  await expect(lab(app).getByRole("alert")).toContainText("too large to follow");
});

import { expect, test } from "./fixtures";
import { TINY } from "./models";

test.beforeEach(async ({ app }) => {
  await app.visit();
  await app.open(TINY);
  await app.reaches("done");
});

test("a model saved in any format opens again", async ({ app, page }) => {
  for (const format of ["json", "jmva", "csv", "qn"]) {
    const text = await app.downloaded(() => app.choose("Export", new RegExp(`\\.${format}`)));
    if (format === "qn") await expect(page.getByText(/no place for the names/)).toBeVisible();
    await app.choose("New", /Blank/);
    await app.open(text, `saved.${format}`);
    expect((await app.solution()).g, format).toBe("7");
  }
});

test("numbers keep every digit through a file and a link", async ({ app, page, colleague }) => {
  const demand = "0.10000000000000000000001";
  await app.open(`{"classes": [{"population": 1}], "stations": [{"demands": [${demand}]}]}`);
  const g = `${10n ** 22n + 1n}/${10n ** 23n}`;
  expect((await app.solution()).g).toBe(g);
  expect((await (await colleague(page.url())).solution()).g).toBe(g);
});

test("a bad file is refused with its cause, and the model stays", async ({ app, page }) => {
  for (const [content, cause] of [
    ["", /empty/],
    ['{\n"classes": [,]}', /line 2/],
    [{ ...TINY, stations: [{ name: "cpu", demands: [1, 2] }] }, /cpu.*one number for each class/],
    [{ ...TINY, classes: [{ name: "users", populaton: 2 }] }, /did you mean "population"/],
    [{ ...TINY, classes: [{ name: "users", population: "1e19" }] }, /users.*past the limit/],
    [{ ...TINY, stations: [{ name: "cpu", demands: [-1] }] }, /cpu.*negative/],
    [{ ...TINY, version: 2 }, /newer exaq/],
    ["[".repeat(100_000), /JSON/],
  ] as const) {
    await app.open(content);
    await expect(app.result.getByRole("alert")).toContainText(cause);
    await app.reaches("error");
    await expect(app.field("Work of users at disk")).toHaveValue("2");
  }
  // Made in the page, since sending it there takes seconds.
  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([" ".repeat(17 << 20)], "large.json"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  });
  await expect(app.result.getByRole("alert")).toContainText("16 MB");
  await expect(app.field("Work of users at disk")).toHaveValue("2");
  await page.getByRole("button", { name: "Dismiss" }).click();
  await app.reaches("done");
});

test("hostile names stay text in the page and in every download", async ({ app, page }) => {
  const markup = '<img src=x onerror="alert(1)">';
  await app.field("Name of station 2").fill(markup);
  await app.field("Name of class 1").fill("=cmd()");
  await app.field("Name of the model").fill("</title><script>");
  await expect(app.result.getByRole("heading")).toContainText(markup);
  const chart = page.getByRole("figure", { name: "Where the time goes" });
  await expect(page.locator("main img, main script")).toHaveCount(0);
  await expect(chart.locator(".plot svg")).toContainText(markup);

  expect(await app.chartFile(chart, "SVG")).toContain("&lt;img src=x");
  expect(await app.chartFile(chart, "CSV")).toContain("\n'=cmd(),");
  expect(await app.downloaded(() => app.choose("Export", "Results as CSV"))).toContain("\n'=cmd(),cpu,");
});

test("a reference station changes no figure, and a note gives JMVA's", async ({ app, page }) => {
  await page.getByTestId("open-file").setInputFiles("tests/cases/faults/reference-station.jmva");
  await expect(page.getByText(/5 visits.*JMVA shows a throughput of 4\.286/)).toBeVisible();
  expect((await app.solution()).throughput).toEqual([6 / 7]);
});

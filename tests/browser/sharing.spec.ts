// Links for presenting, embed code and QR codes.

import { LESSONS } from "../../www/src/content/lessons";
import { type App, expect, test } from "./fixtures";
import { fragment } from "./fragment";
import { TINY } from "./models";

const PLOT = "Where the time goes";

async function offered(app: App, way: string, field: string): Promise<string> {
  await app.visit("?threads=1");
  await app.reaches("done");
  await app.page.getByTestId("share-more").click();
  await app.showTab(way);
  await app.page.getByLabel("Plot in front").selectOption(PLOT);
  await expect(app.page.getByLabel("Plot in front")).toHaveValue(PLOT);
  return app.field(field).inputValue();
}

test("a link for presenting has large type, the plot in front and no editor", async ({ app, page }) => {
  const link = await offered(app, "Present", "Link for presenting");
  await app.look("sharing");
  await app.expectAccessible();
  expect(link).not.toContain("threads");
  await page.keyboard.press("Escape");
  const height = async (text: string): Promise<number> =>
    (await app.result.getByText(text).boundingBox())?.height ?? NaN;
  const lead = await height("The bottleneck is");
  const axisLabel = await height("Time per request");

  await page.goto(link);
  await app.reaches("done");
  await expect(page.getByRole("figure", { name: PLOT })).toBeInViewport({ ratio: 1 });
  await expect(app.field("Users of browse")).toBeHidden();
  await expect.poll(() => height("The bottleneck is")).toBeGreaterThan(1.4 * lead);
  await expect.poll(() => height("Time per request")).toBeGreaterThan(1.4 * axisLabel);
  const diagram = page.getByRole("region", { name: "Diagram of the network" });
  await expect(diagram.getByText("0.018, 0.045, 0.090 s")).toBeInViewport({ ratio: 1 });
  await expect(diagram.getByRole("button", { name: "Play" })).toBeInViewport({ ratio: 1 });
  await app.look("presenting");
  await page.getByRole("button", { name: "Editor" }).click();
  await expect(app.field("Users of browse")).toBeVisible();
  await page.getByRole("button", { name: "Stop presenting" }).click();
  await expect(page.getByTestId("share")).toBeVisible();
  expect(page.url()).not.toContain("display");
});

test("a presented lesson has its question, its answer and its plot on one screen", async ({ app, page }) => {
  const [, knee] = LESSONS;
  await page.goto(`${app.url}?display=present${fragment({ ...knee?.state, lesson: knee?.id })}`);
  await expect(app.field("Work of visitors at database")).toBeInViewport({ ratio: 1 });
  await app.field("Your prediction").fill("5");
  await app.field("Your prediction").press("Enter");
  await expect(page.getByRole("region", { name: "Lesson" })).toBeInViewport({ ratio: 1 });
  await expect(page.getByTestId("sweep").getByRole("figure")).toBeInViewport({ ratio: 1 });
  await app.look("presented-lesson");
});

test("the embed code shows the answer within 760 pixels", async ({ app, page }) => {
  const code = await offered(app, "Embed", "Embed code");
  const { src, ...size } = await page.evaluate(
    (code) => {
      const frame = new DOMParser().parseFromString(code, "text/html").querySelector("iframe");
      return { src: frame?.src ?? "", width: Number(frame?.width), height: Number(frame?.height) };
    },
    code.replace(/ style="[^"]*"/, ""),
  );
  expect(size.width).toBe(760);
  await page.setViewportSize(size);
  await page.goto(src);
  await app.reaches("done");
  await expect(page.getByRole("figure", { name: PLOT })).toBeInViewport({ ratio: 1 });
  await expect(page.getByRole("table", { name: "Results by class" })).toBeInViewport({ ratio: 1 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(760);
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/embedded.png` });
});

test("a QR code is offered for a link that fits one", async ({ app, page }) => {
  await app.visit();
  await app.choose("Lessons", /^1\./);
  await page.getByTestId("share-more").click();
  await app.showTab("QR code");
  await expect(page.getByRole("img", { name: "QR code of the link" })).toBeInViewport({ ratio: 1 });
  await app.look("qr-code");
  await page.keyboard.press("Escape");

  const description = Array.from({ length: 600 }, (_, index) => Math.sin(index).toFixed(12)).join(" ");
  await page.goto(app.url + fragment({ model: { ...TINY, description } }));
  await expect(page.getByRole("region", { name: "About this model" })).toBeVisible();
  await page.getByTestId("share-more").click();
  await app.showTab("QR code");
  await expect(page.getByRole("alert")).toContainText("a QR code holds 2953");
});

test("an older link to a lesson still has its question, and hides nothing", async ({ app, page }) => {
  await app.visit(fragment({ model: TINY, lesson: "knee" }));
  await expect(page.getByRole("region", { name: "Lesson" })).toContainText("how many users does it take?");
  expect((await app.solution()).g).toBe("7");
});

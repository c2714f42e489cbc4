// How often the figures change while the load is dragged.

import { expect, test } from "../browser/fixtures";
import * as bench from "./measure";

const DRAG_MS = 3000;

test("dragging the load of six tiers", async ({ app, page }) => {
  await bench.start(app, 2);
  await bench.solveInPage(app, bench.model("everyday/six-tiers.json"));
  await expect(page.getByTestId("load-curve")).toHaveAttribute("data-state", "done");
  const table = page.getByRole("table", { name: "Results by class" });
  const changes = await table.evaluateHandle((table) => {
    const texts = [table.textContent];
    // Only what a frame shows counts.
    requestAnimationFrame(function look() {
      if (table.textContent !== texts.at(-1)) texts.push(table.textContent);
      requestAnimationFrame(look);
    });
    return texts;
  });

  const { x = 0, y = 0, width = 0 } = (await page.getByTestId("load").boundingBox()) ?? {};
  await page.mouse.move(x + 0.2 * width, y + 8);
  await page.mouse.down();
  const started = performance.now();
  for (let share = 0; share < 1; share = (performance.now() - started) / DRAG_MS) {
    await page.mouse.move(x + (0.2 + 0.7 * share) * width, y + 8);
  }
  const count = await changes.evaluate((texts) => texts.length - 1);
  const seconds = (performance.now() - started) / 1000;
  await page.mouse.up();
  bench.target("changes of the figures in a second", count / seconds, "≥", 10);
});

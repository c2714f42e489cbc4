// The page with workers that fail, and with too little memory.

import { expect, test } from "./fixtures";
import { fragment } from "./fragment";
import { TINY, square } from "./models";

/** A script after which `WebAssembly.Memory` refuses the shared memories for which `refuses` holds. */
const stingy = (refuses: string): string => `{
  const Memory = WebAssembly.Memory;
  WebAssembly.Memory = new Proxy(Memory, { construct(_, [limits]) {
    if (limits.shared && (${refuses})) throw new RangeError("Out of memory");
    return new Memory(limits);
  } });
}`;

test("a refused memory gives way to a smaller one", async ({ app, page, host }) => {
  const script = stingy("limits.maximum > 4096");
  await page.addInitScript(script);
  host.rewrite = (path, body) => (path.includes("/worker-") ? script + String(body) : body);
  await app.visit("?threads=2");
  await app.open(TINY);
  expect(await app.solution()).toMatchObject({ g: "7", stats: { threads: 2 } });
});

for (const stage of ["page", "solver"]) {
  test(`no shared memory for the ${stage} leads to one thread @release`, async ({ app, page, host }) => {
    if (stage === "page") await page.addInitScript(stingy("true"));
    else host.rewrite = (path, body) => (path.includes("/worker-") ? stingy("true") + String(body) : body);
    await app.visit();
    await app.reaches("done");
    await app.open(TINY);
    expect((await app.solution()).g).toBe("7");
    await expect(app.result).toContainText("could not reserve shared memory");
    await app.showView("Co-run");
    await app.reaches("done");
  });
}

test("a pool that cannot start gives way to one thread @release", async ({ app, host }) => {
  host.rewrite = (path, body) =>
    path.includes("/worker-")
      ? `self.Worker = function () { throw new Error("no threads"); };${String(body)}`
      : body;
  await app.visit();
  await app.open(TINY);
  expect((await app.solution()).g).toBe("7");
  await expect(app.result).toContainText("could not start its worker threads");
});

test("a worker that never starts is reported, and can be tried again", async ({ app, page, host }) => {
  host.rewrite = (path, body) => (path.includes("/worker-") ? undefined : body);
  await app.visit();
  await expect(app.result.getByRole("alert")).toContainText("Your model is intact");
  host.rewrite = (_, body) => body;
  await page.getByRole("button", { name: "Try again" }).click();
  await app.reaches("done");
});

test("a worker that dies is replaced", async ({ app, page, host }) => {
  const dying = `addEventListener("message", (event) => {
    if (event.data.type !== "run") return;
    event.stopImmediatePropagation();
    throw new Error("dead");
  });`;
  host.rewrite = (path, body) => (path.includes("/worker-") ? dying + String(body) : body);
  page.removeAllListeners("pageerror");
  await app.visit(fragment({ model: TINY }));
  await expect(app.result.getByRole("alert")).toContainText("worker stopped");
  host.rewrite = (_, body) => body;
  await page.getByRole("button", { name: "Try again" }).click();
  expect((await app.solution()).g).toBe("7");
});

test("running out of memory is reported, and the page works again", async ({ app, page, host }) => {
  // A browser that grants 13 MB: room for the threads' stacks, but not for the tables of a large solve.
  host.rewrite = (path, body) =>
    path.endsWith("threads/exaq.js") ? String(body).replace("maximum:32768", "maximum:200") : body;
  page.removeAllListeners("pageerror");
  const model = square(10, 100);
  // With think times, the answers for the meantime come at once.
  for (const users of model.classes) users.think_time = 200_000;
  await app.visit(`?threads=2${fragment({ model, network: { method: "vertex" } })}`);
  await page.getByTestId("solve").click();
  await expect(app.result.getByRole("alert").first()).toContainText("ran out of memory");
  await expect(app.field("Users of c8")).toHaveValue("100");
  await app.open(TINY);
  expect((await app.solution()).g).toBe("7");
});

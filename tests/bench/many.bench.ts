// Many classes, and models whose cost is hard to foresee.

import { test } from "../browser/fixtures";
import * as bench from "./measure";

const MANY = bench.namesIn("many").map((name) => bench.model(`many/${name}.json`));

const quick = (model: Buffer | string, digits: number): bench.Timing & bench.Result =>
  bench.command(model, "--method", "quick", "--digits", String(digits));

/** The seconds of the better of two runs, or infinity if they miss the digits. */
function secondsFor(model: Buffer, digits: number): number {
  const runs = [quick(model, digits), quick(model, digits)];
  const reached = runs.filter(({ relative_error }) => (relative_error ?? Infinity) <= 10 ** -digits);
  return Math.min(...reached.map(({ wall }) => wall));
}

test("four digits of many classes in the page", async ({ app }) => {
  const yardstick = bench.yardstick();
  await bench.start(app, 2);
  const walls: number[] = [];
  for (const model of MANY) walls.push((await bench.untilDigits(app, model, 4)).wall);
  bench.table(["Seconds to four digits, median", "Slowest"], [bench.median(walls), Math.max(...walls)]);
  bench.target("the median ÷ the prototype's r8-m8", bench.median(walls) / yardstick, "≤", 1 / 20);
});

test("the command against the prototype of cubature", async () => {
  test.skip(!bench.hasBaselines, "needs EXAQ_SHARED");
  const ratios: number[] = [];
  for (const model of MANY) {
    const { output } = bench.program(bench.CUBATURE, ["6"], model);
    if (((JSON.parse(output) as bench.Result).relative_error ?? Infinity) > 1e-6) continue;
    const { own, prototype } = await bench.race({
      own: () => bench.command(model, "--method", "cubature", "--digits", "6"),
      prototype: () => bench.program(bench.CUBATURE, ["6"], model),
    });
    ratios.push(own.wall / prototype.wall);
  }
  const ratio = bench.geometricMean(ratios);
  bench.target(`the command ÷ the prototype, over ${ratios.length} models`, ratio, "≤", 1 / 4);
});

interface Model {
  classes: { population: number; think_time: number }[];
  stations: { demands: number[] }[];
}

/** Each class becomes ten, with a tenth of the users and slightly different demands. */
function withTenTimesTheClasses(file: Buffer): string {
  const { classes, stations } = JSON.parse(String(file)) as Model;
  const parts = Array.from({ length: 10 }, (_, part) => 0.955 + part / 100);
  return JSON.stringify({
    classes: classes.flatMap(({ population, think_time }) =>
      parts.map(() => ({ population: Math.ceil(population / 10), think_time })),
    ),
    stations: stations.map((station) => ({
      ...station,
      demands: station.demands.flatMap((demand) =>
        parts.map((part) => Number((demand * part).toPrecision(4))),
      ),
    })),
  });
}

test("time and memory by the classes", async () => {
  const thirty = bench.model("many/05.json");
  const { few, many } = await bench.race({
    few: () => quick(thirty, 6),
    many: () => quick(withTenTimesTheClasses(thirty), 6),
  });
  bench.target("300 classes ÷ 30", many.seconds / few.seconds, "≤", 12);
  bench.target(
    "the most memory, MB",
    Math.max(...MANY.map((model) => quick(model, 8).bytes)) / 1e6,
    "≤",
    100,
  );
});

test("seven and eight classes, and everyday models to eight digits", () => {
  const yardstick = bench.yardstick();
  const slowest = (folder: string, digits: number): number =>
    Math.max(
      ...bench.namesIn(folder).map((name) => secondsFor(bench.model(`${folder}/${name}.json`), digits)),
    );
  bench.target("the slowest of wide ÷ the prototype's r8-m8", slowest("wide", 6) / yardstick, "≤", 1 / 3);
  const everyday = slowest("everyday", 8);
  bench.target("the slowest of everyday, likewise", everyday / yardstick, "≤", 0.3);
});

test("quick is quick", async () => {
  const yardstick = bench.yardstick();
  for (const name of bench.namesIn("slow")) {
    const limit = ["no-think-times", "seven-small-classes"].includes(name) ? 3 : 1;
    const seconds = secondsFor(bench.model(`slow/${name}.json`), 4);
    bench.target(`four digits of ${name} ÷ the prototype's r8-m8`, seconds / yardstick, "≤", limit);
  }
  const open = (stations: number): string =>
    JSON.stringify({
      classes: [1, 2, 3].map((arrival_rate) => ({ arrival_rate })),
      stations: Array.from({ length: stations }, (_, k) => ({
        demands: [7919, 104_729, 611].map((factor) => (1 + ((k * factor) % 99_991)) / 1e6),
      })),
    });
  const { few, many } = await bench.race({
    few: () => bench.command(open(1000)),
    many: () => bench.command(open(10_000)),
  });
  bench.target("open classes on 10,000 stations ÷ 1,000", many.seconds / few.seconds, "≤", 12);
});

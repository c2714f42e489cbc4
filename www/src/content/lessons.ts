// Each lesson is a model with a description, a question and an answer, like any exercise that a lecturer
// writes. tests/browser/lessons.spec.ts follows every step, and checks every figure that an answer quotes.

import type { PageState } from "../state/store";

export interface Lesson {
  /** Its name in links. */
  id: string;
  title: string;
  /** What the lesson opens. */
  state: PageState;
}

const range = (first: number, last: number, step: number): number[] =>
  Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step);

export const LESSONS: Lesson[] = [
  {
    id: "little",
    title: "Little’s law",
    state: {
      model: {
        name: "Twenty users",
        description:
          "Twenty users each think for 10 s, send a request and wait for it. Together they complete 1.834 requests a second. Little’s law says that in any part of a steady system, the mean number of requests is the throughput times the mean time that a request spends there.",
        question: "From the throughput alone, what is the response time?",
        answer:
          "A whole cycle takes 20 ÷ 1.834 = 10.9 s. Without the think time, that leaves 0.9 s. The law needs to know nothing about the stations.\nNow set Users to 40. The throughput becomes 3.146, and 40 ÷ 3.146 − 10 gives the new response time, 2.71 s.",
        time_unit: "s",
        classes: [{ name: "users", population: 20, think_time: 10 }],
        stations: [
          { name: "processor", demands: ["0.3"] },
          { name: "disk", demands: ["0.2"] },
        ],
      },
    },
  },
  {
    id: "knee",
    title: "The bottleneck and the knee",
    state: {
      network: { tab: "whatif" },
      whatif: { simpleBounds: true },
      model: {
        name: "Two tiers",
        description:
          "Users think for 10 s between requests. A request needs 0.1 s of the web server and 0.2 s of the database. At first each new user adds throughput; past a bend, called the knee, only waiting.",
        question:
          "What is the most requests a second that any number of users can get, and about how many users does it take?",
        answer:
          "The database allows 1 ÷ 0.2 = 5 requests a second. The dashed line rises as if nobody waited, until it meets that limit. Its knee is at 51.5 users: the time of a cycle without waiting, over the most work at any station.\nNow set the web server’s work to 0.05: the curve still ends at 5. Undo that, and set the database’s to 0.1: it ends at 9.8. Only the bottleneck is worth speeding up.",
        time_unit: "s",
        classes: [{ name: "visitors", population: 50, think_time: 10 }],
        stations: [
          { name: "web server", demands: ["0.1"] },
          { name: "database", demands: ["0.2"] },
        ],
        what_if: [{ parameter: "population", class: 0, values: range(2, 140, 2) }],
      },
    },
  },
  {
    id: "mix",
    title: "A bottleneck that shifts",
    state: {
      model: {
        name: "Reports and backups",
        description:
          "Reports lean on the processor, and backups on the disk. With several classes, which station saturates depends on how many users of each there are.",
        question:
          "Which mix of 20 users completes the most requests: 18 reports and 2 backups, 10 of each, or 2 and 18?",
        answer:
          "The even mix. As it stands the processor is the bottleneck, and the two throughputs add up to 11.3 a second.\nNow set the users to 2 and 18: the bottleneck moves to the disk, and they add up to 12.0. Set both to 10: the processor is 94.4% busy and the disk 96.8%, and they add up to 14.7.",
        time_unit: "s",
        classes: [
          { name: "reports", population: 18, think_time: "0.5" },
          { name: "backups", population: 2, think_time: "0.5" },
        ],
        stations: [
          { name: "processor", demands: ["0.10", "0.03"] },
          { name: "disk", demands: ["0.04", "0.09"] },
        ],
      },
    },
  },
  {
    id: "fast-or-many",
    title: "One fast server, or four slow ones",
    state: {
      model: {
        name: "Equal capacity",
        description:
          "Two separate groups of users have the same total capacity: one server that takes 0.25 s for a request, or four that take 1 s each and share a queue.",
        question: "Which group gets its answers sooner, and does that depend on the load?",
        answer:
          "The fast server answers in 0.29 s and the slow ones in 1.0 s, since a lone request can use only one of them.\nNow give both groups 40 users. Every server is always busy, and both take 5.0 s. The fast server never loses, but its lead is gone.",
        time_unit: "s",
        classes: [
          { name: "on fast", population: 4, think_time: 5 },
          { name: "on slow", population: 4, think_time: 5 },
        ],
        stations: [
          { name: "one fast", demands: ["0.25", 0] },
          { name: "four slow", demands: [0, 1], servers: 4 },
        ],
      },
    },
  },
  {
    id: "tail",
    title: "Why the mean hides the tail",
    state: {
      network: { tab: "response" },
      model: {
        name: "Half a second, on average",
        description:
          "Eight requests a second arrive at random, and a server takes them in turn for 0.1 s each on average. It is 80% busy, and the mean response time is 0.5 s.",
        question: "How long does the slowest request in a hundred take?",
        answer:
          "About 2.3 s, over four times the mean. Set Limit to 0.5: 63% of the requests beat the mean, and a few long waits pull it up.\nNow, under Scheduling and limits, let the server be shared by all. The mean stays exactly 0.5 s, but the median falls from 0.35 s to 0.24 s, and the slowest in a hundred take about 4 s. One mean stands for very different tails.",
        time_unit: "s",
        classes: [{ name: "requests", arrival_rate: 8 }],
        stations: [{ name: "server", demands: ["0.1"], scheduling: "fcfs" }],
      },
    },
  },
  {
    id: "scheduling",
    title: "What scheduling changes",
    state: {
      model: {
        name: "Clicks and reports",
        description:
          "A click needs 0.1 s of the server, and a report 2 s. The server is half busy. Shared among all requests at once, it answers a click in 0.2 s and a report in 4 s.",
        question: "How long does a click take if the server works first come, first served?",
        answer:
          "Under Scheduling and limits, choose first come, first served: a click takes 1.7 s, since it waits behind whole reports, and a report gains little, at 3.6 s.\nClicks have the higher priority here, so choose priority: they still take 1.0 s, waiting for the report in service. Only preemptive priority gives them 0.11 s. The server is half busy throughout: scheduling moves waiting, and no work.",
        time_unit: "s",
        classes: [
          { name: "clicks", arrival_rate: 1, priority: 1 },
          { name: "reports", arrival_rate: "0.2" },
        ],
        stations: [{ name: "server", demands: ["0.1", 2] }],
      },
    },
  },
  {
    id: "approximation",
    title: "When approximations mislead",
    state: {
      network: { method: "schweitzer" },
      model: {
        name: "At the knee",
        description:
          "This model is solved by Schweitzer’s approximation, which assumes that one user fewer shrinks every queue in proportion. Its 100 users are right at the knee, where capacity is planned.",
        question: "By how many percent is the approximate response time off?",
        answer:
          "It is 22% too high. The approximation gives 1.000 s. Press Pin, and under Settings choose the method auto: the truth is 0.819 s, marked −18.1% against the pin.\nNow press Pin to release it, set Users to 300, press Pin again, and go back to schweitzer: the mark is only +0.2%. A check under overload would have passed it.",
        time_unit: "s",
        classes: [{ name: "users", population: 100, think_time: 10 }],
        stations: [{ name: "server", demands: ["0.1"] }],
      },
    },
  },
  {
    id: "overflow",
    title: "Why doubles overflow",
    state: {
      model: {
        name: "A long constant",
        description:
          "Each state of the network has a weight, the product of one factor for each user, the work at that user’s station. Their sum G turns weights into probabilities. A double holds numbers from about 10⁻³⁰⁸ to 10³⁰⁸.",
        question: "How many digits does G have, for just 200 users on two stations?",
        answer:
          "Press Details: G has 341 digits, and as a double it is ∞.\nWould other units help? Under Settings set the time unit to s, then the work to 0.05 and 0.04, and Users to 300. Now ln G is −897, so G is near 10⁻³⁹⁰, and as a double it is 0. With several classes, no unit may suit all the terms of one sum.",
        time_unit: "ms",
        classes: [{ name: "programs", population: 200, think_time: 0 }],
        stations: [
          { name: "processor", demands: [50] },
          { name: "disk", demands: [40] },
        ],
      },
    },
  },
  {
    id: "residues",
    title: "How residues recombine",
    state: {
      network: { method: "vertex" },
      algorithms: { tab: "residues", residueSource: "own" },
      model: {
        name: "Three programs",
        description:
          "exaq does not compute with long numbers. It solves the model many times over, keeping only remainders by a different prime each time, so the workers need not talk. Remainders by several primes fix one number below their product.",
        question:
          "Here G leaves 6 when divided by 7, and 12 when divided by 13. It is below 7 × 13. What is it?",
        answer:
          "Press Details: G is 90. The Chinese remainder theorem finds it without a search.\nNow set Users to 30, and open the Algorithms view, which shows its Residues tab. G has grown to 15 digits, and 7 of the remainders pin it down; the others are a check. Drag the slider to join them one by one.",
        classes: [{ name: "programs", population: 3, think_time: 0 }],
        stations: [
          { name: "first", demands: [1] },
          { name: "second", demands: [2] },
          { name: "third", demands: [3] },
        ],
      },
    },
  },
  {
    id: "memory",
    title: "Memory contention",
    state: {
      model: {
        name: "Two cores, one memory",
        description:
          "Programs on separate cores still queue at one memory controller, which takes 9 ns for a request. A stream keeps 8 requests in flight. A pointer chase has only one, since each address comes from the last answer.",
        question: "When the two run together, which one loses more of its throughput?",
        answer:
          "The chase, because its one request waits behind the stream’s many. Press Pin, and set the stream’s Users to 0: alone, the chase gains 144%.\nNow set them back to 8, and the chase’s to 0: alone, the stream gains only 9.5%. The program that causes the contention is not the one that pays for it. The Co-run view does the same for programs whose phases change.",
        time_unit: "ns",
        classes: [
          { name: "stream", population: 8, think_time: 0 },
          { name: "chase", population: 1, think_time: 0 },
        ],
        stations: [
          { name: "core 1", demands: [6, 0] },
          { name: "core 2", demands: [0, 30] },
          { name: "controller", demands: [9, 9] },
        ],
      },
    },
  },
];

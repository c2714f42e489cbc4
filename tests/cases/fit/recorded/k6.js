import http from "k6/http";
import { sleep } from "k6";

const steps = [10, 20, 32, 45, 90, 130];
export const options = {
  stages: steps.flatMap((target) => [
    { duration: "0s", target },
    { duration: "15s", target },
  ]),
};

export default function () {
  http.get(`http://127.0.0.1:18391/${Math.random() < 0.8 ? "browse" : "checkout"}`);
  sleep(-0.5 * Math.log(1 - Math.random()));
}

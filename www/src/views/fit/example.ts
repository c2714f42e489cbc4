// A load test of a small server on one core. tests/cases/fit/recorded has the server and the test.

import load from "../../../../examples/locust_stats_history.csv?raw";
import cpu from "../../../../examples/pidstat.txt?raw";

export const EXAMPLE = [new File([load], "locust_stats_history.csv"), new File([cpu], "pidstat.txt")];

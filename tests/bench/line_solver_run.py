"""Solves the model on standard input by the solver of line-solver that the argument names, with its defaults.

Its last line of output is JSON: the seconds of the solve alone, and the throughputs and queue lengths.
"""

import json
import sys
import time

import numpy as np
import line_solver
from line_solver import ClosedClass, Delay, Exp, Network, OpenClass, Queue, SchedStrategy, Sink, Source


def network_of(model: dict) -> Network:
    network = Network("model")
    queues = [Queue(network, f"station {k}", SchedStrategy.PS) for k in range(len(model["stations"]))]
    for queue, station in zip(queues, model["stations"]):
        queue.setNumberOfServers(station.get("servers", 1))
    if any(entry.get("think_time") for entry in model["classes"]):
        users = Delay(network, "users")
    if any("arrival_rate" in entry for entry in model["classes"]):
        source = Source(network, "source")
        sink = Sink(network, "sink")
    paths = []
    for r, entry in enumerate(model["classes"]):
        visited = [(queue, at["demands"][r]) for queue, at in zip(queues, model["stations"]) if at["demands"][r]]
        path = [queue for queue, _ in visited]
        if "arrival_rate" in entry:
            jobs = OpenClass(network, f"class {r}")
            source.setArrival(jobs, Exp(entry["arrival_rate"]))
            path = [source, *path, sink]
        else:
            if entry.get("think_time"):
                path.insert(0, users)
            jobs = ClosedClass(network, f"class {r}", entry["population"], path[0])
            if entry.get("think_time"):
                users.setService(jobs, Exp(1 / entry["think_time"]))
            path.append(path[0])
        for queue, demand in visited:
            queue.setService(jobs, Exp(1 / demand))
        paths.append((jobs, path))
    routing = network.initRoutingMatrix()
    for jobs, path in paths:
        for here, there in zip(path, path[1:]):
            routing.set(jobs, jobs, here, there, 1.0)
    network.link(routing)
    return network


def main() -> None:
    model = json.load(sys.stdin)
    network = network_of(model)
    started = time.perf_counter()
    solver = getattr(line_solver, sys.argv[1])(network)
    queue_length = np.asarray(solver.getAvgQLen())
    throughput = np.asarray(solver.getAvgTput())
    seconds = time.perf_counter() - started
    queues = slice(len(model["stations"]))
    result = {"throughput": throughput[queues].max(axis=0).tolist(), "queue_length": queue_length[queues].tolist()}
    print("\n" + json.dumps({"seconds": seconds, **result}))


main()

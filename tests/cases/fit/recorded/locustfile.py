import random
from locust import FastHttpUser, LoadTestShape, task

USERS, STEP_SECONDS = [10, 20, 32, 45, 90, 130], 15


class Shopper(FastHttpUser):
    host = "http://127.0.0.1:18391"

    def wait_time(self):
        return random.expovariate(1 / 0.5)

    @task(4)
    def browse(self):
        self.client.get("/browse")

    @task(1)
    def checkout(self):
        self.client.get("/checkout")


class Steps(LoadTestShape):
    def tick(self):
        step = int(self.get_run_time() / STEP_SECONDS)
        return (USERS[step], 100) if step < len(USERS) else None
